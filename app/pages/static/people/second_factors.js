// A person's passkeys, authenticator app and recovery codes.

import { read, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { save } from "../parts/download.js";
import { focusOn, h } from "../parts/dom.js";
import { button, field, form } from "../parts/form.js";
import { count } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, guardUnsent, nextAddress } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { newPasskey, passkeyObstacle } from "./passkeys.js";

/** @typedef {Record<string, string>} Values */
/** @typedef {{ id: string, label: string, created_at: string }} Passkey */
/** @typedef {{ totp: boolean, passkeys: Passkey[], recovery_codes_left: number }} Factors */

const passwordField = () =>
  field("Your password", "password", { type: "password", autocomplete: "current-password" });

/** @param {any} me */
export function secondFactorCards(me) {
  const factors = new Resource("/me/second-factors");
  /** @type {{ secret: string, qr: string } | null} */
  let drawn = null;
  /** @type {string[] | null} */
  let codes = null;
  let areCodesKept = false;
  guardUnsent(() => codes !== null && !areCodesKept);
  const hasAny = () => factors.value.totp || factors.value.passkeys.length > 0;

  /** @param {string} [password] */
  async function makeCodes(password) {
    [codes, areCodesKept] = [(await write("POST", "/me/recovery-codes", { password })).codes, false];
    await factors.refresh();
  }

  async function enrolled() {
    const [latest] = await Promise.all([read("/me"), factors.refresh()]);
    drawn = null;
    Object.assign(me, latest);
    if (!factors.value.recovery_codes_left) await makeCodes();
  }

  /**
   * @param {string} title
   * @param {string} says
   * @param {(password: string) => Promise<unknown>} work
   */
  const guarded = (title, says, work) => () =>
    confirmThen(
      { title, body: () => [h("p", says), passwordField()] },
      async (/** @type {Values} */ values) => {
        await work(values.password);
        await factors.refresh();
      },
    );

  const addPasskey = form(
    async (/** @type {Values} */ { label, password }, /** @type {HTMLFormElement} */ element) => {
      await write("POST", "/me/passkeys", { label, password, passkey: await newPasskey() });
      element.reset();
      await enrolled();
    },
  );
  const drawSecret = form(async () => {
    drawn = await write("POST", "/me/totp-secrets");
    focusOn("[name=code]");
  });
  const confirmCode = form(async (/** @type {Values} */ { code, password }) => {
    await write("PUT", "/me/totp", { secret: drawn?.secret, code, password });
    await enrolled();
  });

  /** @param {Passkey} passkey */
  function passkeyLine({ id, label, created_at: madeAt }) {
    const remove = guarded("Remove this passkey", `“${label}” will no longer sign you in.`, (password) =>
      write("POST", `/me/passkeys/${id}/removal`, { password }),
    );
    const control = button("Remove", remove, { class: "link", "aria-label": `Remove ${label}` });
    return h("p.prose", { key: id }, h("strong", label), `, made ${dayAndTime(madeAt)} `, control);
  }

  /** @param {Factors} found */
  function passkeysCard(found) {
    const obstacle = passkeyObstacle();
    return card(
      "Passkeys",
      h(
        "p",
        "A passkey on your computer, phone or security key confirms each sign-in, with no code to type.",
      ),
      found.passkeys.map(passkeyLine),
      obstacle
        ? h("p.muted", obstacle)
        : addPasskey(
            "Add a passkey",
            field("Name for the passkey", "label", { initial: "This device", maxlength: 200 }),
            hasAny() && passwordField(),
          ),
    );
  }

  /** @param {Factors} found */
  function authenticator(found) {
    if (drawn) {
      return confirmCode(
        "Confirm the code",
        h("p", "Scan this with your authenticator app, or type the key into it."),
        h("img.qr", { src: drawn.qr, alt: "A QR code that holds the key below", width: 200, height: 200 }),
        h("p", "Key: ", h("code", drawn.secret.match(/.{4}/g)?.join(" "))),
        field("Code from the app", "code", { inputmode: "numeric", autocomplete: "one-time-code" }),
        hasAny() && passwordField(),
      );
    }
    if (!found.totp) {
      const about = "An authenticator app on your phone gives a six-digit code each time that you sign in.";
      return drawSecret("Set up an authenticator", h("p", about));
    }
    const remove = guarded("Remove the authenticator", "Its codes will no longer sign you in.", (password) =>
      write("POST", "/me/totp/removal", { password }),
    );
    return drawSecret(
      {
        label: "Replace it",
        tone: "plain",
        beside: found.passkeys.length > 0 && button("Remove it", remove),
      },
      notice("good", "Your authenticator is set up.", "If you lose it, sign in with a recovery code."),
    );
  }

  /** @param {string[]} made */
  function newCodes(made) {
    function download() {
      save(
        new File([`Clockfall recovery codes for ${me.email}\n\n${made.join("\n")}\n`], "recovery-codes.txt"),
      );
      areCodesKept = true;
    }
    function done() {
      codes = null;
      if (location.search) location.replace(nextAddress());
    }
    return card(
      "Your recovery codes",
      notice(
        "warn",
        "Keep these now.",
        "Each signs you in once if you lose your device. They are not shown again.",
      ),
      h(
        "ul.recovery-codes",
        made.map((code) => h("li.code", code)),
      ),
      h(
        "div.buttons",
        button("Download them", download),
        button("I have kept them", done, { class: "primary" }),
      ),
    );
  }

  /** @param {Factors} found */
  const codesCard = ({ recovery_codes_left: left }) =>
    card(
      "Recovery codes",
      left ? h("p", `You have ${count(left, "unused code")}.`) : notice("warn", "You have no recovery code."),
      h(
        "div.buttons",
        button("Make new codes", guarded("Make new codes", "The old ones stop working.", makeCodes)),
      ),
    );

  /** @param {Factors} found */
  function cards(found) {
    if (me.totp_needed && hasAny())
      return notice("warn", "Sign in again.", "This session began before your authenticator was set up.");
    const needed = "Set up either a passkey or an app. A mock auction works without one.";
    return [
      me.totp_needed && notice("warn", "You need an authenticator for a real auction.", needed),
      codes && newCodes(codes),
      passkeysCard(found),
      card("Authenticator", authenticator(found)),
      !codes && hasAny() && codesCard(found),
    ];
  }
  return () => factors.show(cards);
}
