// Money and capacity are decimal text, and BigInt where they must be compared or added. Never a float.

/** "52.1" with two places is 5210n. */
export function scaled(text, places) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(places, "0"));
}

export function decimal(value, places) {
  const digits = (value < 0n ? -value : value).toString().padStart(places + 1, "0");
  return `${value < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

export const pence = (text) => scaled(text, 2);
export const kilowatts = (text) => scaled(text, 3);

export function totalMw(rows, mwOf = (row) => row.mw) {
  return decimal(
    rows.reduce((sum, row) => sum + kilowatts(mwOf(row)), 0n),
    3,
  );
}

/** What someone typed as a figure: `{ text }` with that many places, or `{ tooFine }`. Nothing is rounded. */
export function typedDecimal(typed, places) {
  const [, whole, fraction = ""] =
    /^(\d{0,12})(?:\.(\d*?)0*)?$/.exec(typed.trim().replace(/^£\s*/, "")) ?? [];
  if (whole === undefined || !/\d/.test(typed)) return { tooFine: false };
  if (fraction.length > places) return { tooFine: true };
  return { text: decimal(scaled(`${whole || "0"}.${fraction}`, places), places) };
}

/** A comma before one or two digits is a decimal comma. Before three it could mark thousands, and is left. */
export const withPoint = (price) => price.replace(/^([£\s\d]+),(\d\d?\s*)$/, "$1.$2");

/** A capacity price: `{ price: "52.10" }`, or `{ fault }`. A pasted cell may show its unit. */
export function typedPrice(typed) {
  const { text, tooFine } = typedDecimal(withPoint(typed.replace(/\/\s*kW(\s*\/\s*(yr|year))?\s*$/i, "")), 2);
  if (text) return { price: text };
  return { fault: tooFine ? "Give the price in whole pence." : "Give a price in pounds, such as 52.10." };
}

/** Commas go only where they mark thousands. Any other is left for the server to refuse. */
export const plain = (figure) =>
  /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(figure) ? figure.replaceAll(",", "") : figure;
