"""Small random rounds on the AR5 tables. Few prices and sizes are drawn from, so that ties are common."""

from datetime import date, timedelta

from clearing.cfd.frameworks import published_frameworks

TECHNOLOGIES = ["solar_pv", "onshore_wind", "offshore_wind", "landfill_gas", "hydro"]
YEARS = sorted(published_frameworks()["ar5"]["days"])


def random_phase(random, mw, from_day=0):
    day = random.choice([from_day, random.randrange(from_day, 1090)])
    return day, {"mw": mw, "window_start": str(date(2025, 4, 1) + timedelta(day))}


def random_application(random, number, prices, most_bids):
    technology = random.choice(TECHNOLOGIES)
    mw = random.choice([10, 20, 30, random.randrange(10, 50)])
    day, own = random_phase(random, mw, random.randrange(700))
    phases = [own, own] if technology == "offshore_wind" and random.random() < 0.5 else [own]
    allowed = [
        price for price in prices if price <= {"solar_pv": 47, "offshore_wind": 44}.get(technology, 53)
    ]
    chosen = sorted(
        random.sample(allowed, min(len(allowed), random.choice([0, *range(1, most_bids + 1), 1])))
    )
    bids = [{"price": price} for price in chosen]
    for bid in bids[1:]:
        bid["phases"] = [random_phase(random, random.randrange(6, mw), day)[1]]
    return {"id": f"A{number}", "company": "C", "technology": technology, "phases": phases, "bids": bids}


def random_round(
    random, rule_set, prices=(28, 35, 38, 40, 42, 44, 47, 50), most_bids=3, most_applications=10
):
    is_ar5, top_gbp = rule_set == "ar5", random.randrange(200_000, 12_000_000)

    def limit(technologies):
        in_mw = {"mw": random.choice([20, 30, 40, 75]), "soft": is_ar5 and random.random() < 0.5}
        size = in_mw if random.random() < 0.6 else {"gbp": random.randrange(top_gbp // 8, 2 * top_gbp)}
        return {"id": technologies[0], "technologies": technologies, **size}

    order = random.sample(TECHNOLOGIES, len(TECHNOLOGIES))
    shares = random.choice([[100] * 5, [5, 15, 35, 80, 100]])
    pot = {
        "id": "1",
        "technologies": TECHNOLOGIES,
        "budget_gbp": {year: top_gbp * share // 100 for year, share in zip(YEARS, shares, strict=True)},
        "minima": [limit(group) for group in (order[:1], order[1:2]) if random.random() < 0.3],
        "maxima": [limit(group) for group in (order[2:4], order[4:]) if is_ar5 and random.random() < 0.5],
    }
    if is_ar5 and random.random() < 0.4:
        pot["capacity_cap"] = {"mw": random.choice([40, 60, 100]), "soft": random.random() < 0.5}
    count = random.randrange(1, most_applications + 1)
    return {
        "type": "cfd",
        "framework": published_frameworks()["ar5"] | {"rule_set": rule_set, "most_bids_per_year": 3},
        "budget_inflator": random.choice(["1", "1.0195"]),
        "lottery_seed": str(random.random()),
        "pots": [pot],
        "applications": [random_application(random, number, prices, most_bids) for number in range(count)],
    }
