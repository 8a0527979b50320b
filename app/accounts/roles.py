"""The roles in which someone can call."""

from typing import Literal

Role = Literal["public", "bidder", "auctioneer", "monitor"]
