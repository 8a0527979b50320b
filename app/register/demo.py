"""Invented agreements and a settled month, so that the demo's register has something to show."""

from datetime import datetime

from app.demo.stage import Showing, Stage
from clearing.documents import Document
from clearing.exact import decimal_text
from settlement.periods import delivery_year_of, london_day, month_after, month_of, month_span, year_after

_DEMAND_GWH = (27, 24, 25, 22, 21, 20, 20, 20, 21, 23, 25, 26)


def sample_commands(newcomer: str, now: datetime) -> dict[str, Document]:
    month = month_after(month_of(london_day(now)), -1)
    day = month_span(month).first.replace(day=15)
    year = delivery_year_of(day)
    # Each CMU's holder, its MW, and its MWh in the stress period. The newcomer's battery falls short.
    fleet = {
        "SAMPLE-CCGT": (newcomer, "400", "200"),
        "SAMPLE-BATTERY": (newcomer, "50", "10"),
        "SAMPLE-HYDRO": ("Alder Hydro", "120", "60"),
    }
    months = [month_after(month, -back) for back in range(90)]
    rows = [{"cmu_id": cmu_id, "delivered_mwh": mwh} for cmu_id, (_, _, mwh) in fleet.items()]
    return {
        "create-agreements": {
            "auction_id": "sample",
            "auction_name": f"An invented T-4 auction for {year}",
            "terms": {"auction": "T-4", "delivery_year": year, "base_winter": year_after(year, -5)},
            "price": "30.59",
            "results_day": f"{int(year[:4]) - 3}-03-01",
            "awards": [
                {"cmu_id": cmu_id, "company": company, "mw": mw, "category": "Existing Generating CMU"}
                for cmu_id, (company, mw, _) in fleet.items()
            ],
        },
        "record-indices": {
            "cpi": {each: decimal_text(1400 - 3 * back, 1) for back, each in enumerate(months)},
            "demand_gwh": {each: str(1000 * _DEMAND_GWH[int(each[5:]) - 1]) for each in months},
        },
        "record-stress-event": {
            "warnings": [f"{day}T10:00:00+00:00"],
            "stress_periods": [{"date": str(day), "period": 35, "load_reduction_mwh": "20", "units": rows}],
        },
        "run-month": {"month": month},
    }


async def show(stage: Stage) -> Showing:
    if not stage.kept:  # The register has no mock, so invented agreements must never outlive the demo.
        for name, document in sample_commands(stage.newcomer, stage.service.clock.now()).items():
            answer = await stage.client.post(
                f"register/commands/{name}", json=document, headers=stage.auctioneer
            )
            answer.raise_for_status()
    return Showing({"Register": "/register"})
