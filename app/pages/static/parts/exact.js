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

/** What someone typed as a price: `{ price: "52.10" }`, or `{ fault }`. Nothing is rounded or guessed. */
export function typedPrice(typed) {
  const text = typed.trim().replace(/^£\s*/, "");
  if (/^\d*\.\d{3,}$/.test(text) && !/\.\d\d0+$/.test(text))
    return { fault: "Give the price in whole pence." };
  const match = /^(\d{1,12})?(?:\.(\d{0,2})0*)?$/.exec(text);
  if (!match || !/\d/.test(text)) return { fault: "Give a price in pounds, such as 52.10." };
  return { price: decimal(pence(`${match[1] ?? "0"}.${match[2] ?? ""}`), 2) };
}
