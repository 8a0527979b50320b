// What the parties are called in each kind of log.

const AUCTION = { log: "Auction", party: "bidder", operator: "auctioneer", submission: "bid" };
const OTHERS = {
  prequalification: {
    log: "Prequalification",
    party: "applicant",
    operator: "auctioneer",
    submission: "submission",
  },
  register: { log: "Register", party: "provider", operator: "operator", submission: "request" },
};

export const vocabularyOf = ({ auction }) => OTHERS[auction.type] ?? AUCTION;
