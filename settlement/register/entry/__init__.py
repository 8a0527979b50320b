"""What the register and prequalification tell each other, and the entrants who apply outside it."""
