"""Eight years of a register, in which the rules give every sentence that they have."""

from tests.settlement.keeper import AUCTION, DSR, NEW, OLD, REFURB, TERMS, auction_of, cmu, t1
from tests.settlement.years import DEMAND, factors, metered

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
        awards=[
            cmu("SMALL", "Gorse", "10", de_rated_mw="50"),
            cmu("CAPPED", "Gorse", "10"),
            cmu("RATED", "Gorse", "5", NEW_BUILD),
        ],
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
    period = metered(day, 35, **{"OLD": 60, "NEW": 40, "DSR": 1, "SMALL": 0, "CAPPED": 0} | rows)
    period["units"][0]["balancing"] = BALANCING
    period["units"][1] |= {"notified_mwh": "35", "instructed_mwh": "5"}
    return period


def _settling():
    days = ("2028-01-10", "2028-01-12", "2028-02-10")
    stress = {"stress_periods": [*map(_stress, days)], "warnings": [f"{day}T08:00Z" for day in days]}
    yield _operator("2028-04-03", "record-stress-event", **stress)
    for month in ("2027-12", "2028-01", "2028-02", "2028-03"):
        yield _operator("2028-04-03", "run-month", month=month)
    read_again = [_stress(days[0], SMALL=5, CAPPED=5), _stress(days[1], SMALL=15, CAPPED=5)]
    yield _operator("2028-04-04", "record-stress-event", stress_periods=read_again, reason="Read again")
    # The operator types the very words that the rules then give for February.
    yield _operator("2028-04-04", "run-month", month="2028-01", reason="The penalties of 2028-01 changed")


def _credit_and_service():
    support = {"support_id": "CS-2030-LATE-001"}
    required = {"cmu_id": "LATE", "provider": "Fir", "purpose": "bid_bond", "auction": "T-1", "mw": "5"}
    required |= {"delivery_year": "2030/31", "gbp_per_mw": "5000", "auction_on": "2029-08-01"}
    yield _operator("2029-08-03", "require-credit-support", notified_on="2029-07-02", **required)
    letter = {"form": "letter_of_credit", "issuer": "A bank", "rating": "A", "valid_from": "2029-07-02"}
    for given in (letter | {"valid_to": "2031-01-01"}, {"form": "cash_deposit"}):
        yield _operator("2029-08-03", "record-instrument", amount_gbp="25000", **support, **given)
    yield _provider("2029-08-06", "notify-substitution", "Fir", instrument=1, **support)
    yield _provider("2029-08-07", "notify-downgrade", "Fir", instrument=1, reason="On watch", **support)
    yield _operator("2029-08-08", "release-instrument", instrument=1, **support)
    yield _operator(
        "2030-10-01", "draw-credit-support", instrument=2, amount_gbp="1", reason="No test", **support
    )
    yield _operator("2030-12-05", "release-credit-support", **support)
    cover = {"purpose": "bid_bond", "secured_gbp": "1", "mw": "1", "lodge_by": None, "stayed_out": True}
    absent = {"cmu_id": "ABSENT", "company": "Fir", "opted_out": None, "component_ids": [], "cover": cover}
    news = {"prequalification_id": "pq", "auction": "T-4", "delivery_year": "2034/35", "terms": None}
    news |= {"opens_on": "2030-07-01", "results_on": "2030-10-01", "auction_on": "2030-12-02"}
    yield _operator(
        "2030-12-05", "record-prequalification", cancelled=False, ended=True, cmus=[absent], **news
    )
    yield _operator(
        "2030-12-05", "give-termination-notice", agreement_id=NEW, ground="insolvency", reason="Wound up"
    )
    served = {"provider": "Birch", "title": "Notice", "matter": "termination_notice", "cmu_id": "NEW"}
    served |= {"dated": "2030-12-05", "method": "portal", "address": "Its portal"}
    yield _operator("2030-12-09", "record-service", delivered_at="2030-12-09T09:00Z", **served)


def _a_year_of_corrections():
    """It has the working of each correction to the rules of settlement."""
    slow, dear = "CAN-2031-SLOW-001", "CAN-2031-DEAR-001"
    awards = [cmu("SLOW", "Ivy", "10", NEW_BUILD), cmu("CHEAP", "Ivy", "10", de_rated_mw="50")]
    yield _operator("2031-03-03", "create-agreements", **t1("2031/32", *awards, price="1"))
    awards = [cmu("DEAR", "Ivy", "10"), cmu("BRIEF", "Ivy", "10")]
    yield _operator("2031-03-03", "create-agreements", **t1("2031/32", *awards) | {"auction_id": "dear"})
    terms = {"auction": "DSR transitional", "delivery_year": "2031/32", "product": "load_following"}
    flexible = auction_of(cmu("FLEX", "Ivy", "5", "Proven DSR CMU"), auction_id="ta", terms=terms)
    yield _operator("2031-03-03", "create-agreements", **flexible)
    for each in (slow, dear):
        part = {"agreement_id": each, "from_provider": "Ivy", "to_provider": "Ivy", "to_cmu_id": "CHEAP"}
        yield _provider(
            "2031-03-04",
            "request-transfer",
            "Ivy",
            mw="5",
            first_day="2031-10-06",
            last_day="2031-10-06",
            **part,
        )
    yield _operator("2031-03-05", "extend-long-stop", agreement_id=slow, days=30, reason="No connection")
    yield _operator("2031-03-06", "create-agreements", **t1("2032/33", cmu("SLOW", "Ivy", "10")))
    yield _operator(
        "2031-10-20", "terminate-for-biomass", agreement_id="CAN-2031-BRIEF-001", reason="Converted"
    )
    yield _operator("2031-11-03", "record-indices", weighting_factors=factors(2031))
    market = {"market_delivered_mwh": "20000", "market_obligation_mw": "40000"}
    period = metered("2031-10-06", 35, DEAR=-1, CHEAP=9, BRIEF=0, FLEX=0) | market
    period["units"][0]["balancing"] = BALANCING | {"qboa_mwh": "-10"}
    simulated = metered("2031-10-07", 35, None, FLEX=0) | {"simulated": True}
    yield _operator(
        "2031-11-03",
        "record-stress-event",
        stress_periods=[period, simulated],
        warnings=["2031-10-06T08:00Z"],
    )
    yield _operator("2031-11-03", "run-month", month="2031-10")
    yield _operator("2032-06-01", "call-spot-test", cmu_id="DEAR", date="2032-06-02", period=20)
    yield _provider(
        "2032-06-01", "request-reconsideration", "Ivy", matter="spot_test", cmu_id="DEAR", grounds="No"
    )
    yield _operator(
        "2032-06-01", "decide-dispute", provider="Ivy", dispute_id="D1", outcome="overturned", reason="Yes"
    )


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
STORY = [
    *_awards(),
    *_building(),
    *_trading(),
    *_settling(),
    *_testing_and_sanctions(),
    *_credit_and_service(),
    *_a_year_of_corrections(),
]
