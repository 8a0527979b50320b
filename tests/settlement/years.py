"""A year in round numbers: £24/kW makes the penalty rate £1,000/MWh, and January's factor is 0.1."""

import re
from fractions import Fraction

from clearing.documents import write
from settlement import read_year_file, settle

_SHAPE = (100, 90, 90, 80, 75, 70, 70, 75, 80, 80, 90, 100)
DEMAND = {
    f"{year}-{month:02}": str(_SHAPE[month - 1]) for year in range(2020, 2032) for month in range(1, 13)
}


def winter(first_year, value):
    months = [f"{first_year}-{month}" for month in (10, 11, 12)] + [
        f"{first_year + 1}-0{m}" for m in range(1, 5)
    ]
    return dict.fromkeys(months, value)


def factors(first_year, changes=()):
    """Published weighting factors for a whole delivery year."""
    months = (f"{first_year + (month < 10)}-{month:02}" for month in range(1, 13))
    return dict.fromkeys(months, "0.08") | dict(changes)


def agreement(cmu_id="A", provider="Alder", mw="100", **more):
    return {"cmu_id": cmu_id, "provider": provider, "mw": mw, "auction": "T-1", "price": "24", **more}


def given(day, period, **rows):
    """Each CMU's (ALFCO, delivered)."""
    units = [
        {"cmu_id": key, "alfco_mwh": str(owed), "delivered_mwh": str(got)}
        for key, (owed, got) in rows.items()
    ]
    return {"date": day, "period": period, "units": units}


def metered(day, period, load_reduction="1000", **rows):
    units = [{"cmu_id": key, "delivered_mwh": str(delivered)} for key, delivered in rows.items()]
    return {"date": day, "period": period, "load_reduction_mwh": load_reduction, "units": units}


def year(**more):
    return {"delivery_year": "2024/25", "agreements": [agreement()], "demand_gwh": DEMAND, **more}


def settled(**more):
    return write(settle(read_year_file(year(**more))))


def unit(result, cmu_id="A"):
    return next(each for each in result["units"] if each["cmu_id"] == cmu_id)


def statement(result, provider, period):
    return next(
        each for each in result["statements"] if (each["provider"], each["period"]) == (provider, period)
    )


def by_its_formula(figure):
    """What a reader would get from the figure's formula and inputs alone."""
    inputs, formula = {each["name"]: Fraction(each["value"]) for each in figure["inputs"]}, figure["formula"]
    if formula in ("sum of the inputs", "mean of the inputs"):
        return sum(inputs.values()) / (len(inputs) if formula.startswith("mean") else 1)
    python = re.sub(r"0\.5", "half", formula).replace("×", "*").replace("−", "-")
    rounded = {"round": lambda value, places: round(value + Fraction(1, 10**30), int(places))}
    return eval(python, {"half": Fraction(1, 2), **rounded}, inputs)


def check_working(figures):
    assert figures
    for figure in figures:
        assert figure["paragraph"].startswith(("Schedule 1, paragraph", "Rule"))
        # An odd penny may go either way in a share.
        slack = Fraction(1, 100) if figure["unit"] == "£" else Fraction(1, 10**6)
        assert abs(by_its_formula(figure) - Fraction(figure["value"])) <= slack, figure
