"""The columns of the Capacity Market Register, and of a simple sheet of CMUs."""

from dataclasses import replace

from app.sheets.kinds import COMPANY_NAME, MW, TEXT, WHOLE, YEARS, YES_NO, choice
from app.sheets.shared_columns import CMU_ID
from app.sheets.sheet import Column, Sheet

COMPANY = Column(
    "company",
    "Company",
    COMPANY_NAME,
    ("Name of Applicant", "Applicant", "Bidder", "Company Name"),
    required=True,
)
PARENT = Column("parent_company", "Parent Company", TEXT)
AUCTION = Column("auction_name", "Auction Name", TEXT)
PRICE_MAKER = Column("price_maker", "Price Maker", YES_NO)
DE_RATED = Column("de_rated_mw", "De Rated Capacity", MW)
PRE_MW = Column(
    "pre_refurbishment_mw", "Pre-refurbishment MW", MW, ("Pre Refurbishing De Rated Capacity", "Pre MW")
)
PRE_MAKER = Column("pre_refurbishment_price_maker", "Pre-refurbishment Price Maker", YES_NO)

CAPACITY = Column("mw", "MW", MW, ("Capacity", "Bidding Capacity", DE_RATED.heading), required=True)
TERM = Column("years", "Years", YEARS, ("Term", "Duration", "Agreement Length"))
LOTTERY = Column("lottery", "Lottery", WHOLE, ("Lottery Number",))
TECHNOLOGY = Column("technology", "CMU Technology", TEXT)
CATEGORY = Column("category", "CM Unit Category", TEXT, ("CMU Category",))
DSR_DE_RATED = Column("de_rated_mw", "DSR De-rated MW", MW)
TEMPLATE = Sheet("CMUs", (CMU_ID, COMPANY, CAPACITY, PRICE_MAKER, TERM, PRE_MW, PRE_MAKER, LOTTERY))

ENTERED = Column("entered", "CMU confirmed entry into Auction", YES_NO)
DECISION = Column("decision", "Pre Qualification Decision", TEXT)
OPT_OUT = Column("opt_out", "Opt Out Status", TEXT)
DSR_MW = Column("dsr_mw", "DSR Bidding Capacity", MW)
POST_MW = Column("post_refurbishment_mw", "Post Refurbishing De Rated Capacity", MW)
FIRST_TERM = Column("first_term", "Duration of Capacity Agreement in First Bidding Round", YEARS)
LONGEST_TERM = Column("longest_term", "Maximum Obligation Period", YEARS)
_STATES = {"Pre-Refurbishing Only": "pre", "Post-Refurbishing Only": "post"} | dict.fromkeys(
    ("Pre & Post Refurbishing", "Pre and Post Refurbishing"), "both"
)
STATE = Column("state", "Pre Refurbishment Bidding Status", choice(_STATES, " or ".join([*_STATES][:3])))
REGISTER = Sheet(
    "the Capacity Market Register",
    (
        *(CMU_ID, COMPANY, AUCTION, ENTERED, CATEGORY, DECISION, OPT_OUT, STATE, FIRST_TERM, LONGEST_TERM),
        *(DE_RATED, DSR_MW, PRE_MW, POST_MW, PRICE_MAKER, PRE_MAKER, TECHNOLOGY, PARENT),
    ),
    # Any of these marks a register, which must never be taken for a simple sheet with extra columns.
    one_of=(ENTERED, DSR_MW, POST_MW, FIRST_TERM, DECISION),
    published=True,
)
SIMPLE = replace(TEMPLATE, columns=(*TEMPLATE.columns, AUCTION, TECHNOLOGY, CATEGORY, DSR_DE_RATED, PARENT))
