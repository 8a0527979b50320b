// Creating a capacity auction: a form, which a shipped parameter set or a file fills in, and then a preview.

import { curveChart } from "../capacity/curves.js";
import { parametersCard, timetableCard } from "../capacity/overview.js";
import { timetableFields, timetableIn } from "../capacity/timetable_fields.js";
import { cmusIn, curveIn, curveText } from "../capacity/typed_lists.js";
import { Problem, read, write } from "../parts/api.js";
import { focusOn, h } from "../parts/dom.js";
import { totalMw } from "../parts/exact.js";
import { button, choice, field, form, tick } from "../parts/form.js";
import { count, megawatts, sentence } from "../parts/format.js";
import { auctionIn } from "../parts/json_file.js";
import { dayAndTime } from "../parts/london.js";
import { notice, problemNotice, tag } from "../parts/notice.js";
import { barred, card, columns, facts } from "../parts/page.js";

const APPENDIX_A = { start: null, first_round_s: 3600, round_s: 1800, recess_s: 900, rounds_per_day: 10 };
const DEFAULTS = { excess_rounding_mw: "1000", clearing_rule: "net_welfare" };
const RULES = ["net_welfare", "no_overshoot", "marginal_welfare"];
const FIGURES = {
  price_cap: "Price cap, £",
  decrement: "Decrement, £",
  price_taker_threshold: "Price taker threshold, £",
  excess_rounding_mw: "Round the excess to, MW",
};
const CMUS_HINT =
  "One to a line, typed with commas or pasted from a spreadsheet: ID, company, MW, maker or taker, years. " +
  "A refurbishing CMU adds its pre-refurbishment MW and status.";

function parameterFields(parameters) {
  const figure = ([name, label]) => field(label, name, { inputmode: "decimal", initial: parameters[name] });
  const curve = Array.isArray(parameters.demand_curve) ? curveText(parameters.demand_curve) : "";
  // A rule that is not known is offered too, so that the server refuses it by name.
  const rules = [...new Set([...RULES, String(parameters.clearing_rule)])].map((rule) => [
    rule,
    sentence(rule || "none"),
  ]);
  return [
    h("div.fields.pairs", Object.entries(FIGURES).map(figure)),
    choice("Clearing rule", "clearing_rule", rules, { chosen: parameters.clearing_rule }),
    field("Demand curve", "demand_curve", {
      tag: "textarea",
      rows: 4,
      initial: curve,
      hint: "One point to a line: MW, then the price.",
    }),
  ];
}

/** What the form has no field for, such as a note or an unknown key, is sent on as the file had it. */
function documentOf(values, file, parameters) {
  const typed = Object.fromEntries(
    [...Object.keys(FIGURES), "clearing_rule"].map((name) => [name, values[name].trim()]),
  );
  return {
    ...file,
    type: "capacity",
    id: values.id.trim(),
    name: values.name,
    mock: "mock" in values,
    parameters: { ...parameters, ...typed, demand_curve: curveIn(values.demand_curve) },
    units: file.units ?? cmusIn(values.units),
    timetable: { ...file.timetable, ...timetableIn(values) },
  };
}

function previewOf(document, auction, back) {
  const create = form(async () =>
    location.assign(`/auctions/${(await write("POST", "/auctions", document)).id}`),
  );
  const timetable = timetableCard({ auction });
  const summary = facts(
    [
      ["Round 1 opens", dayAndTime(auction.round.opens_at)],
      [
        "Entrants",
        count(document.units.length, "CMU"),
        h("small", `of ${count(auction.companies.length, "company", "companies")}`),
      ],
      ["Capacity entered", megawatts(totalMw(auction.companies))],
    ],
    "large",
  );
  const advice = h(
    "p",
    "Once created, it runs by this timetable. Its parameters and CMUs cannot be changed.",
  );
  return () => [
    card(
      [`Preview: ${auction.name}`, auction.mock && tag("Mock", "mock")],
      summary,
      create({ label: "Create this auction", beside: button("Change it", back) }, advice),
    ),
    columns([card("Demand curve", curveChart(auction)), parametersCard(auction)], [timetable()]),
  ];
}

export default async function newAuctionPage(me) {
  const stop = barred(me, "auctioneer");
  if (stop) return stop;
  const { parameter_sets: sets } = await read("/parameter-sets");
  // A new key makes fields afresh, with what has just been chosen in them.
  let [file, files, parameters, choices, problem, preview] = [{}, 0, sets[0].parameters, 0, null, null];
  const useSet = (id) =>
    ([parameters, choices] = [sets.find((set) => set.id === id)?.parameters ?? parameters, choices + 1]);

  async function load({ target }) {
    problem = null;
    try {
      const found = target.files[0] ? await auctionIn(target.files[0]) : {};
      const refuse = (detail) => Promise.reject(new Problem({ detail }));
      if ((found.type ?? "capacity") !== "capacity") await refuse("This is not a capacity auction's file.");
      if (typeof found.parameters === "string" && !sets.some(({ id }) => id === found.parameters)) {
        await refuse(`“${found.parameters}” is not one of the shipped parameter sets.`);
      }
      [file, files] = [found, files + 1];
      useSet(found.parameters);
      if (found.parameters?.constructor === Object) parameters = { ...DEFAULTS, ...found.parameters };
    } catch (error) {
      [problem, target.value] = [error, ""];
    }
  }

  const check = form(async (values) => {
    const document = documentOf(values, file, parameters);
    const back = () => ((preview = null), focusOn("[name=name]"));
    preview = previewOf(document, await write("POST", "/auction-previews", document), back);
    focusOn("h1");
  });

  function fields() {
    const given = { ...APPENDIX_A, ...file.timetable };
    const timetable = {
      ...given,
      start: /(Z|[+-]\d\d:?\d\d)$/.test(given.start) && Date.parse(given.start) ? given.start : null,
    };
    const setNames = [
      ...(file.parameters ? [["", "As in the file"]] : []),
      ...sets.map(({ id, name }) => [id, name]),
    ];
    const units = file.units
      ? notice(
          "info",
          "",
          `The file gives ${Array.isArray(file.units) ? count(file.units.length, "CMU") : "the CMUs"}.`,
        )
      : field("CMUs", "units", {
          tag: "textarea",
          rows: 7,
          hint: CMUS_HINT,
          placeholder: "ALD-1, Alder Power, 300.5, maker, 15",
        });
    const identity = [
      field("Name", "name", { initial: file.name ?? file.id, maxlength: 200 }),
      field("ID", "id", { initial: file.id, hint: "Part of its address: letters, digits and hyphens." }),
      tick("This is a mock, for practice", { name: "mock", initial: file.mock === true }),
    ];
    const chooseSet = choice("Parameter set", "set", setNames, {
      oninput: ({ target }) => useSet(target.value),
    });
    return h(
      "div",
      { key: files },
      columns(
        [card("Auction", identity), card("Timetable", timetableFields(timetable, "Round 1 opens"))],
        [
          card("Parameters", chooseSet, h("div.stack", { key: choices }, parameterFields(parameters))),
          card("Entrants", units),
        ],
      ),
    );
  }

  const picker = { type: "file", accept: ".json,application/json", required: false, onchange: load };
  return () =>
    h(
      "div.page.stack",
      h("h1", { tabindex: -1 }, "New capacity auction"),
      preview?.(),
      h(
        "div.stack",
        { hidden: Boolean(preview) },
        h(
          "div.card",
          field("Auction file", "file", {
            ...picker,
            hint: "Optional. It fills in the form, which you can then change.",
          }),
          problemNotice(problem),
        ),
        check("Preview", fields()),
      ),
    );
}
