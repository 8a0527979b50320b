// Signing in: the password, and then the authenticator's code if the account has one.

import { write } from "../parts/api.js";
import { focusOn, h } from "../parts/dom.js";
import { field, form } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { nextAddress, onward } from "../parts/page.js";

export default function signInPage(me) {
  let needsCode = false;
  const signIn = form(async (values) => {
    try {
      onward(await write("POST", "/session", values));
    } catch (problem) {
      if (problem.code !== "code_needed") throw problem;
      needsCode = true;
      focusOn("[name=code]");
    }
  });
  const code = {
    hint: "The six digits that your app shows now.",
    inputmode: "numeric",
    autocomplete: "one-time-code",
  };
  return () =>
    h(
      "div.page.narrow",
      h("h1", "Sign in"),
      me &&
        notice("info", "", `You are signed in as ${me.name}. `, h("a", { href: nextAddress() }, "Carry on")),
      h(
        "div.card",
        signIn(
          "Sign in",
          field("Email address", "email", {
            inputmode: "email",
            autocomplete: "username",
            autocapitalize: "none",
          }),
          field("Password", "password", { type: "password", autocomplete: "current-password" }),
          needsCode && field("Authenticator code", "code", code),
        ),
      ),
      h(
        "p.muted",
        "No account, or lost your password or authenticator? The auctioneer can give you a new link.",
      ),
    );
}
