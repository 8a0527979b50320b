// CMUs and demand curves as people type or paste them, one to a line.

import { Problem } from "../parts/api.js";
import { plain } from "../parts/exact.js";

const STATUS = /^(price[ -])?(maker|taker)$/i;
const FIGURE = /^[\d.,]+$/;

export function eachLine(text, what, shape, read) {
  return text.split("\n").flatMap((line, index) => {
    if (/^[\s,]*$/.test(line)) return [];
    const found = read(line.trim());
    if (!found)
      throw new Problem({ detail: `${what}, line ${index + 1}: “${line.slice(0, 60)}” is not ${shape}.` });
    return [found];
  });
}

/** A cell in double quotes may hold the mark, as in CSV. */
function cellsOf(line, mark) {
  const cell = new RegExp(`(?:^|${mark})(?: *"((?:[^"]|"")*)" *(?=${mark}|$)|([^${mark}]*))`, "g");
  return [...line.matchAll(cell)].map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare);
}

function cmuIn(line) {
  const mark = line.includes("\t") ? "\t" : ",";
  const cells = cellsOf(line, mark);
  const at = cells.findIndex((cell, index) => index > 2 && STATUS.test(cell.trim()));
  if (at < 0) return null;
  const names = cells.slice(1, at - 1);
  const [mw, status, term, preMw, preStatus, ...rest] = cells.slice(at - 1).map((cell) => cell.trim());
  // A company's name may hold a comma, but "Alder, 1,200" must not become "Alder, 1" with 200 MW.
  if (names.length > 1 && (mark === "\t" || FIGURE.test(names.at(-1).trim()))) return null;
  if (rest.length || !/^\d{0,9}$/.test(term ?? "") || ((preMw || preStatus) && !STATUS.test(preStatus)))
    return null;
  const state = (figure, word) => ({ mw: plain(figure), price_maker: /maker/i.test(word) });
  const refurbishing = preStatus && { pre_refurbishment: state(preMw, preStatus) };
  return {
    cmu_id: cells[0].trim(),
    company: names.join(mark).trim(),
    ...state(mw, status),
    years: Number(term || 1),
    ...refurbishing,
  };
}

export const cmusIn = (text) =>
  eachLine(text, "CMUs", "an ID, a company, MW, maker or taker, and years", cmuIn);

export function curveIn(text) {
  return eachLine(text, "Demand curve", "MW and a price, such as 42500, 75.00", (line) => {
    const [whole, mw, price] = /^([\d.,]+?) *(?:\t|, |,(?=[^,]*$)) *£?([\d.]+)$/.exec(line) ?? [];
    return whole && { mw: plain(mw), price };
  });
}

export const curveText = (points) => points.map((point) => `${point?.mw}, ${point?.price}`).join("\n");
