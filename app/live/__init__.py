"""Running auctions: one writer each, and the sockets that follow them."""
