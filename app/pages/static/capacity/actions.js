// What each of the auctioneer's actions does in a capacity auction, and what it asks for.

import { Problem } from "../parts/api.js";
import { choice, field, lengthField, secondsIn } from "../parts/form.js";
import { pounds } from "../parts/format.js";
import { fromField } from "../parts/london.js";
import { startField, timetableFields, timetableIn } from "./timetable_fields.js";

const hasStarted = ({ status, suspension }) =>
  status === "open" || (suspension !== null && suspension.time_left_s !== null);
const firstToMove = (auction) => auction.round.number + Number(hasStarted(auction));

function restartAt({ rounds, closed_rounds: closed }, number) {
  const which = number > closed.length ? "which was cut short" : "the last that closed";
  const from = pounds(rounds[number - 1].cap);
  return number === 1 ? `The price cap, ${from}` : `Round ${number}, from ${from}, ${which}`;
}

export function capacityActions(companies, mockOf) {
  const names = () =>
    companies.value?.companies
      .filter(({ disqualified }) => !disqualified)
      .flatMap(({ name, members }) => [
        name,
        ...members.map((member) => [member, `${member} (in ${name})`]),
      ]) ?? [];
  return {
    suspend: {
      says: "This stops the clock, and no bid is taken until you resume. An open window keeps the time that it has left.",
    },
    resume: {
      main: true,
      says: "This starts the clock again at once. Later rounds move only as far as they must.",
    },
    extend: {
      label: "Extend the window",
      says: "This adds time to the round that is open. Later rounds move only as far as they must.",
      fields: () =>
        lengthField("Time to add", "length", { initial: "5", hint: "In minutes, or minutes:seconds." }),
      read: ({ length }) => ({ seconds: secondsIn(length) }),
    },
    reschedule: {
      says: "This moves the first round that has not started, and all after it.",
      fields: (auction) =>
        timetableFields({ ...auction.timetable, start: null }, `Round ${firstToMove(auction)} opens`, {
          required: false,
          hint: "Leave it empty to keep the time that it has.",
        }),
      read: timetableIn,
    },
    restart: {
      label: "Restart the auction",
      grave: true,
      typeId: true,
      says: "This begins again from the round that you choose, and voids every bid made since that round opened (Rule 5.7.5). It cannot be undone.",
      fields: (auction) => [
        choice(
          "Restart at",
          "round",
          auction.restart_rounds.map((number) => [String(number), restartAt(auction, number)]),
        ),
        startField("That round opens", null, {
          required: false,
          hint: "Leave it empty to open after one recess.",
        }),
      ],
      read: ({ start, round }) => ({ round: Number(round), ...(start && { start: fromField(start) }) }),
    },
    "amend-entry": { hidden: true },
    disqualify: {
      label: "Disqualify a bidder",
      grave: true,
      reasonSeenBy: "that company, the auctioneer and the monitor",
      says: "This withdraws all of a group's or a company's CMUs, or one CMU (Rule 5.5.5). It cannot be undone.",
      fields: () => [
        choice("Company", "company", [["", "Choose a company or group"], ...names()]),
        field("Or one CMU, by its ID", "cmu_id", { required: false }),
      ],
      read({ company, cmu_id: id }) {
        if (Boolean(company) === Boolean(id.trim()))
          throw new Problem({ detail: "Give either a company or one CMU." });
        return company ? { company } : { cmu_id: id.trim() };
      },
    },
    cancel: {
      label: "Cancel the auction",
      grave: true,
      typeId: true,
      says: "This ends the auction for good, with no result.",
    },
    "release-provisional": {
      label: "Release provisional results",
      main: true,
      says: "This publishes any clearing price with the totals bought, and tells each bidder of its own agreements. It cannot be taken back.",
    },
    finalise: {
      label: "Finalise the results",
      main: true,
      says: `This publishes ${mockOf ? "no CMU, as this is a mock, but only" : "every agreement and"} the lottery seed. Nothing can change afterwards.`,
      ifMock:
        !mockOf &&
        "If its CMUs are real, anyone will see the winners' owners, capacities and terms. To keep those private, stop at the provisional results.",
    },
  };
}
