"""Who may bid what."""
