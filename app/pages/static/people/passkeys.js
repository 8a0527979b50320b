// Asking the browser for a passkey. The server's options and the browser's answers carry bytes as base64url.

import { Problem, write } from "../parts/api.js";

/** @param {string} text */
const bytesIn = (text) =>
  Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));

/** @param {ArrayBuffer} bytes */
const textOf = (bytes) =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

/** @param {{ id: string }[]} [listed] */
const descriptors = (listed = []) => listed.map((each) => ({ ...each, id: bytesIn(each.id) }));

/** Why passkeys cannot be used at this address, if they cannot. */
export function passkeyObstacle() {
  if (/^[\d.]+$|^\[/.test(location.hostname))
    return "A passkey needs the site's name in the address, such as localhost, and not its number.";
  return "PublicKeyCredential" in window ? null : "This browser cannot use a passkey here. It needs HTTPS.";
}

/**
 * @param {() => Promise<any>} ask
 * @param {string[]} parts
 */
async function answerOf(ask, parts) {
  let made;
  try {
    made = await ask();
  } catch (error) {
    const isRepeat = error instanceof DOMException && error.name === "InvalidStateError";
    const detail = isRepeat ? "This device has your passkey already." : "No passkey was given. Try again.";
    throw new Problem({ detail });
  }
  const response = Object.fromEntries(parts.map((part) => [part, textOf(made.response[part])]));
  return { id: made.id, rawId: textOf(made.rawId), type: made.type, response };
}

export async function newPasskey() {
  const { options } = await write("POST", "/me/passkey-options");
  const publicKey = {
    ...options,
    challenge: bytesIn(options.challenge),
    user: { ...options.user, id: bytesIn(options.user.id) },
    excludeCredentials: descriptors(options.excludeCredentials),
  };
  return answerOf(() => navigator.credentials.create({ publicKey }), ["clientDataJSON", "attestationObject"]);
}

/** @param {{ email: string, password: string }} person */
export async function usePasskey(person) {
  const { options } = await write("POST", "/session/passkey-options", person);
  const publicKey = {
    ...options,
    challenge: bytesIn(options.challenge),
    allowCredentials: descriptors(options.allowCredentials),
  };
  const parts = ["clientDataJSON", "authenticatorData", "signature"];
  return answerOf(() => navigator.credentials.get({ publicKey }), parts);
}
