// Building the page. Strings become text, never markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Replaces the children. A list may be too long for the arguments of one call.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat()) {
    if (child) parent.append(child);
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Partial<HTMLElementTagNameMap[Tag]>} properties A string is the class.
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  if (typeof properties !== "string") Object.assign(made, properties);
  else if (properties) made.className = properties;
  fill(made, ...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Child | Child[])[]} children
 * @returns {SVGElement}
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  fill(made, ...children);
  return made;
}

/**
 * Whether a key is meant for the page, and not for a field or for the browser.
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
export function isForPage(event) {
  const isInField =
    event.target instanceof Element && event.target.matches("input, textarea, select");
  return !(isInField || event.altKey || event.ctrlKey || event.metaKey || event.defaultPrevented);
}

/**
 * Handles these keys until the signal comes.
 * @param {Record<string, () => void>} actions
 * @param {AbortSignal} signal
 */
export function onKeys(actions, signal) {
  /** @param {KeyboardEvent} event */
  function handle(event) {
    const action = actions[event.key];
    if (!action || !isForPage(event)) return;
    event.preventDefault();
    action();
  }
  addEventListener("keydown", handle, { signal });
}

/**
 * A handler that ignores the second click of a double click. By then something else may be under
 * the pointer.
 * @param {() => void} action
 * @returns {(event: MouseEvent) => void}
 */
export function onFirstClick(action) {
  return (event) => {
    event.stopPropagation();
    // The space bar and Enter stay the page's after a click.
    if (event.detail > 0 && event.currentTarget instanceof HTMLElement) event.currentTarget.blur();
    if (event.detail <= 1) action();
  };
}

/** @type {(id: string, ariaLabel: string, options: [string, string][], chosen: string | null | undefined) => HTMLSelectElement} */
export function choice(id, ariaLabel, options, chosen) {
  const items = options.map(([value, text]) => new Option(text, value, false, value === chosen));
  return element("select", { id, ariaLabel }, items);
}
