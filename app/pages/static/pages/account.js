// A person's own account: authenticator, password, sessions and API tokens.

import { write } from "../parts/api.js";
import { showSecret } from "../parts/dialog.js";
import { focusOn, h } from "../parts/dom.js";
import { field, form } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { barred, card, columns, facts, nextAddress } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { credentialsTable, newPassword, newPasswordFields, ROLES, stateTag } from "../people/parts.js";

function authenticatorCard(me) {
  let drawn = null;
  const begin = form(async () => {
    drawn = await write("POST", "/me/totp-secrets");
    focusOn("[name=code]");
  });
  const confirm = form(async ({ code }) => {
    await write("PUT", "/me/totp", { secret: drawn.secret, code });
    Object.assign(me, { totp: true, totp_needed: false });
    if (location.search) location.replace(nextAddress());
  });
  function body() {
    if (me.totp && me.totp_needed) {
      return notice("warn", "Sign in again.", "This session began before your authenticator was set up.");
    }
    if (me.totp)
      return notice(
        "good",
        "Your authenticator is set up.",
        "If you lose it, ask the auctioneer for a reset.",
      );
    if (!drawn) {
      const needed = notice(
        "warn",
        "You need an authenticator for a live auction.",
        "A mock auction works without one.",
      );
      const about = h(
        "p",
        "An authenticator app on your phone gives a six-digit code each time that you sign in.",
      );
      return begin("Set up an authenticator", me.totp_needed && needed, about);
    }
    return confirm(
      "Confirm the code",
      h("p", "Scan this with your authenticator app, or type the key into it."),
      h("img.qr", { src: drawn.qr, alt: "A QR code that holds the key below", width: 200, height: 200 }),
      h("p", "Key: ", h("code", drawn.secret.match(/.{4}/g).join(" "))),
      field("Code from the app", "code", { inputmode: "numeric", autocomplete: "one-time-code" }),
    );
  }
  return () => card("Authenticator", body());
}

function passwordCard(onChanged) {
  let changed = false;
  const change = form(async (values, element) => {
    changed = false;
    await write("PUT", "/me/password", { current: values.current, new: newPassword(values) });
    changed = true;
    element.reset();
    onChanged();
  });
  const current = field("Current password", "current", {
    type: "password",
    autocomplete: "current-password",
  });
  const done = notice("good", "Your password is changed.", "Your other sessions have ended.");
  return () => card("Password", change("Change password", current, newPasswordFields(), changed && done));
}

function credentialsCard(credentials, me) {
  const table = credentialsTable({ path: "/me/credentials", onRevoked: () => credentials.refresh() });
  const create = form(async ({ label }, element) => {
    const { token } = await write("POST", "/me/tokens", { label });
    element.reset();
    credentials.refresh();
    showSecret(
      "Your new API token",
      "Token",
      token,
      "It can do all that you can in an auction. It is shown only this once.",
    );
  });
  const hint = me.totp_needed
    ? "Until you have an authenticator, a token works only in mocks."
    : "What will use it.";
  return () =>
    card(
      "Sessions and API tokens",
      credentials.show((found) => table.view(found.credentials)),
      create("Make an API token", field("Label for a new token", "label", { maxlength: 200, hint })),
    );
}

function detailsCard(me) {
  const colleague = (person) => h("div", person.name, " ", stateTag(person));
  return card(
    "Details",
    facts([
      ["Name", me.name],
      ["Email address", me.email],
      ["Role", ROLES[me.role]],
      me.company && ["Company", me.company],
      me.colleagues && ["Authorised Individuals", me.colleagues.map(colleague)],
    ]),
    me.warning && notice("warn", "", me.warning),
  );
}

export default function accountPage(me) {
  if (!me) return barred(me);
  const credentials = new Resource("/me/credentials");
  const [authenticator, password] = [authenticatorCard(me), passwordCard(() => credentials.refresh())];
  const tokens = credentialsCard(credentials, me);
  return () =>
    h(
      "div.page.stack",
      h("h1", "Your account"),
      columns([authenticator(), password()], [detailsCard(me), tokens()]),
    );
}
