// The auctioneer's corrections before round 1 (Rule 5.3.5). Each gives its reason.

import { Problem, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { choice, field } from "../parts/form.js";
import { uploadDialog } from "../parts/upload.js";
import { editGroup } from "../people/group_form.js";
import { nameCheck } from "../people/similar.js";
import { parameterFields, parametersIn } from "./parameter_fields.js";

/** @typedef {import("../people/group_form.js").Group} Group */
/** @typedef {Record<string, string>} Values */

const STATUSES = [
  ["taker", "Price taker"],
  ["maker", "Price maker"],
];

const reasonField = () =>
  field("Reason", "reason", {
    maxlength: 4000,
    hint: "It goes into the log, for the auctioneer and the monitor. Those affected are told what changed.",
  });

/** @param {{ price_maker: boolean } | null} [state] */
const chosen = (state) => ({ chosen: state?.price_maker ? "maker" : "taker" });

/**
 * @param {any} unit
 * @param {string[]} companies
 */
function unitFields(unit, companies) {
  const [pre, optional] = [unit.pre_refurbishment, { required: false, maxlength: 200 }];
  return [
    h(
      "div.fields.pairs",
      field("CMU ID", "cmu_id", { initial: unit.cmu_id, readonly: Boolean(unit.cmu_id) }),
      field("Company", "company", { initial: unit.company, list: "entered-companies", maxlength: 200 }),
      field("Capacity, MW", "mw", { initial: unit.mw, inputmode: "decimal" }),
      choice("Price status", "status", STATUSES, chosen(unit)),
      field("Term, years", "years", { initial: unit.years ?? 1, type: "number", min: 1, max: 15 }),
      field("Technology", "technology", { ...optional, initial: unit.technology }),
      field("Pre-refurbishment MW", "pre_mw", { ...optional, initial: pre?.mw, inputmode: "decimal" }),
      choice("Pre-refurbishment status", "pre_status", STATUSES, chosen(pre)),
    ),
    field("Category", "category", { ...optional, initial: unit.category }),
    field("De-rated MW, if it bids less", "de_rated_mw", { ...optional, initial: unit.de_rated_mw }),
    h(
      "datalist",
      { id: "entered-companies" },
      companies.map((value) => h("option", { value })),
    ),
  ];
}

/** @param {Values} values */
function unitIn(values) {
  /** @type {(mw: string, status: string) => object} */
  const state = (mw, status) => ({ mw: plain(mw.trim()), price_maker: status === "maker" });
  return {
    cmu_id: values.cmu_id.trim(),
    company: values.company.trim(),
    ...state(values.mw, values.status),
    years: Number(values.years),
    pre_refurbishment: values.pre_mw.trim() ? state(values.pre_mw, values.pre_status) : null,
    technology: values.technology.trim() || null,
    category: values.category.trim() || null,
    de_rated_mw: plain(values.de_rated_mw.trim()) || null,
  };
}

/**
 * `entry` is the resource of that name.
 * @param {any} live
 * @param {any} entry
 */
export function corrections(live, entry) {
  /** @type {(values: Values, changes: object) => Promise<void>} */
  async function amend({ reason }, changes) {
    live.adopt(await write("POST", `${live.path}/actions/amend-entry`, { reason, ...changes }));
    await entry.refresh();
  }
  /** @type {(title: string, label: string, body: () => unknown, work: (values: Values) => Promise<void>) => void} */
  const ask = (title, label, body, work) =>
    confirmThen({ title, label, body: () => [body(), reasonField()] }, work);
  /** @returns {string[]} */
  const companies = () =>
    [...new Set(entry.value.units.map((/** @type {any} */ { company }) => company))].map(String);
  /** @param {string} name */
  const groupsBut = (name) => entry.value.groups.filter((/** @type {Group} */ group) => group.name !== name);

  return {
    /** @param {any} unit */
    unit(unit = {}) {
      const [similar, known] = [nameCheck(), companies()];
      const [title, label] = unit.cmu_id ? [`Correct ${unit.cmu_id}`, "Correct it"] : ["Add a CMU", "Add it"];
      ask(
        title,
        label,
        () => [unitFields(unit, known), similar.view()],
        async (values) => {
          const given = unitIn(values);
          if (
            !unit.cmu_id &&
            entry.value.units.some((/** @type {any} */ each) => each.cmu_id === given.cmu_id)
          )
            throw new Problem({
              detail: `${given.cmu_id} has entered already. Find it in the list to correct it.`,
            });
          await similar.check(given.company, values);
          await amend(values, { units: [given] });
        },
      );
    },
    /** @param {{ cmu_id: string, company: string }} unit */
    remove({ cmu_id: id, company }) {
      const body = () => h("p", `This takes ${id}, of ${company}, out of the auction.`);
      ask(`Remove ${id}`, "Remove it", body, (values) => amend(values, { remove: [id] }));
    },
    parameters() {
      const { parameters } = live.auction;
      const body = () => [
        h("p", "Everyone is told of the new parameters at once."),
        parameterFields(parameters),
      ];
      ask("Update the parameters", "Update them", body, (values) =>
        amend(values, { parameters: parametersIn(values) }),
      );
    },
    bySheet() {
      const options = {
        title: "Correct by spreadsheet",
        advice:
          "Edit or add rows, and put yes under Remove to take one out. A blank or a missing row changes nothing.",
        path: `${live.path}/sheets/entry`,
        label: "Make these corrections",
        fields: reasonField,
      };
      uploadDialog(options, (/** @type {object} */ request, /** @type {Values} */ values) =>
        amend(values, request),
      );
    },
    /** @param {Group} [group] */
    group(group) {
      editGroup(
        { group, groups: entry.value.groups, companies: companies(), fields: reasonField },
        async (made, values) => {
          await entry.refresh(); // A colleague's change must not be undone.
          await amend(values, { groups: [...groupsBut(made.name), made] });
        },
      );
    },
    /** @param {Group} group */
    dissolve({ name }) {
      const body = () => h("p", "Each of its companies then bids for itself, and needs people of its own.");
      ask(`Dissolve ${name}`, "Dissolve it", body, async (values) => {
        await entry.refresh();
        await amend(values, { groups: groupsBut(name) });
      });
    },
  };
}
