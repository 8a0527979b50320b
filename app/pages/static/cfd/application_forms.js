// What an applicant can do besides bidding. Each is confirmed, and has a receipt.
// A `desk` is `{ live, applications, headers, call }`: a bidder's own, or the operator's during a call.

import { Problem, write } from "../parts/api.js";
import { confirmThen, openDialog } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { bound, choice, field } from "../parts/form.js";
import { dayAndTime } from "../parts/london.js";
import { receiptBody } from "./event_words.js";
import { particularsFields, particularsIn } from "./particulars.js";
import { blankPhase, phaseFields, phasesIn, typedPhases } from "./phase_fields.js";
import { called, currentPhases, labelsFor, potName, potsOf, technologyName } from "./words.js";

export const pathOf = (live, { id }) => `${live.path}/applications/${encodeURIComponent(id)}`;

/** `request(values)` gives the method, the path and the body. */
function receipted({ live, applications, headers }, question, request) {
  confirmThen(question, async (values) => {
    const [method, path, body] = request(values);
    const receipt = await write(method, path, body, headers).finally(() => applications.refresh());
    return () => openDialog("Receipt", (close) => receiptBody(live, receipt, close), { wide: true });
  });
}

function checkedPhases(typed) {
  const { phases, fault } = phasesIn(typed);
  if (fault) throw new Problem({ detail: fault });
  return phases;
}

/** Without `old`, it is a new application. */
export function apply(desk, old) {
  const { auction, path } = desk.live;
  const [chosen, typed] = [
    { technology: old?.technology ?? "", label: old?.labels[0] ?? "" },
    old ? typedPhases(old.phases) : [blankPhase()],
  ];
  const technologies = potsOf(auction).flatMap((pot) =>
    pot.technologies.map((id) => [id, `${technologyName(id)} (${potName(auction, pot.id)})`]),
  );
  const labels = () => labelsFor(auction, chosen.technology);
  const body = () => [
    h(
      "div.fields",
      field("Project name", "name", { initial: old?.name, required: !old, maxlength: 200 }),
      choice("Technology", "technology", [["", "Choose a technology"], ...technologies], {
        required: true,
        ...bound(chosen, "technology"),
      }),
    ),
    h(
      "div",
      labels().length > 0 &&
        choice("Label", "label", [["", "No label"], ...labels()], {
          hint: "It puts the project under that label's minimum or maximum. The auctioneer checks it.",
          key: chosen.technology,
          chosen: chosen.label,
          oninput: ({ target }) => (chosen.label = target.value),
        }),
    ),
    phaseFields(typed, { phased: auction.framework.phased_technologies.includes(chosen.technology) }),
    h(
      "p.hint",
      "The window is the target commissioning window. With no commissioning date, its start is taken.",
    ),
    particularsFields(old?.particulars),
  ];
  const title = old ? `Revise ${called(old)}` : "New application";
  receipted(desk, { title, label: "Submit the application", body, wide: true }, (values) => {
    const form = {
      name: values.name.trim() || null,
      technology: values.technology,
      labels: values.label ? [values.label] : [],
      phases: checkedPhases(typed),
      particulars: particularsIn(values),
      ...(old && { id: old.id, note: old.note, if_revision: old.revision }),
    };
    return ["POST", `${path}/applications`, { applications: [form] }];
  });
}

export function withdraw(desk, application) {
  const body = () =>
    h("p", "It leaves the round for good, with any bids, and cannot win a contract (Rule 13.1).");
  const question = {
    title: `Withdraw ${called(application)}?`,
    label: "Withdraw for good",
    tone: "danger",
    body,
  };
  receipted(desk, question, () => ["DELETE", pathOf(desk.live, application)]);
}

export function dispute(desk, application) {
  const [by, label, says] =
    application.standing === "not_qualified"
      ? ["review", "Ask for a review", "The auctioneer has ten working days to review the decision."]
      : [
          "appeal",
          "Give notice of appeal",
          "This records your appeal. You must also make it to the Authority.",
        ];
  const body = () => [
    h("p", `${says} Send this by ${dayAndTime(application.due_at)}.`),
    field("Grounds", "grounds", { tag: "textarea", rows: 5, maxlength: 4000 }),
  ];
  receipted(desk, { title: `${label}: ${called(application)}`, label, body }, ({ grounds }) => [
    "POST",
    `${pathOf(desk.live, application)}/${by}`,
    { grounds },
  ]);
}

export function varyDates(desk, application) {
  const typed = typedPhases(currentPhases(application));
  const body = () => [
    h(
      "p",
      "Give dates later than those in the application. Bids already made keep their own dates (Rule 20).",
    ),
    phaseFields(typed, { fixedCapacity: true }),
  ];
  const question = {
    title: `New target dates for ${called(application)}`,
    label: "Submit the dates",
    body,
    wide: true,
  };
  receipted(desk, question, () => [
    "PUT",
    `${pathOf(desk.live, application)}/target-dates`,
    { phases: checkedPhases(typed) },
  ]);
}
