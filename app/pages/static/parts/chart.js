// A chart in SVG. Places are percentages, so it fits any width and its text keeps its size.
// Floats are used here to place ink. No figure that is shown comes from one, apart from the axes' ticks.

import { h } from "./dom.js";

function ticks(range, most) {
  const [low, high] = range.toSorted((a, b) => a - b);
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** A range that holds all the values, with some room on each side, and nothing below zero. */
export function around(values, room = 0.1) {
  const numbers = values.map(Number);
  const [low, high] = [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
  const margin = (high - low || high || 1) * room;
  return [Math.max(0, low - margin), high + margin];
}

/**
 * `x` and `y` are `{ range, title }`, and a range may fall. A shape is `{ style, points, name }`, where a style that begins with
 * "area" is filled; those with a name are in the legend. A mark is `{ at, label, side }`.
 */
export function chart({ description, x, y, shapes, marks = [] }) {
  const share = (value, [low, high]) => (100 * (Number(value) - low)) / (high - low);
  const across = (value) => share(value, x.range).toFixed(3);
  const down = (value) => (100 - share(value, y.range)).toFixed(3);
  const tickText = (value) => value.toLocaleString("en-GB", { maximumFractionDigits: 3 });
  const drawn = shapes.filter(Boolean);

  const shape = ({ style, points }) =>
    h(style.startsWith("area") ? "polygon" : "polyline", {
      class: style,
      points: points.map(([a, b]) => `${across(a)},${down(b)}`).join(" "),
    });
  const mark = ({ at: [a, b], label, side = "above right" }) => {
    const [cx, cy, left] = [`${across(a)}%`, `${down(b)}%`, side.includes("left")];
    const place = {
      dx: left ? -9 : 9,
      dy: side.includes("below") ? 18 : -9,
      "text-anchor": left ? "end" : "start",
    };
    return [h("circle", { cx, cy, r: 4.5 }), h("text.mark", { x: cx, y: cy, ...place }, label)];
  };
  const plot = h(
    "svg.plot",
    { role: "img", "aria-label": description },
    ticks(y.range, y.ticks ?? 8).map((value) => [
      h("line.grid", { x1: 0, x2: "100%", y1: `${down(value)}%`, y2: `${down(value)}%` }),
      h("text", { x: -8, y: `${down(value)}%`, dy: 4, "text-anchor": "end" }, tickText(value)),
    ]),
    ticks(x.range, 5).map((value) =>
      h("text", { x: `${across(value)}%`, y: "100%", dy: 18, "text-anchor": "middle" }, tickText(value)),
    ),
    h("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, drawn.map(shape)),
    h("line.axis", { x1: 0, x2: "100%", y1: "100%", y2: "100%" }),
    marks.filter(Boolean).map(mark),
  );
  const legend = drawn
    .filter(({ name }) => name)
    .map(({ style, name }) => h("li", h("i", { class: style }), name));
  return h(
    "figure.chart",
    h("div.axis-title", y.title),
    h("div.plot-room", plot),
    x.title && h("div.axis-title.across", x.title),
    legend.length > 0 && h("ul.legend", legend),
  );
}
