"""The Capacity Market auction: Auction Guidelines 3.7 and Rule 5.8."""
