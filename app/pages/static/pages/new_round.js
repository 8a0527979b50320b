// Creating a CfD round: a form, which a file may fill in, and then a preview.

import { budgetEditor } from "../cfd/budget_editor.js";
import { roundView } from "../cfd/overview.js";
import { capacityOf } from "../cfd/words.js";
import { controlFields, controlIn } from "../desk/control_fields.js";
import { creationPage, identityFields, identityIn } from "../desk/creation.js";
import { setChoice } from "../desk/named_sets.js";
import { Problem, read, tryOut } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { choice, field } from "../parts/form.js";
import { count, megawatts, number } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { barred, card, columns } from "../parts/page.js";
import { Upload } from "../parts/upload.js";

const whole = (text) => (text ? Number(text) : undefined);

function timetableFields({
  applications_close: closes,
  application_days: days = 15,
  working_day_s: dayS,
} = {}) {
  const optional = { required: false, type: "number" };
  return [
    field("Applications close on", "closes", {
      type: "date",
      required: false,
      initial: closes,
      hint: "At 17:00 London time, on a working day.",
    }),
    field("Or after this many working days", "days", {
      ...optional,
      min: 0,
      max: 250,
      initial: days,
      hint: "With 0, only the applications given here take part.",
    }),
    field("Seconds in a working day", "day_s", {
      ...optional,
      min: 1,
      max: 86_400,
      initial: dayS,
      hint: "For a mock only. Leave it empty for real days.",
    }),
  ];
}

const entrants = ({ applications }) =>
  notice(
    "good",
    `${count(applications.length, "application")},`,
    `${megawatts(capacityOf(applications.flatMap(({ phases }) => phases)))} in all.`,
  );

export default async function newRoundPage(me) {
  const stop = barred(me, "auctioneer");
  if (stop) return stop;
  const { frameworks, faults } = await read("/frameworks");
  let [file, chosen, budget] = [{}, frameworks[0].id, budgetEditor(frameworks[0], {})];
  let filed = null;
  const named = (file) => chosen || file.framework;

  // A row of the register whose technology is in no pot is left out, so the sheet is read against the budget.
  function sheetPath() {
    const taken = budget
      .read()
      .pots.flatMap(({ technologies }) => technologies.map((id) => ["technology", id]));
    const shipped = isShipped() ? [["framework", named(file)]] : [];
    return `/sheets/applications/preview?${new URLSearchParams([...shipped, ...taken])}`;
  }
  const isShipped = () => typeof named(file) === "string";
  const upload = new Upload(sheetPath, { picks: true, beside: () => (isShipped() ? {} : { framework: named(file) }) });

  // What was said of the sheet, such as that no pot takes a row's technology, changes with the pots.
  let lastPath = sheetPath();
  function readSheetAgain() {
    if (upload.file && sheetPath() !== lastPath) upload.read();
    lastPath = sheetPath();
  }

  // The form needs sound terms to fill itself in, so the server checks those first, and gives them back in full.
  async function useFile(found) {
    if (found.type !== "cfd") throw new Problem({ detail: "This is not a CfD round's file." });
    const { applications, timetable, lottery_seed: seed, robots, ...terms } = found;
    const checked = await tryOut("/auction-previews", terms);
    [file, budget] = [found, budgetEditor(checked.framework, checked)];
    [chosen, filed] = typeof found.framework === "string" ? [found.framework, null] : ["", checked];
  }

  function useFramework(id) {
    const set = frameworks.find((each) => each.id === id) ?? filed.framework;
    [chosen, budget] = [id, budgetEditor(set, budget.read())];
    readSheetAgain();
  }

  async function documentOf(values) {
    const { people } = values.robots === "all" ? await read("/people") : {};
    const { groups } = people ? await read("/groups") : {};
    const isStaffed = (name) =>
      people.some((each) => each.company === name && each.state === "active" && !each.view_only);
    const hasPeople = (name) =>
      isStaffed(name) || groups.some((each) => each.companies.includes(name) && isStaffed(each.name));
    const rivals = (listed = []) =>
      [...new Set(listed.map(({ company }) => company))].filter((name) => !hasPeople(name));
    if (upload.file) await upload.read();
    const applications = upload.file ? upload.taken("applications") : file.applications;
    const timetable = {
      applications_close: values.closes || null,
      application_days: whole(values.days),
      working_day_s: whole(values.day_s),
    };
    return {
      ...file,
      type: "cfd",
      ...identityIn(values),
      ...controlIn(values),
      framework: named(file),
      ...budget.read(),
      applications,
      robots: values.robots === "all" ? rivals(applications) : values.robots === "none" ? [] : file.robots,
      timetable: { ...file.timetable, ...timetable },
    };
  }

  const fields = () =>
    columns(
      [
        card(
          "Round",
          identityFields(file),
          controlFields(file),
          setChoice("Framework", { sets: frameworks, faults, chosen, isFiled: Boolean(filed) }, useFramework),
        ),
        card("Timetable", timetableFields(file.timetable ?? {})),
        card(
          "Applications",
          h("p.hint", "Optional: companies can apply for themselves until the close."),
          !upload.file &&
            Array.isArray(file.applications) &&
            notice("info", "", `The file gives ${count(file.applications.length, "application")}.`),
          choice("In a mock, robots bid for", "robots", [
            ...(file.robots ? [["file", "Those that the file names"]] : []),
            ["none", "No company"],
            ["all", "Each company with nobody who can sign in"],
          ]),
          upload.view(
            "Register or sheet",
            "A simple sheet, or for a mock the CfD Register as it is published.",
            entrants,
          ),
          h("p", "An empty sheet: ", sheetButtons("Template", "/sheets/applications")),
        ),
      ],
      [h("div", { key: chosen, onchange: readSheetAgain }, card("Budget notice", budget.view()))],
    );

  const preview = (document, auction) => ({
    summary: [
      ["Applications close", dayAndTime(auction.due_at)],
      ["Applications so far", number(document.applications?.length ?? 0)],
    ],
    advice:
      "Once created, it takes applications until the close. Its budget can be revised only during the wait.",
    view: () => roundView(auction),
  });
  return creationPage({ title: "New CfD round", thing: "round", useFile, fields, documentOf, preview });
}
