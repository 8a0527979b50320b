"""The words in a statement's or a fee's figures. The Schedule's own symbols, such as ACP, are not here."""

from clearing.sentences import Wording

FIGURE_NAMES = Wording(
    {
        "all_obligations": "{amount}, all obligations",
        # Paragraph 2
        "demand_in_period": "Demand in the calculation period (B)",
        "demand_in_months": "Demand in the corresponding months (A)",
        "weighting_factor": "Weighting factor (WF)",
        "published_weighting_factor": "Weighting factor (WF), as published",
        # Paragraphs 3 and 4
        "price": "Price (PE)",
        "average_cpi": "Average CPI",
        "annual_payment": "Annual payment (ACP)",
        "monthly_payment": "Monthly payment (MCP)",
        "total_payment": "Total capacity payment",
        "net_amount": "Net amount",
        # Paragraphs 5 and 6
        "penalty_rate": "Penalty rate (PR)",
        "blended_price": "Blended price (PE)",
        "shortfall_price": "Price of the MW that fell short, transferred MW first (PE)",
        "period_penalty": "Period penalty (SPP)",
        "monthly_cap": "Monthly penalty cap (MPC)",
        "annual_cap": "Annual penalty cap (APC)",
        "period_penalties": "Sum of period penalties (SP)",
        "greatest_penalties": "Penalties had nothing been delivered (MaxSP)",
        "penalty_charge": "Penalty charge (SPPSA)",
        "total_penalty": "Total penalty charge",
        # Paragraph 7
        "over_delivery_rate": "Over-delivery rate (ODR)",
        "period_over_delivery": "Period over-delivery payment (ODP)",
        "over_delivery": "Over-delivery payment (TODP)",
        "total_over_delivery": "Total over-delivery payment",
        # Paragraphs 8 and 9
        "share": "Share of: {amount}",
        "levy": "Levy (SL)",
        "net_demand": "Net demand (Ds)",
        # Rule 6.10.4
        "termination_fee": "Termination fee (TF{number})",
        # Rules 8.3.3 to 8.3.5 and 13.3.12
        "withheld": "Payment withheld",
        "withheld_in_month": "Payment withheld in the month",
        "total_withheld": "Total withheld",
        # Rules 8.5.2 to 8.5.4
        "load_following_factor": "Load-following factor",
        "market_load_following_factor": "Load-following factor, from the market's totals",
        "load_following_obligation": "Load-following obligation (LFCO)",
        "sterilised_capacity": "Sterilised capacity (QBSCCC)",
        "adjusted_obligation": "Adjusted obligation (ALFCO)",
        "floored_obligation": "Adjusted obligation (ALFCO), at least zero",
        # Rule 14.2
        "output": "Output (E)",
    }
)

FORMULAS = Wording(
    {
        "sum": "sum of the inputs",
        "mean": "mean of the inputs",
        # Paragraph 2
        "weighting_factor": "round(A / B, places)",
        "published": "published",
        # Paragraphs 3 and 4
        "cleared_price": "CCP",
        "indexed_price": "CCP × CPIx / CPIbase",
        "annual_payment": "CO × PE",
        "monthly_payment": "ACP × WF",
        "part_month_payment": "ACP × WF × days / DP",
        "net_of_nothing": "payment",
        "net_of_withheld": "payment − withheld",
        "net_of_penalty": "payment − penalty",
        "net_of_both": "payment − withheld − penalty",
        # Paragraphs 5 and 6
        "penalty_rate": "PE / 24",
        "blended_price": "ΣACP / CO",
        "period_penalty": "PR × max(ALFCO − AE, 0)",
        "monthly_cap": "MCP × percent / 100",
        "annual_cap": "ACP × percent / 100",
        "part_year_cap": "ACP × percent / 100 × share_of_year",
        "share_of_cap": "cap × held / CO",
        "greatest_penalties": "PR × ΣALFCO",
        "no_penalty": "SP",
        "penalty_charge": "min(SP / MaxSP × min(MaxSP, MPC), max(APC − ΣSPPSA, 0))",
        # Paragraph 7
        "over_delivery_rate": "min(PR, TPR / TODV)",
        "period_over_delivery": "ODR × (AE − ALFCO)",
        # Paragraphs 8 and 9
        "share": "AC × DPcx / DP",
        "levy": "PA × Ds / ΣDs",
        "net_demand": "max(demand − generation, 0)",
        # Rule 6.10.4
        "fee_at_rate": "rate × CO",
        "fee_1": "0.5 × N × V",
        "fee_2": "0.5 × N × V + 10 × CPIx / CPIbase × V",
        # Rules 8.3.3 to 8.3.5 and 13.3.12
        "withheld": "ACP × WF × days / DP × (1 − payable)",
        # Rules 8.5.2 to 8.5.4
        "load_following_factor": "min(2 × (ΣCMCC + ΣILR) / ΣAACO, 1)",
        "load_following_obligation": "CO / 2 × factor",
        "sterilised_capacity": "max(0, BSCCC − offers − max(QAS, 0))",
        "adjusted_obligation": "LFCO + QBOA + min(QBST, 0) + min(QAS, 0) − QBSCCC",
        "floored_obligation": "max(ALFCO, 0)",
        # Rules 10.4.3 and 14.2
        "whole": "1",
        "net_import": "max(metered, 0)",
        "notified_output": "max(min(metered, notified + instructed), 0)",
    }
)

# A figure's subject and its inputs' names. An ID, a month, a company's name or a symbol is stored as it is.
LABELS = Wording(
    {
        "auction_price": "{auction} at {price:pounds}/kW",
        "winter": "winter {winter}",
        "months": "{first_month} to {last_month}",
        "period": "{day} period {period}",
        "cmu_in_period": "{cmu_id}, {day} period {period}",
        "cmu_in_periods": "{cmu_id}, {first_day} period {first_period} to {last_day} period {last_period}",
        "cmu_on_day": "{cmu_id}, as on {day}",
        "transferred_out": "{cmu_id}, transfer {transfer_id} to {other_cmu_id}",
        "transferred_in": "{cmu_id}, transfer {transfer_id} from {other_cmu_id}",
        "on_days": "{subject}, {first_day} to {last_day}",
        "unbuilt": "{cmu_id}, not yet complete and transferred",
        "whole_agreement": "the whole agreement {agreement}",
        "share_of_agreement": "{cmu_id}, its greatest share in a stress period of the agreement {agreement}",
        # Each must be spelt as the formulas spell it.
        "cap": "cap",
        "days": "days",
        "demand": "demand",
        "factor": "factor",
        "generation": "generation",
        "held": "held",
        "instructed": "instructed",
        "metered": "metered",
        "notified": "notified",
        "offers": "offers",
        "payable": "payable",
        "payment": "payment",
        "penalty": "penalty",
        "percent": "percent",
        "places": "places",
        "published": "published",
        "rate": "rate",
        "share_of_year": "share_of_year",
        "withheld": "withheld",
    }
).or_own_words()
