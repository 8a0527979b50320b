// Tabs. The address remembers which is open, and a hidden tab keeps what was typed into it.

import { focusOn, h, redraw } from "./dom.js";

/**
 * Each tab is `{ id, label, make, badge, eager }`. `make(given)` returns its view, and is called when the tab
 * is first opened, or at once if it is `eager`. `badge(given)` may return a short text.
 */
export function tabs(list, given) {
  const views = new Map(list.filter((tab) => tab.eager).map((tab) => [tab, tab.make(given)]));
  if (list.length === 1) return views.get(list[0]) ?? list[0].make(given);
  const named = () => list.find(({ id }) => `#${id}` === location.hash);
  let current = named() ?? list[0];
  addEventListener("hashchange", () => {
    current = named() ?? current;
    redraw();
  });

  function open(tab) {
    current = tab;
    history.replaceState(null, "", `#${tab.id}`);
    focusOn(`#tab-${tab.id}`);
  }

  function onkeydown(event) {
    const at = list.indexOf(current);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % list.length, Home: 0, End: -1 }[event.key];
    if (to === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    open(list.at(to));
  }

  function handle(tab) {
    const [on, badge] = [tab === current, tab.badge?.(given)];
    const props = {
      id: `tab-${tab.id}`,
      role: "tab",
      tabindex: on ? 0 : -1,
      onclick: () => open(tab),
      onkeydown,
    };
    const states = { "aria-selected": String(on), "aria-controls": `panel-${tab.id}` };
    return h("button", { ...props, ...states }, tab.label, badge ? [" ", h("span.badge", badge)] : null);
  }

  function panel(tab) {
    const on = tab === current;
    const props = { id: `panel-${tab.id}`, role: "tabpanel", "aria-labelledby": `tab-${tab.id}` };
    return h("div.stack", { ...props, hidden: !on, frozen: !on }, on && views.get(tab)());
  }

  return () => {
    if (!views.has(current)) views.set(current, current.make(given));
    const panels = list.map(panel); // First, since showing a tab may clear its badge.
    return [h("div.tabs", { role: "tablist", "aria-label": "Sections" }, list.map(handle)), panels];
  };
}
