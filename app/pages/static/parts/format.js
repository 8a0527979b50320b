// Figures as people read them, each with its unit.

function grouped(text) {
  const [whole, ...fraction] = String(text).split(".");
  return [whole.replace(/\B(?=(\d{3})+$)/g, ","), ...fraction].join(".").replace("-", "−");
}

export const number = grouped;
export const pounds = (text) => `£${grouped(text)}`.replace("£−", "−£");
export const megawatts = (text) => `${grouped(text)}\u00a0MW`;
/** Without the zeros that end a fraction. */
export const trimmed = (text) => (text.includes(".") ? text.replace(/\.?0*$/, "") : text);
export const count = (n, one, many = `${one}s`) => `${grouped(n)}\u00a0${n === 1 ? one : many}`;
export const years = (n) => count(n, "year");
export const sentence = (code) => code[0].toUpperCase() + code.slice(1).replace(/[_-]/g, " ");
const SPELLINGS = { Cfd: "CfD", T1: "T-1", Unit: "CMU" };
/** An event's name, as a heading. */
export const eventName = (type) =>
  sentence(type.split(".").at(-1)).replace(/^\w+/, (word) => SPELLINGS[word] ?? word);

const two = (n) => String(n).padStart(2, "0");

/** A countdown. It rounds down, so it never shows time that is not there. */
export function timeLeft(ms) {
  const s = Math.max(0, Math.floor(ms / 1000));
  const [days, hours, minutes] = [Math.floor(s / 86400), Math.floor(s / 3600) % 24, Math.floor(s / 60) % 60];
  // With units, or 17:50 would read as a time of day.
  if (days) return `${count(days, "day")} ${hours}h`;
  return hours ? `${hours}h ${two(minutes)}m` : `${minutes}m ${two(s % 60)}s`;
}

export function duration(seconds) {
  const [minutes, rest] = [Math.floor(seconds / 60), seconds % 60];
  return [minutes && count(minutes, "minute"), rest && count(rest, "second")].filter(Boolean).join(" ");
}
