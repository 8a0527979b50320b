// Two-person control on an auction's page: what is awaited, and filing the monitor's documents.

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { take } from "./actions.js";
import { approvalsCard } from "./approvals.js";

const WAIVER = {
  label: "Go on without the attestation",
  says: "This lets the results be finalised with no attestation by the monitor.",
  reasonSeenBy: "everyone",
  grave: true,
};
/** @type {Record<string, { title: string, says: string, document: string, command: (id: string) => string }>} */
const AWAITED = {
  awaiting_commitment: {
    title: "The monitor's lottery commitment is awaited.",
    says: "Unless it is filed before the bidding opens, the lottery's seed is the server's alone.",
    document: "commitment",
    command: (id) => `commit-lottery ${id}-commitments.json`,
  },
  awaiting_reveal: {
    title: "The bidding is over, and the lottery must decide a tie.",
    says: "The result waits for the monitor's secret.",
    document: "secret",
    command: (id) => `reveal-lottery ${id}-audit.jsonl`,
  },
  attestation: {
    title: "The monitor's attestation is awaited.",
    says: "The results cannot be finalised until it is filed.",
    document: "attestation",
    command: (id) => `attest ${id}-audit.jsonl`,
  },
};

/**
 * @param {any} live
 * @param {string} name
 */
function fileButton(live, name) {
  const title = `File the monitor's ${name}`;
  const body = () => field("The file that the monitor sent", "file", { type: "file", accept: ".json" });
  const ask = () =>
    confirmThen({ title, label: "File it", body }, async (/** @type {{ file: File }} */ { file }) => {
      live.adopt(await write("POST", `${live.path}/monitor-documents`, file));
    });
  return button(title, ask, { class: "primary" });
}

/** @param {any} live */
function awaitedNotice(live) {
  const { id, control, status } = live.auction;
  const key = control.awaits_attestation ? "attestation" : control.lottery;
  const isStaff = ["auctioneer", "monitor"].includes(live.role);
  if (!AWAITED[key] || status === "cancelled" || !(isStaff || key === "awaiting_reveal")) return null;
  const { title, says, document, command } = AWAITED[key];
  const line = `clockfall ${command(id)} --monitor-key monitor.pem --key keys.json > ${document}.json`;
  return notice(
    "warn",
    title,
    says,
    live.role === "monitor" &&
      h(
        "p",
        "Download what this needs from Records, run it, and send the auctioneer the file: ",
        h("code", line),
      ),
    live.role === "auctioneer" &&
      h(
        "div.buttons",
        fileButton(live, document),
        key === "attestation" && button(WAIVER.label, () => take(live, "waive-attestation", WAIVER)),
      ),
  );
}

/** @param {any} live */
export function controlNotices(live) {
  if (!live.auction.control) return () => null;
  const approvals = live.role === "auctioneer" ? approvalsCard(() => null, live.auction.id) : null;
  live.listen(
    (/** @type {{ type: string }} */ { type }) => type.startsWith("approval_") && approvals?.refresh(),
  );
  return () => {
    const { attestation, attestation_waived: waived } = live.auction.control;
    return [
      approvals?.view(),
      awaitedNotice(live),
      attestation &&
        notice(
          "good",
          "The monitor has attested this result.",
          "Their signature is in the signed results, under Records.",
        ),
      waived &&
        notice("warn", "The auctioneers went on without the monitor's attestation.", `Reason: ${waived}`),
    ];
  };
}
