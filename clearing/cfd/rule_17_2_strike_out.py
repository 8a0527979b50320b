"""Rules 16.2 and 17.2: a bid that breaks a hard limit by itself, at its own price, is never ranked."""

from clearing.cfd.auction import Auction


def strike_out_oversized(auction: Auction, rule: str) -> None:
    for entry in auction.stack.ranked:
        trial = auction.trial([entry], alone=True)
        if trial.money_exceeded:
            auction.strike_out(entry, trial, f"{rule}(a)")
        elif trial.hard_cap_exceeded:
            auction.strike_out(entry, trial, f"{rule}(b)")
        elif trial.hard_limit_exceeded:
            auction.strike_out(entry, trial, f"{rule}(c)")
