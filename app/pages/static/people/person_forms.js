// The auctioneer's dialogs for inviting, editing and shutting out a person.

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, choice, field } from "../parts/form.js";
import { count } from "../parts/format.js";
import { showLink, showLinks } from "./links.js";
import { CODES_STAY, ROLES } from "./parts.js";

/** @typedef {{ me: any, people: any, companies: any, mail: any, refresh: () => Promise<unknown> }} Directory */
/** @typedef {Record<string, string>} Values */

const SEATS = [
  ["bids", "Bids"],
  ["administrator", "Bids, and invites and removes colleagues"],
  ["view_only", "View-only, outside the limit of four"],
];
/** @type {Record<string, [string, string]>} */
const CHANGES = {
  "reset-second-factors": [
    "Reset second factors",
    "forgets their passkeys, authenticator and recovery codes, and signs them out. Their password and API tokens stay. Be sure of who is asking",
  ],
  reset: [
    "Reset access",
    "forgets their password and second factors, ends their sessions and tokens, and gives a new link",
  ],
  disable: ["Disable", "ends their sessions and tokens at once, and frees their place. Their bids stand"],
  enable: ["Enable", "lets them sign in again"],
  remove: [
    "Remove",
    "ends their access for good, and frees their email address. Their bids stand, and the logs keep who they were",
  ],
};

const CODE_HINT =
  "Optional. Under two-person control, it stands in for a second auctioneer. Otherwise it is not checked.";

/** @param {string} [seat] */
const seatIn = (seat) => seat && { view_only: seat === "view_only", administrator: seat === "administrator" };

/**
 * @param {Directory} directory
 * @param {any} person
 */
function seatFields({ companies }, person) {
  /** @type {{ name: string, group: string | null }[]} */
  const known = companies.value?.companies ?? [];
  const names = known.map(({ name, group }) => [name, group ? `${name} (in ${group})` : name]);
  const hint = "To bid for a group's companies, choose the group.";
  return [
    choice("Company", "company", [["", "Choose a company"], ...names], {
      chosen: person.company,
      required: true,
      hint,
    }),
    choice("Seat", "seat", SEATS, { chosen: SEATS.find(([key]) => person[key])?.[0] }),
  ];
}

/**
 * @param {Directory} directory
 * @param {string} [company]
 */
export function invite(directory, company) {
  let role = "bidder";
  const isMailed = directory.mail.value?.configured;
  const hint = `They sign in with it. ${isMailed ? "Their link is sent there." : "No email is sent."}`;
  const oninput = (/** @type {{ target: HTMLSelectElement }} */ { target }) => (role = target.value);
  const body = () => [
    field("Name", "name", { maxlength: 200 }),
    field("Email address", "email", { inputmode: "email", hint }),
    choice("Role", "role", Object.entries(ROLES), { oninput }),
    role === "bidder" && seatFields(directory, { company }),
  ];
  const label = isMailed ? "Send their invitation" : "Make their link";
  confirmThen(
    { title: "Invite a person", label, body },
    async (/** @type {Values} */ { seat, ...values }) => {
      const person = await write("POST", "/people", { ...values, ...seatIn(seat) });
      directory.refresh();
      return () => showLink(person);
    },
  );
}

/**
 * @param {Directory} directory
 * @param {any} person
 */
function edit(directory, person) {
  const body = () => [
    field("Name", "name", { maxlength: 200, initial: person.name }),
    field("Email address", "email", { inputmode: "email", initial: person.email }),
    person.company && [
      seatFields(directory, person),
      h("p.hint", `Moving someone ends their sessions and tokens. ${CODES_STAY}`),
    ],
  ];
  confirmThen(
    { title: `Edit: ${person.name}`, label: "Save", body },
    async (/** @type {Values} */ { seat, ...values }) => {
      const edited = await write("PATCH", `/people/${person.id}`, { ...values, ...seatIn(seat) });
      directory.refresh();
      return () => edited.link && showLink(edited);
    },
  );
}

/**
 * @param {Directory} directory
 * @param {any} person
 * @param {string} action
 */
function change(directory, person, action) {
  const [label, effect] = CHANGES[action];
  const [tone, path] = [action === "enable" ? "primary" : "danger", `/people/${person.id}`];
  confirmThen(
    {
      title: `${label}: ${person.name}`,
      label,
      tone,
      body: () => [
        h("p", `This ${effect}.`),
        person.company && tone === "danger" && h("p.hint", CODES_STAY),
        person.company &&
          action.startsWith("reset") &&
          field("Their next verification code", "code", { required: false, hint: CODE_HINT }),
      ],
    },
    async (/** @type {Values} */ { code }) => {
      const quoted = code?.trim() ? { code } : undefined;
      const answer = await (action === "remove"
        ? write("DELETE", path)
        : write("POST", `${path}/${action}`, quoted));
      directory.refresh();
      return () => answer?.link && showLink(answer);
    },
  );
}

/**
 * @param {Directory} directory
 * @param {any} person
 */
export function personControls(directory, person) {
  /** @type {(label: string, work: () => void) => unknown} */
  const control = (label, work) =>
    button(label, work, { class: "link", "aria-label": `${label}: ${person.name}` });
  const factors = person.totp || person.passkeys ? ["reset-second-factors"] : [];
  const actions =
    person.state === "disabled" ? ["enable", "remove"] : [...factors, "reset", "disable", "remove"];
  return h(
    "span.links",
    control("Edit", () => edit(directory, person)),
    person.id !== directory.me.id &&
      actions.map((action) => control(CHANGES[action][0], () => change(directory, person, action))),
  );
}

/** @param {Directory} directory */
export function reissueButton(directory) {
  const waiting = directory.people.value?.people.filter(
    (/** @type {any} */ { state }) => state === "invited",
  ).length;
  const says = `This gives a new link to ${count(waiting ?? 0, "person", "people")} with no password yet. Their old links stop working.`;
  const reissue = () =>
    confirmThen({ title: "Reissue invitations", body: () => h("p", says) }, async () => {
      const { people } = await write("POST", "/invitations/reissue", {});
      directory.refresh();
      return () => showLinks("Reissued", `Made ${count(people.length, "new link")}.`, people);
    });
  return waiting > 0 && button("Reissue invitations", reissue);
}
