// A card that shows only its first rows, until the user asks for all.

import { readAddress, writeAddress } from "../common/address.js";
import { element } from "../common/dom.js";
import { replaceAddress } from "../common/history.js";

/**
 * The address keeps the user's wish under `name`.
 * @param {HTMLElement | null} card
 * @param {{ rows: string, shown: number, name: string }} options `rows` is a selector.
 * @returns {HTMLElement | null}
 */
export function withMoreButton(card, { rows, shown, name }) {
  const later = [...(card?.querySelectorAll(rows) ?? [])].slice(shown);
  if (later.length === 0 || readAddress(location.hash).query.has(name)) return card;
  for (const row of later) row.toggleAttribute("hidden", true);
  const button = element("button", { id: `all-${name}`, className: "button" }, `All ${name}`);
  button.onclick = () => {
    for (const row of later) row.toggleAttribute("hidden", false);
    button.remove();
    const { path, query } = readAddress(location.hash);
    replaceAddress(writeAddress(path, { ...Object.fromEntries(query), [name]: "all" }));
  };
  card?.append(button);
  return card;
}
