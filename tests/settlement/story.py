"""Five years of a register, in which the rules give every sentence that they have."""

from tests.settlement.keeper import AUCTION, DSR, NEW, OLD, REFURB, TERMS, cmu
from tests.settlement.years import DEMAND, metered

NEW_BUILD = "New Build Generating CMU"
UNFUNDED, UNBUILT, RATED, BIO = (f"CAN-2027-{key}-001" for key in ("UNFUNDED", "UNBUILT", "RATED", "BIO"))
CPI = {f"{year}-{month:02}": str(year - 1920) for year in range(2013, 2031) for month in range(1, 13)}
BALANCING = {"qboa_mwh": "-1", "qbst_mwh": "0", "qas_mwh": "0", "bsccc_mwh": "2", "accepted_offers_mwh": "1"}


def _operator(day, name, /, **document):
    return day, name, None, document


def _provider(day, name, company, /, **document):
    return day, name, company, document


def _transfer(day, **terms):
    return [
        _provider(day, "request-transfer", terms[side], **terms) for side in ("from_provider", "to_provider")
    ]


def _awards():
    more = [
        cmu("UNFUNDED", "Fir", "1200", NEW_BUILD),
        cmu("UNBUILT", "Fir", "20", NEW_BUILD),
        cmu("BIO", "Fir", "30"),
    ]
    yield _operator("2024-03-08", "create-agreements", **AUCTION | {"awards": AUCTION["awards"] + more})
    yield _operator(
        "2024-03-08",
        "create-agreements",
        auction_id="t1",
        auction_name="T-1 2027/28",
        terms=TERMS | {"auction": "T-1", "termination_fee_1_per_mw": "5000", "annual_cap_percent": "1"},
        price="48",
        awards=[cmu("SMALL", "Gorse", "10", de_rated_mw="50"), cmu("RATED", "Gorse", "5", NEW_BUILD)],
    )
    yield _operator("2024-03-08", "record-indices", cpi=CPI, demand_gwh=DEMAND)
    changes = {"technology": "CCGT", "years": 14, "particulars": {"bm_unit_id": "T_NEW-1"}}
    yield _operator("2024-06-03", "correct", agreement_id=NEW, reason="Now known", **changes)


def _building():
    for state in ("deferred", "received"):
        yield _operator("2024-06-04", "record-connection-offer", agreement_id=NEW, state=state)
    for day, latest in (("2024-07-01", "2027-09-01"), ("2024-07-02", "2028-01-01")):
        expected = {"earliest_completion": "2027-06-01", "latest_completion": latest}
        yield _provider(day, "report-progress", "Birch", agreement_id=NEW, **expected)
    yield _provider("2024-07-02", "report-progress", "Fir", agreement_id=UNBUILT, note="Slow", **expected)
    yield _operator("2024-08-01", "record-remedial-plan", agreement_id=NEW)
    yield _operator("2025-01-06", "record-remedial-plan", agreement_id=UNBUILT)
    for each in (NEW, REFURB, UNBUILT):
        amounts = {"spent_gbp": "6000000", "declared_gbp": "10000000"}
        yield _operator("2025-03-03", "record-financial-commitment", agreement_id=each, **amounts)
    for each in (UNFUNDED, RATED):
        yield _operator(
            "2025-03-20", "apply-sanction", agreement_id=each, milestone="financial_commitment", reason="None"
        )
    for each in (UNFUNDED, RATED):
        yield _operator("2025-07-01", "charge-termination-fee", agreement_id=each)
    yield _operator("2025-07-02", "correct", agreement_id=UNFUNDED, technology="OCGT", reason="Misfiled")
    yield _operator(
        "2025-08-01", "give-termination-notice", agreement_id=BIO, ground="insolvency", reason="Wound up"
    )
    yield _operator("2025-08-04", "withdraw-termination-notice", agreement_id=BIO, reason="Rescued")
    yield _operator("2025-08-05", "terminate-for-biomass", agreement_id=BIO, reason="Converted")
    yield _operator("2025-09-01", "extend-long-stop", agreement_id=NEW, days=10, reason="No connection")
    yield _operator("2027-09-01", "record-completion", agreement_id=NEW, operational_mw="95", on="2027-09-01")
    yield _operator("2027-09-01", "certify-capital-expenditure", agreement_id=NEW, gbp_per_kw="1200")
    yield _operator("2027-09-01", "record-dsr-test", agreement_id=DSR, responses_mwh=["4"])


def _trading():
    entrant = {"cmu_id": "ENTRANT", "provider": "Hazel", "delivery_year": "2027/28", "de_rated_mw": "9"}
    yield _operator("2027-10-04", "admit-entrant", reason="Qualified", **entrant)
    part = {"agreement_id": OLD, "from_provider": "Alder", "mw": "20", "first_day": "2028-01-11"}
    part |= {"last_day": "2028-01-20"}
    yield from _transfer("2027-10-05", to_provider="Gorse", to_cmu_id="SMALL", **part)
    yield from _transfer("2027-10-05", to_provider="Elm", to_cmu_id="LOSER", **part)
    yield _operator("2027-10-06", "cancel-transfer", transfer_id="T2", reason="In error")
    yield _provider("2027-10-06", "request-transfer", "Elm", to_provider="Elm", to_cmu_id="LOSER", **part)
    yield _operator("2027-10-07", "record-provider", provider="Elm", acceptable_transferee=True)
    whole = {"agreement_id": DSR, "from_provider": "Damson", "to_provider": "Elm", "first_day": "2028-01-16"}
    yield from _transfer("2027-10-07", **whole)
    yield _operator("2027-11-01", "record-arrears", cmu_id="NEW", amount_gbp="1234.50", reason="Unpaid")
    yield _provider(
        "2027-11-02", "notify-performance-day", "Alder", cmu_id="OLD", date="2027-11-01", delivered_mwh="50"
    )
    yield _operator(
        "2027-11-03", "reject-performance-day", cmu_id="OLD", date="2027-11-01", reason="No meter"
    )
    yield _operator("2028-01-05", "suspend-payments", cmu_id="NEW", ground="metering", reason="Faulty")
    yield _operator("2028-03-08", "resume-payments", cmu_id="NEW", ground="metering", reason="Mended")


def _stress(day, **rows):
    period = metered(day, 35, **{"OLD": 60, "NEW": 40, "DSR": 1, "SMALL": 0} | rows)
    period["units"][0]["balancing"] = BALANCING
    return period


def _settling():
    days = ("2028-01-10", "2028-01-12", "2028-02-10")
    stress = {"stress_periods": [*map(_stress, days)], "warnings": [f"{day}T08:00Z" for day in days]}
    yield _operator("2028-04-03", "record-stress-event", **stress)
    for month in ("2027-12", "2028-01", "2028-02", "2028-03"):
        yield _operator("2028-04-03", "run-month", month=month)
    read_again = [_stress(days[0], SMALL=5), _stress(days[1], SMALL=15)]
    yield _operator("2028-04-04", "record-stress-event", stress_periods=read_again, reason="Read again")
    # The operator types the very words that the rules then give for February.
    yield _operator("2028-04-04", "run-month", month="2028-01", reason="The penalties of 2028-01 changed")


def _testing_and_sanctions():
    yield _operator("2028-06-01", "call-spot-test", cmu_id="OLD", date="2028-06-02", period=20)
    yield _operator("2028-06-05", "record-spot-test", cmu_id="OLD", delivered_mwh="10")
    yield _provider("2028-06-06", "request-spot-test", "Alder", cmu_id="OLD")
    yield _operator("2028-06-07", "call-spot-test", cmu_id="OLD", date="2028-06-08", period=20)
    yield _operator("2028-06-09", "record-spot-test", cmu_id="OLD", delivered_mwh="50")
    scaling = {"delivery_year": "2027/28", "payable_percent": "80"}
    yield _operator("2028-06-12", "scale-payments", cmu_id="OLD", reason="Failed once", **scaling)
    yield _operator("2028-10-03", "run-over-delivery", delivery_year="2027/28")
    for milestone in ("capital_expenditure", "long_stop"):
        yield _operator(
            "2028-10-03", "apply-sanction", agreement_id=REFURB, milestone=milestone, reason="Missed"
        )
    yield _operator("2029-04-03", "correct", agreement_id=UNBUILT, years=2, reason="On appeal")
    yield _operator(
        "2029-04-03", "apply-sanction", agreement_id=UNBUILT, milestone="long_stop", reason="Not built"
    )
    yield _operator("2029-08-01", "charge-termination-fee", agreement_id=UNBUILT)
    later = {"auction_id": "t1b", "terms": {"auction": "T-1", "delivery_year": "2030/31"}, "unsuccessful": []}
    yield _operator(
        "2029-08-02", "create-agreements", **AUCTION | later | {"awards": [cmu("LATE", "Fir", "5", years=3)]}
    )


# Each step is a day, a command's name, the company that gives it or None, and its document.
STORY = [*_awards(), *_building(), *_trading(), *_settling(), *_testing_and_sanctions()]
