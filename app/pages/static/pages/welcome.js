// A one-time link: the person chooses a password, and is signed in.

import { write } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { form } from "../parts/form.js";
import { problemNotice } from "../parts/notice.js";
import { facts, onward, stopPage } from "../parts/page.js";
import { newPassword, newPasswordFields, roleOf } from "../people/parts.js";

export default async function welcomePage() {
  const secret = location.hash.slice(1);
  addEventListener("hashchange", () => location.reload());
  let person;
  try {
    person = await write("POST", "/invitations/check", { secret });
  } catch (problem) {
    if (problem.unsure) throw problem;
    const signIn = h(
      "p",
      "If you have set your password already, ",
      h("a", { href: "/sign-in" }, "sign in"),
      ".",
    );
    return stopPage("This link does not work", problemNotice(problem), signIn);
  }
  const accept = form(async (values) =>
    onward(await write("POST", "/invitations/accept", { secret, password: newPassword(values) })),
  );
  // So that a password manager files the password under the right name.
  const username = h("input", { hidden: true, autocomplete: "username", value: person.email });
  return () =>
    h(
      "div.page.narrow",
      h("h1", `Welcome, ${person.name}`),
      h(
        "div.card",
        facts([
          ["You sign in as", person.email],
          ["Role", roleOf(person)],
          person.company && ["Company", person.company],
        ]),
        accept("Set password and sign in", username, newPasswordFields()),
      ),
    );
}
