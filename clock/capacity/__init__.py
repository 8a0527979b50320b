"""The life cycle of a Capacity Market auction: Rules chapter 5 and Auction Guidelines section 3."""
