// Two-person control in the form for a new auction.

import { h } from "../parts/dom.js";
import { choice, field } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { Resource } from "../parts/resource.js";

const WHEN = [
  ["real", "On, unless this is a mock"],
  ["on", "On"],
  ["off", "Off"],
];

/** @type {Resource[] | null} */
let directory = null;

/** Those whom the server would name. It is null until they are known. */
function auctioneers() {
  directory ??= ["/people", "/credentials"].map((path) => new Resource(path, { everyMs: 10_000 }));
  const [people, credentials] = [directory[0].value?.people, directory[1].value?.credentials];
  if (!people || !credentials) return null;
  return [
    ...people.filter((/** @type {any} */ { state }) => state === "active"),
    ...credentials.filter((/** @type {any} */ { person }) => person === null),
  ]
    .filter(({ role }) => role === "auctioneer")
    .map(({ name, label }) => name ?? `${label} (a command-line token)`);
}

/** @param {{ dual_control?: boolean, monitor_key?: string }} file */
export function controlFields(file) {
  const named = auctioneers();
  if (named && named.length < 2 && !file.dual_control) {
    return notice(
      "warn",
      "Two-person control needs a second auctioneer first.",
      "It cannot be added later, and without it one person can change the outcome alone. ",
      h("a", { href: "/people" }, "Invite one"),
    );
  }
  const chosen = file.dual_control === undefined ? "real" : file.dual_control ? "on" : "off";
  const hint = `One auctioneer asks for each grave action, and another approves. It is fixed to ${named?.join(", ") ?? "those of today"}.`;
  return [
    choice("Two-person control", "dual_control", WHEN, { chosen, hint }),
    field("The monitor's public key", "monitor_key", {
      required: false,
      initial: file.monitor_key,
      hint: "From clockfall monitor-key. Without it there is no attestation, and no joint lottery.",
    }),
  ];
}

/** @param {Record<string, string>} values */
export function controlIn(values) {
  const isOn = values.dual_control === "on" || (values.dual_control === "real" && !("mock" in values));
  return { dual_control: isOn, monitor_key: (isOn && values.monitor_key.trim()) || null };
}
