"""Who may enter a capacity auction, with what capacity, and on what terms (Rules chapters 2 to 4)."""
