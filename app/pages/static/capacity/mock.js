// Making a mock auction from this one.

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { pence } from "../parts/exact.js";
import { button, choice, field } from "../parts/form.js";
import { card } from "../parts/page.js";
import { timetableFields, timetableIn } from "./timetable_fields.js";

const QUICK = { start: null, first_round_s: 180, round_s: 120, recess_s: 20, rounds_per_day: 1000 };
const ROBOTS = [
  ["unstaffed", "Each company with nobody who can sign in"],
  ["none", "No company"],
];

function makeMock(live) {
  const { id, name, rounds, parameters } = live.auction;
  const takersRound =
    rounds.find(({ floor }) => pence(floor) < pence(parameters.price_taker_threshold))?.number ??
    rounds.length;
  const body = () => [
    field("ID", "id", { initial: `${id.slice(0, 59)}-mock`, hint: "It is part of the mock's address." }),
    field("Name", "name", { initial: `Mock of ${name}`.slice(0, 200), maxlength: 200 }),
    timetableFields(QUICK, "Round 1 opens", { required: false, hint: "Leave it empty to open in a minute." }),
    choice("Robots bid for", "robots", ROBOTS),
    field("Clear in round", "clear_in_round", {
      type: "number",
      required: false,
      min: 1,
      max: rounds.length,
      hint: `Optional. It then clears there whatever people bid. Price takers can leave from round ${takersRound}.`,
    }),
  ];
  confirmThen({ title: "Make a mock auction", label: "Make the mock", body }, async (values) => {
    const timetable = timetableIn(values);
    timetable.start ??= new Date(Math.ceil(live.now() / 1000) * 1000 + 60_000).toISOString();
    const robots = values.robots === "none" ? [] : undefined;
    const mock = await write("POST", `${live.path}/mocks`, {
      id: values.id.trim(),
      name: values.name,
      timetable,
      robots,
      clear_in_round: values.clear_in_round ? Number(values.clear_in_round) : undefined,
    });
    location.assign(`/auctions/${mock.id}`);
  });
}

export function mockCard(live) {
  return card(
    "Practice",
    h(
      "p",
      "A mock copies this auction's parameters, CMUs and groups, with no bids and a faster timetable. It never touches this one, and publishes no CMU.",
    ),
    h(
      "div.buttons",
      button("Make a mock auction", () => makeMock(live)),
    ),
  );
}
