// London time, wherever the browser is.

import { Problem } from "./api.js";

const format = (options) => new Intl.DateTimeFormat("en-GB", { timeZone: "Europe/London", ...options });
const CLOCK = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" };
const TIME = format({ ...CLOCK, timeZoneName: "short" });
const DAY = format({ weekday: "short", day: "numeric", month: "short", year: "numeric" });
const DATE = format({ day: "numeric", month: "short", year: "numeric" });
const PARTS = format({ ...CLOCK, year: "numeric", month: "2-digit", day: "2-digit" });

export const time = (moment) => TIME.format(new Date(moment)).replace(" ", "\u00a0");
export const day = (moment) => DAY.format(new Date(moment)).replace(",", "");
/** A date with no time, as in "2027-04-01". */
export const date = (text) => DATE.format(new Date(`${text}T12:00:00Z`)).replaceAll(" ", "\u00a0");
export const dayAndTime = (moment) => `${day(moment)}, ${time(moment)}`;

/** To the millisecond, for receipts. */
export function exactTime(moment) {
  return time(moment).replace("\u00a0", `.${new Date(moment).toISOString().slice(20, 23)}\u00a0`);
}

/** As a datetime-local field holds it. */
export function toField(moment) {
  const part = Object.fromEntries(
    PARTS.formatToParts(new Date(moment)).map(({ type, value }) => [type, value]),
  );
  return `${part.year}-${part.month}-${part.day}T${part.hour}:${part.minute}:${part.second}`;
}

/** Of an hour that happens twice, the first is taken. */
export function fromField(text) {
  const local = text.length === 16 ? `${text}:00` : text;
  const moment = [`${local}+01:00`, `${local}+00:00`].find((m) => Date.parse(m) && toField(m) === local);
  if (!moment) throw new Problem({ detail: `There is no such time in London as ${text.replace("T", " ")}.` });
  return moment;
}
