"""The Capacity Market Register: agreements, and all that happens to them. It is one log, like an auction."""
