// A person's own account: second factors, password, colleagues, sessions and API tokens.

import { write } from "../parts/api.js";
import { showSecret } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { field, form } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { barred, card, columns, facts } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { colleaguesCard } from "../people/colleagues.js";
import { ownChangesCard } from "../people/own_changes.js";
import { credentialsTable, newPassword, newPasswordFields, roleOf } from "../people/parts.js";
import { secondFactorCards } from "../people/second_factors.js";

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
  const hint = () =>
    me.totp_needed ? "Until you have an authenticator, a token works only in mocks." : "What will use it.";
  return () =>
    card(
      "Sessions and API tokens",
      credentials.show((found) => table.view(found.credentials)),
      create("Make an API token", field("Label for a new token", "label", { maxlength: 200, hint: hint() })),
    );
}

function detailsCard(me) {
  return card(
    "Details",
    facts([
      ["Name", me.name],
      ["Email address", me.email],
      ["Role", roleOf(me)],
      me.company && [me.members.length ? "Bidding group" : "Company", me.company],
      me.members?.length > 0 && ["Its companies", me.members.map((name) => h("div", name))],
    ]),
  );
}

export default function accountPage(me) {
  if (!me) return barred(me);
  const credentials = new Resource("/me/credentials");
  const [authenticator, password] = [secondFactorCards(me), passwordCard(() => credentials.refresh())];
  const tokens = credentialsCard(credentials, me);
  const colleagues = me.colleagues && colleaguesCard(me);
  const history = me.company ? ownChangesCard() : null;
  return () =>
    h(
      "div.page.stack",
      h("h1", "Your account"),
      columns([authenticator(), password()], [detailsCard(me), colleagues?.(), tokens(), history?.()]),
    );
}
