// Creating a capacity auction: a form, which a shipped parameter set or a file fills in, and then a preview.

import { agreementsCard, agreementsIn, penaltiesCard, TERM_LABELS } from "../capacity/agreement_terms.js";
import { curveChart } from "../capacity/curves.js";
import { statusSummary } from "../capacity/entry_tab.js";
import { entryTable } from "../capacity/entry_table.js";
import { newGroups } from "../capacity/new_groups.js";
import { parametersCard, timetableCard } from "../capacity/overview.js";
import { BELOW, FIGURES, parameterFields, parametersIn } from "../capacity/parameter_fields.js";
import { timetableFields, timetableIn } from "../capacity/timetable_fields.js";
import { cmusIn } from "../capacity/typed_lists.js";
import { controlFields, controlIn } from "../desk/control_fields.js";
import { creationPage, identityFields, identityIn } from "../desk/creation.js";
import { setChoice } from "../desk/named_sets.js";
import { Problem, read } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { kilowatts, totalMw } from "../parts/exact.js";
import { field } from "../parts/form.js";
import { count, megawatts, number } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { barred, card, columns } from "../parts/page.js";
import { Upload } from "../parts/upload.js";
import { prequalified } from "../prequalification/entrants.js";

const APPENDIX_A = { start: null, first_round_s: 3600, round_s: 1800, recess_s: 900, rounds_per_day: 10 };
const DEFAULTS = { excess_rounding_mw: "1000", clearing_rule: "net_welfare" };
const CMUS_HINT =
  "One to a line, typed with commas or pasted from a spreadsheet: ID, company, MW, maker or taker, years. " +
  "A refurbishing CMU adds its pre-refurbishment MW and status.";

/** What the form has no field for, such as a note or an unknown key, is sent on as the file had it. */
function documentOf(values, file, parameters, upload) {
  return {
    ...file,
    type: "capacity",
    ...identityIn(values),
    ...controlIn(values),
    // A register's CMUs are real, so a mock must not publish them.
    ...("mock" in values && upload.found?.auction && { mock_of: "register" }),
    ...("add_returned_volume" in values && { add_returned_volume: true }),
    parameters: { ...parameters, ...parametersIn(values) },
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

function preview(document, auction, upload) {
  const inferred = new Set(upload.found?.inferred_price_takers);
  const cmus = entryTable("Entered CMUs", [], (unit) => inferred.has(unit.cmu_id));
  const timetable = timetableCard({ auction });
  const companies = count(new Set(auction.units.map(({ company }) => company)).size, "company", "companies");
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
      auction.groups.length > 0 && [
        "Bidders",
        number(auction.companies.length),
        h("small", `with ${count(auction.groups.length, "group")}`),
      ],
      ["Capacity entered", megawatts(entered)],
    ],
    advice:
      "Once created, it runs by this timetable. You can correct its CMUs, groups and parameters until round 1 opens.",
    view: () => [
      auction.warnings.map((warning) => notice("warn", "", warning)),
      short,
      inferred.size > 0 &&
        notice(
          "warn",
          `${count(inferred.size, "CMU is", "CMUs are")} taken to be price takers.`,
          "The register gives no status. Filter by “inferred” to check them.",
        ),
      card(
        ["CMUs", h("span.muted", statusSummary(auction.units))],
        h("div.toolbar", cmus.filterBox("Find a CMU, company or status")),
        cmus.view(auction.units),
      ),
      columns([card("Demand curve", curveChart(auction)), parametersCard(auction)], [timetable()]),
    ],
  };
}

export default async function newAuctionPage(me) {
  const stop = barred(me, "auctioneer");
  if (stop) return stop;
  const { parameter_sets: sets, faults } = await read("/parameter-sets");
  const source = await prequalified();
  const upload = new Upload(() => "/sheets/units/preview", { picks: true });
  // A new key makes fields afresh, with what has just been chosen in them.
  let [file, parameters, agreements, choices] = [source?.file ?? {}, null, null, 0];
  let chosen = "";

  function entered() {
    let units = upload.found?.units ?? file.units;
    try {
      units ??= cmusIn(document.querySelector("[name=units]")?.value ?? "");
    } catch {
      // The preview says what is wrong with a line.
    }
    return [...new Set(Array.isArray(units) ? units.map((unit) => String(unit?.company)) : [])];
  }
  const groups = newGroups(entered, () => upload.found?.proposed_groups ?? []);

  /** `given` is a set's ID, or a file's own parameters. */
  function useParameters(given) {
    const set = sets.find(({ id }) => id === given) ?? sets[0];
    parameters = given?.constructor === Object ? { ...DEFAULTS, ...given } : set.parameters;
    chosen = given?.constructor === Object ? "" : set.id;
    [agreements, choices] = [agreementsCard(parameters.agreements), choices + 1];
  }
  useParameters(sets[0].id);

  function useFile(found) {
    if ((found.type ?? "capacity") !== "capacity")
      throw new Problem({
        detail: "This is not a capacity auction's file. A CfD round has a page of its own.",
      });
    if (typeof found.parameters === "string" && !sets.some(({ id }) => id === found.parameters))
      throw new Problem({ detail: `“${found.parameters}” is not one of the parameter sets.` });
    if (!Array.isArray(found.groups ?? []) || found.groups?.some((group) => !Array.isArray(group?.companies)))
      throw new Problem({ detail: "The file's groups must be a list, each with a name and its companies." });
    file = found;
    groups.use(found.groups ?? []);
    useParameters(found.parameters);
  }

  function fields() {
    const given = { ...APPENDIX_A, ...file.timetable };
    const timetable = {
      ...given,
      start: /(Z|[+-]\d\d:?\d\d)$/.test(given.start) && Date.parse(given.start) ? given.start : null,
    };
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
    const isFiled = file.parameters?.constructor === Object;
    const chooseSet = setChoice("Parameter set", { sets, faults, chosen, isFiled }, (id) =>
      useParameters(id || file.parameters),
    );
    return columns(
      [
        card("Auction", identityFields(file), controlFields(file)),
        card("Timetable", timetableFields(timetable, "Round 1 opens")),
        source?.cards(parameters, choices) ??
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
        groups.view(),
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
      return {
        ...documentOf(values, file, source?.withTerms(typed, values) ?? typed, upload),
        groups: groups.read(),
      };
    },
    preview: (document, auction) => preview(document, auction, upload),
    labels: { ...FIGURES, ...TERM_LABELS, demand_curve: "Demand curve", excess_below_mw: BELOW },
  });
}
