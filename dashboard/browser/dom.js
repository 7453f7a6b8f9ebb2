// Building elements. Text always goes in as text, so nothing from a user's file can become markup.

const SVG_TAGS = new Set(["svg", "path", "line", "text", "rect", "circle", "title"]);

/** An element: h("button.primary", { onclick, title: "Play" }, "Play"). */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  if (classes.length) node.classList.add(...classes.map((name) => `rl-${name}`));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** Give a node these children, keeping those that are unchanged, with their focus and selection. */
export function fill(node, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((child, index) => {
    const old = node.childNodes[index];
    if (!old) node.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (node.childNodes.length > wanted.length) node.lastChild.remove();
}

/** The options of a select, from values or from { value: title }. */
export function offer(select, options, chosen) {
  const entries = Array.isArray(options) ? options.map((value) => [value]) : Object.entries(options);
  fill(select, entries.map(([value, title]) => h("option", { value, title }, value || "unset")));
  select.value = chosen;
  return select;
}

/** The options of a select, from { value: text } or from pairs of them. */
export function options(select, choices, chosen) {
  fill(select, (Array.isArray(choices) ? choices : Object.entries(choices)).map(([value, text]) => h("option", { value: String(value) }, text)));
  select.value = chosen;
  return select;
}

/** Buttons of which one is pressed. `mark` says which. */
export function segments(names, choose) {
  const node = h("div.segments", {}, names.map((name, index) => h("button", { type: "button", onclick: () => choose(index) }, name)));
  node.mark = (chosen) => [...node.children].forEach((button, index) => (button.ariaPressed = String(index === chosen)));
  return node;
}

export function dialog(title, size, ...children) {
  const close = h("button", { type: "button", "aria-label": "Close", onclick: () => node.close() }, "×");
  const node = h(`dialog.${size}`, { "aria-label": title }, h("header.row", {}, h("h2", {}, title), close), children);
  return node;
}

/** Hand a file to the user. */
export function save(content, name) {
  const href = URL.createObjectURL(new Blob([content]));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const ICONS = {
  play: "M7 4v16l13-8z",
  pause: "M6 4h4v16H6zM14 4h4v16h-4z",
  step: "M5 5v14l10-7zM16 5h3v14h-3z",
  skip: "M2 5v14l8.5-7zM10.5 5v14L19 12zM19 5h3v14h-3z",
  reset: "M12 5V1L6.5 6 12 11V7.5a5.5 5.5 0 1 1-5.5 5.5H4a8 8 0 1 0 8-8z",
  fit: "M3 3h7v2.5H5.5V10H3zM14 3h7v7h-2.5V5.5H14zM3 14h2.5v4.5H10V21H3zM18.5 14H21v7h-7v-2.5h4.5z",
};

export const icon = (name) => h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": "true" }, h("path", { d: ICONS[name] }));

/** A name that opens the inspector. The page listens for clicks on all of them at once. */
export const who = (name) => h("button.who", { type: "button", "data-who": name }, name);

export function clock(minutes) {
  const whole = Math.floor(minutes + 1e-6);
  const two = (part) => String(part).padStart(2, "0");
  return `${whole < 0 ? "−" : ""}${two(Math.floor(Math.abs(whole) / 60))}:${two(Math.abs(whole) % 60)}`;
}

const FORMATS = [0, 1, 2].map((digits) => new Intl.NumberFormat("en-GB", { minimumFractionDigits: digits }));

export function figure(value, digits) {
  if (value == null) return "–";
  const rounded = Number(value.toFixed(digits)) + 0;
  return FORMATS[digits].format(rounded).replace("-", "−");
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const counted = (count, one, many = `${one}s`) => `${figure(count, 0)} ${count === 1 ? one : many}`;
export const stem = (name) => name.replace(/\.\w+$/, "");
export const SIDES = ["A", "B"];
