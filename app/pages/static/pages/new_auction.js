// Creating a capacity auction: a form, which a shipped parameter set or a file fills in, and then a preview.

import { agreementsCard, agreementsIn, penaltiesCard, TERM_LABELS } from "../capacity/agreement_terms.js";
import { curveChart } from "../capacity/curves.js";
import { parametersCard, timetableCard } from "../capacity/overview.js";
import { timetableFields, timetableIn } from "../capacity/timetable_fields.js";
import { cmusIn, curveIn, curveText } from "../capacity/typed_lists.js";
import { RULES } from "../capacity/what_if.js";
import { creationPage, identityFields, identityIn } from "../desk/creation.js";
import { Problem, read } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { kilowatts, totalMw } from "../parts/exact.js";
import { choice, field } from "../parts/form.js";
import { count, megawatts, sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { barred, card, columns } from "../parts/page.js";
import { Upload } from "../parts/upload.js";
import { prequalified } from "../prequalification/entrants.js";

const APPENDIX_A = { start: null, first_round_s: 3600, round_s: 1800, recess_s: 900, rounds_per_day: 10 };
const DEFAULTS = { excess_rounding_mw: "1000", clearing_rule: "net_welfare" };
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
function documentOf(values, file, parameters, upload) {
  const typed = Object.fromEntries(
    [...Object.keys(FIGURES), "clearing_rule"].map((name) => [name, values[name].trim()]),
  );
  return {
    ...file,
    type: "capacity",
    ...identityIn(values),
    parameters: { ...parameters, ...typed, demand_curve: curveIn(values.demand_curve) },
    units: upload.file ? upload.taken("units") : (file.units ?? cmusIn(values.units)),
    timetable: { ...file.timetable, ...timetableIn(values) },
  };
}

function entrants({ units, auction }) {
  const companies = count(new Set(units.map(({ company }) => company)).size, "company", "companies");
  return notice(
    "good",
    `${count(units.length, "CMU")}, ${megawatts(totalMw(units))},`,
    `of ${companies}${auction ? `, in ${auction}` : ""}.`,
  );
}

function preview(document, auction) {
  const timetable = timetableCard({ auction });
  const companies = count(auction.companies.length, "company", "companies");
  const [entered, sought] = [totalMw(auction.companies), auction.announcements[0].demand_mw];
  const short =
    kilowatts(entered) <= kilowatts(sought) &&
    notice(
      "warn",
      "Expect it to clear in round 1.",
      `The capacity entered does not exceed the demand at that round's floor, ${megawatts(sought)}.`,
    );
  return {
    summary: [
      ["Round 1 opens", dayAndTime(auction.round.opens_at)],
      ["Entrants", count(document.units.length, "CMU"), h("small", `of ${companies}`)],
      ["Capacity entered", megawatts(entered)],
    ],
    advice: "Once created, it runs by this timetable. Its parameters and CMUs cannot be changed.",
    view: () => [
      short,
      columns([card("Demand curve", curveChart(auction)), parametersCard(auction)], [timetable()]),
    ],
  };
}

export default async function newAuctionPage(me) {
  const stop = barred(me, "auctioneer");
  if (stop) return stop;
  const { parameter_sets: sets } = await read("/parameter-sets");
  const source = await prequalified();
  const upload = new Upload(() => "/sheets/units/preview", { picks: true });
  // A new key makes fields afresh, with what has just been chosen in them.
  let [file, parameters, agreements, choices] = [source?.file ?? {}, null, null, 0];

  /** `given` is a set's ID, or a file's own parameters. */
  function useParameters(given) {
    const set = sets.find(({ id }) => id === given) ?? sets[0];
    parameters = given?.constructor === Object ? { ...DEFAULTS, ...given } : set.parameters;
    [agreements, choices] = [agreementsCard(parameters.agreements), choices + 1];
  }
  useParameters(sets[0].id);

  function useFile(found) {
    if ((found.type ?? "capacity") !== "capacity")
      throw new Problem({
        detail: "This is not a capacity auction's file. A CfD round has a page of its own.",
      });
    if (typeof found.parameters === "string" && !sets.some(({ id }) => id === found.parameters))
      throw new Problem({ detail: `“${found.parameters}” is not one of the shipped parameter sets.` });
    file = found;
    useParameters(found.parameters);
  }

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
    const filed = Array.isArray(file.units) ? count(file.units.length, "CMU") : "the CMUs";
    const typed = {
      tag: "textarea",
      rows: 7,
      hint: CMUS_HINT,
      placeholder: "ALD-1, Alder Power, 300.5, maker, 15",
    };
    const units = file.units
      ? notice("info", "", `The file gives ${filed}.`)
      : field("CMUs", "units", { ...typed, required: !upload.file });
    const chooseSet = choice("Parameter set", "set", setNames, {
      oninput: ({ target }) => useParameters(target.value || file.parameters),
    });
    return columns(
      [
        card("Auction", identityFields(file)),
        card("Timetable", timetableFields(timetable, "Round 1 opens")),
        source?.cards(parameters) ??
          card(
            "Entrants",
            upload.view(
              "Register or sheet",
              "The Capacity Market Register as it is published, or a simple sheet.",
              entrants,
            ),
            h("p", "An empty sheet: ", sheetButtons("Template", "/sheets/units")),
            h("div", { hidden: Boolean(upload.file) }, units),
          ),
      ],
      [
        card("Parameters", chooseSet, h("div.stack", { key: choices }, parameterFields(parameters))),
        h("div", { key: choices }, source ? penaltiesCard(parameters.agreements) : agreements()),
      ],
    );
  }

  return creationPage({
    title: "New capacity auction",
    thing: "auction",
    useFile: !source && useFile,
    send: source?.create,
    fields,
    documentOf(values) {
      const typed = { ...parameters, agreements: agreementsIn(values, parameters.agreements) };
      return documentOf(values, file, source?.withTerms(typed, values) ?? typed, upload);
    },
    preview,
    labels: { ...FIGURES, ...TERM_LABELS, demand_curve: "Demand curve" },
  });
}
