// Signing in: the password, and then a second factor if the account has one.

import { write } from "../parts/api.js";
import { focusOn, h } from "../parts/dom.js";
import { field, form } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { nextAddress, onward } from "../parts/page.js";
import { supportLine } from "../parts/support.js";
import { passkeyObstacle, usePasskey } from "../people/passkeys.js";

export default function signInPage(me) {
  let [needsCode, hasPasskey] = [false, false];
  const signIn = form(async ({ email, password, code }) => {
    try {
      const factor = hasPasskey && !code ? { passkey: await usePasskey({ email, password }) } : { code };
      onward(await write("POST", "/session", { email, password, ...factor }));
    } catch (problem) {
      if (problem.code !== "code_needed") throw problem;
      [needsCode, hasPasskey] = [true, /passkey/.test(problem.detail) && !passkeyObstacle()];
      focusOn("[name=code]");
    }
  });
  const code = {
    hint: "The six digits that your app shows now, or one of your recovery codes.",
    autocapitalize: "none",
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
          hasPasskey && notice("info", "", "To use your passkey, leave the code empty and sign in."),
          needsCode && field("Authenticator code", "code", { ...code, required: !hasPasskey }),
        ),
      ),
      h(
        "p.muted",
        "Lost your authenticator? Give a recovery code in its place. For anything else, ask the auctioneer.",
        supportLine(),
      ),
    );
}
