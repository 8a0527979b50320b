"""Who may apply and bid in a CfD round, and on what terms."""
