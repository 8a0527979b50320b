// What the account page, the welcome page and the directory have in common.

import { Problem, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field } from "../parts/form.js";
import { count, sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { Table } from "../parts/table.js";

export const ROLES = {
  bidder: "Authorised Individual",
  auctioneer: "Auctioneer",
  monitor: "Auction monitor",
};
export const CODES_STAY =
  "Telephone codes that they have seen still work. A colleague should replace the sheet in each auction.";
export const roleOf = (person) => (person.view_only ? "View-only" : ROLES[person.role]);
export const seatTags = ({ view_only: viewOnly, administrator }) => [
  viewOnly && [" ", tag("View-only")],
  administrator && [" ", tag("Administrator", "info")],
];
export const factorsText = ({ totp, passkeys }) =>
  [totp && "App", passkeys > 0 && count(passkeys, "passkey")].filter(Boolean).join(", ") || "None";
export const stateTag = ({ state }) => tag(sentence(state), { active: "good", invited: "warn" }[state]);

export function newPasswordFields() {
  const props = { type: "password", autocomplete: "new-password" };
  return [
    field("New password", "password", {
      ...props,
      hint: "At least 12 characters. Three or four words do well.",
    }),
    field("New password again", "again", props),
  ];
}

export function newPassword({ password, again }) {
  if (password !== again) throw new Problem({ detail: "The two new passwords differ. Type them again." });
  return password;
}

/** Sessions and tokens. With `path`, each can be revoked there. */
export function credentialsTable({ path, withHolder, onRevoked }) {
  const kind = (credential) => (credential.kind === "token" ? "API token" : "Session");
  const holder = ({ person, company, role }) => [person, company ?? ROLES[role]].filter(Boolean).join(", ");
  const revoke = (credential) =>
    confirmThen(
      {
        title: `Revoke this ${credential.kind}?`,
        label: "Revoke",
        tone: "danger",
        body: () =>
          h("p", `“${credential.label}” stops working at once, and its connections close. Its bids stand.`),
      },
      () => write("DELETE", `${path}/${credential.id}`).then(onRevoked),
    );
  const control = (credential) =>
    credential.current
      ? tag("This session", "info")
      : button("Revoke", () => revoke(credential), {
          class: "small",
          "aria-label": `Revoke ${credential.label}`,
        });
  return new Table({
    label: "Sessions and API tokens",
    key: (credential) => credential.id,
    text: (credential) => `${holder(credential)} ${credential.label} ${kind(credential)}`,
    pageSize: 20,
    cards: true,
    columns: [
      withHolder && { title: "Holder", name: "whole words", cell: holder, sort: holder },
      {
        title: "Label",
        name: "whole words",
        cell: (credential) => [credential.label, h("small", kind(credential))],
      },
      {
        title: "Made",
        name: "double",
        cell: (credential) => dayAndTime(credential.created_at),
        sort: (credential) => credential.created_at,
      },
      path && { title: "Action", cell: control },
    ],
  });
}
