// The support telephone number, and what has become of the emails.

import { write } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { field, form } from "../parts/form.js";
import { count, number } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";

/** @typedef {{ id: string, address: string, subject: string, failure: string, due_at: string | null }} Failure */

/** @param {boolean} mayWrite */
function supportCard(mayWrite) {
  const support = new Resource("/support");
  let isSaved = false;
  const set = form(async (/** @type {{ telephone: string }} */ { telephone }) => {
    isSaved = false;
    await write("PUT", "/support", { telephone: telephone.trim() || null });
    isSaved = true;
  });
  const hint = "It is on the code sheet, the sign-in page, the emails, and the notice of a lost connection.";
  /** @param {{ telephone: string | null }} found */
  const body = ({ telephone }) =>
    mayWrite
      ? set(
          "Save the number",
          field("Support telephone number", "telephone", {
            type: "tel",
            required: false,
            initial: telephone,
            hint,
          }),
          isSaved && notice("good", "Saved."),
        )
      : h("p", telephone ?? "None is set.");
  return () => card("Support telephone", support.show(body));
}

/** @param {{ mail: Resource, mayWrite: boolean }} directory */
export function contactTab({ mail, mayWrite }) {
  const support = supportCard(mayWrite);
  const retry = form(() => write("POST", "/mail/failures/retry").then(() => mail.refresh()));
  const dismiss = form(() => write("DELETE", "/mail/failures").then(() => mail.refresh()));
  /** @param {Failure} failure */
  const next = ({ due_at: dueAt }) => (dueAt ? dayAndTime(dueAt) : tag("Given up", "bad"));
  const table = new Table({
    label: "Emails that have failed",
    key: (/** @type {Failure} */ { id }) => id,
    cards: true,
    pageSize: 10,
    columns: [
      {
        title: "To",
        name: "whole words",
        cell: (/** @type {Failure} */ row) => [row.address, h("small", row.subject)],
      },
      { title: "Cause", name: "whole words", cell: (/** @type {Failure} */ { failure }) => failure },
      { title: "Next try", name: "double", cell: next },
    ],
  });
  /** @param {{ configured: boolean, sent: number, waiting: number, failed: number, failures: Failure[] }} found */
  const body = ({ configured, sent, waiting, failed, failures }) => [
    configured
      ? facts(
          [
            ["Sent", number(sent)],
            ["Waiting", number(waiting)],
            ["Failed", number(failed)],
          ],
          "large",
        )
      : h(
          "p",
          "No mail server is set up, so you hand out links yourself. The operator can set CLOCKFALL_SMTP_URL.",
        ),
    failed > 0 && [
      notice(
        "warn",
        `${count(failed, "email")} could not be sent.`,
        "Correct a wrong address on the People tab.",
      ),
      table.view(failures),
      mayWrite &&
        h(
          "div.buttons",
          retry("Try them all again"),
          failures.some((each) => !each.due_at) && dismiss({ label: "Forget those given up", tone: "plain" }),
        ),
    ],
  ];
  return () => [card("Email", mail.show(body)), support()];
}
