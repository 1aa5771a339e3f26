// Building the page. Strings become text, never markup.

/** @typedef {Node | string} Child */

/** @type {(id: string) => HTMLInputElement} */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {(tag: string, className: string, ...children: Child[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @type {(href: string, className: string, ...children: Child[]) => HTMLElement} */
const link = (href, className, ...children) => Object.assign(element("a", className, ...children), { href });

/** A list may be too long for the arguments of one call. @type {(parent: Element, children: Child[]) => void} */
function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

/** @type {(value: ?number | undefined) => string} */
const percent = (value) => (typeof value === "number" ? `${Math.round(value)}%` : "–");

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(event: MouseEvent, id: string) => number} */
function shareAcross(event, id) {
  const { left, width } = byId(id).getBoundingClientRect();
  return (event.clientX - left) / width;
}

