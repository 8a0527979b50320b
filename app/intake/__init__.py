"""How requests come in, each with the time at which it reached the machine."""
