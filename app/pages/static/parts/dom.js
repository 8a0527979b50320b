// A view is a function that describes elements. Drawing it changes only what differs, so a live update
// leaves the focus and half-typed text alone. Text is only ever set as text.

const SVG = "http://www.w3.org/2000/svg";
// These belong to the person at the keyboard unless a view gives them. `initial` is a starting value.
const PROPERTIES = new Set(["value", "checked", "indeterminate"]);
const NOT_ATTRIBUTES = new Set(["key", "frozen"]);
const drawn = new WeakMap();
const mounted = new Map();

class Sketch {
  constructor(tag, props, children) {
    Object.assign(this, { tag, props, children });
  }
}

/** `h("p.hint", { id: "a" }, "Text", [more], condition && h("b"))`. The attributes are optional. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const props = children[0]?.constructor === Object ? { ...children.shift() } : {};
  props.class = [...classes, props.class].filter(Boolean).join(" ") || null;
  return new Sketch(tag, props, children);
}

/** A child is known by its key, or else by its place. One that is left out keeps its place. */
function* named(child, place) {
  if (Array.isArray(child)) {
    for (const [index, item] of child.entries()) yield* named(item, `${place}.${index}`);
  } else if (child instanceof Sketch) {
    yield [`${child.tag} ${child.props.key == null ? place : `=${child.props.key}`}`, child];
  } else if (child instanceof Node) {
    yield [place, child];
  } else if (child != null && child !== false && child !== "") {
    yield [place, String(child)];
  }
}

function setAttribute(element, name, value) {
  if (name.startsWith("on")) {
    element[name] = value ? (event) => void Promise.resolve(value(event)).finally(redraw) : null;
  } else if (name === "initial") {
    element[element.type === "checkbox" ? "defaultChecked" : "defaultValue"] = value ?? "";
  } else if (value == null || value === false) {
    element.removeAttribute(name);
  } else {
    element.setAttribute(name, value === true ? "" : value);
  }
}

function update(element, { props, children }, before = {}) {
  for (const name of Object.keys({ ...before, ...props })) {
    const plain = !PROPERTIES.has(name) && !NOT_ATTRIBUTES.has(name);
    if (plain && props[name] !== before[name]) setAttribute(element, name, props[name]);
  }
  if (!props.frozen && element.localName !== "textarea") draw(element, children);
  for (const name of PROPERTIES) {
    if (props[name] !== undefined && element[name] !== props[name]) element[name] = props[name];
  }
}

function nodeFor(parent, name, child, old) {
  if (child instanceof Node) return child;
  if (typeof child === "string") {
    const text = old ?? document.createTextNode(child);
    if (text.data !== child) text.data = child;
    drawn.set(text, { name });
    return text;
  }
  const isSvg = child.tag === "svg" || parent.namespaceURI === SVG;
  const element =
    old ?? (isSvg ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag));
  update(element, child, drawn.get(element)?.props);
  drawn.set(element, { name, props: child.props });
  return element;
}

function draw(parent, children) {
  const old = new Map([...parent.childNodes].map((node) => [drawn.get(node)?.name, node]));
  const nodes = [...named(children, "")].map(([name, child]) => {
    const node = nodeFor(parent, name, child, old.get(name));
    old.delete(name);
    return node;
  });
  const wanted = new Set(nodes);
  for (const node of [...parent.childNodes]) if (!wanted.has(node)) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    // An element that is moved loses the focus, so its neighbours move instead.
    if (node.parentNode === parent && node.contains(document.activeElement)) {
      while (next !== node) {
        next = next.nextSibling;
        next.previousSibling.remove();
      }
    }
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** Keeps `parent` showing `view()` for as long as it is in the page. Returns a way to draw it alone. */
export function mount(parent, view) {
  const drawIt = () => draw(parent, [view()]);
  mounted.set(parent, drawIt);
  drawIt();
  return drawIt;
}

/** Draws everything now. It follows each event handler by itself. */
export function redraw() {
  for (const [parent, drawIt] of mounted) {
    if (parent.isConnected) drawIt();
    else mounted.delete(parent);
  }
}

let soon = null;

/** For news from the server, which can come by the thousand. */
export function redrawSoon() {
  soon ??= setTimeout(() => {
    soon = null;
    redraw();
  }, 30);
}

/** An element that also redraws itself as time passes. Make it once, and put it into a view. */
export function ticking(tag, className, view) {
  const element = Object.assign(document.createElement(tag), { className });
  const drawIt = () => draw(element, [view()]);
  setInterval(() => element.isConnected && drawIt(), 200);
  return () => {
    drawIt();
    return element;
  };
}

/** Draws, then puts the focus on what `selector` finds. Only ever in answer to the person's own action. */
export function focusOn(selector, within = document) {
  redraw();
  within.querySelector(selector)?.focus();
}
