"""A framework in which a bid's cost can be worked out in the head: price × MW, in each year from its start.

Budgets here are in those terms. A bid is "price x MW", with "@2" if it starts in the second year. An
application's technology is the first letter of its ID, and its own terms are its largest and earliest bid's.
"""

from decimal import Decimal

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file

YEARS = ("2020/21", "2021/22", "2022/23")
TECHNOLOGIES = "abmnxy"
HOURS = 8760


def framework(rule_set="ar5", **changes):
    return {
        "rule_set": rule_set,
        "administrative_strike_prices": {each: dict.fromkeys(YEARS[:2], "100") for each in TECHNOLOGIES},
        "reference_prices": {"none": dict.fromkeys(YEARS, "0")},
        "applicable_reference_prices": dict.fromkeys(TECHNOLOGIES, "none"),
        "load_factors": {each: dict.fromkeys(YEARS, "1") for each in TECHNOLOGIES},
        "transmission_loss_multipliers": dict.fromkeys(YEARS, "0"),
        "renewable_qualifying_multipliers": dict.fromkeys(TECHNOLOGIES, "1"),
        "days": dict.fromkeys(YEARS, 365),
        **({"most_bids_per_year": 4} if rule_set == "ar5" else {}),
        **changes,
    }


def hard(mw):
    return {"mw": mw, "soft": False}


def soft(mw):
    return {"mw": mw, "soft": True}


def money(amount):
    return {"gbp": amount * HOURS}


def application(name, text):
    text, _, status = text.partition(";")
    bids = []
    for word in text.split():
        terms, _, year = word.partition("@")
        price, mw = terms.split("x")
        bids.append(
            {"price": price, "phases": [{"mw": mw, "window_start": f"{2019 + int(year or 1)}-04-01"}]}
        )
    phases = [bid["phases"][0] for bid in bids]
    own = {
        "mw": max(Decimal(p["mw"]) for p in phases),
        "window_start": min(p["window_start"] for p in phases),
    }
    fields = {"id": name, "company": name, "technology": name[0], "phases": [own], "bids": bids}
    return fields | ({"status": status.strip()} if status else {})


def document(budget, *, cap=None, minima=None, maxima=None, rules=None, seed="seed", **applications):
    def limits(given):
        return [{"id": key, "technologies": list(key), **limit} for key, limit in (given or {}).items()]

    amounts = budget if isinstance(budget, tuple) else (budget,) * len(YEARS)
    pot = {
        "id": "1",
        "technologies": list(TECHNOLOGIES),
        "budget_gbp": {year: amount * HOURS for year, amount in zip(YEARS, amounts, strict=True)},
        "capacity_cap": cap,
        "minima": limits(minima),
        "maxima": limits(maxima),
    }
    listed = [application(name, text) for name, text in applications.items()]
    return {
        "type": "cfd",
        "framework": rules or framework(),
        "pots": [pot],
        "applications": listed,
        "lottery_seed": seed,
    }


class Round:
    def __init__(self, budget, **terms):
        self.result = clear_cfd_file(read_cfd_file(document(budget, **terms)))
        self.paid = {award.id: Decimal(award.strike_price_mills) / 1000 for award in self.result.awards}

    def rules(self, name, stage=None):
        """The rule that settled each of an application's bids: in the end, or in one stage."""
        if stage:
            steps = [step for step in self.result.trace if step.stage == stage and step.action != "tiebreak"]
            found = [step.rule for step in steps if any(bid.id == name for bid in step.bids)]
        else:
            found = [bid.rule for bid in self.result.bids if bid.id == name]
        return [rule.partition(" ")[2] for rule in found]

    def closed_by(self, stage):
        step = next(step for step in self.result.trace if (step.stage, step.action) == (stage, "close"))
        return step.rule.partition(" ")[2]
