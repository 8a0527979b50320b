"""Exit bids and duration bid amendments: Rule 5.4 and Auction Guidelines 3.6."""
