// What the browser keeps of the board. A tab has its own, and a new tab begins with the latest work.

import { loadJson, save } from "../common/storage.js";

/** @import { Work } from "../data.d.ts" */
/** @import { Snapshot } from "./work.js" */
/** @typedef {{ work: Work, earlier: Snapshot[], isEngineOn: boolean, secret: string }} Kept */

/** The number is the version of `Kept`. */
const KEY = "rookery.board.1";

/** @returns {Partial<Kept>} */
export function loadKept() {
  return loadJson("sessionStorage", KEY) ?? loadJson("localStorage", KEY) ?? {};
}

/** @param {Kept} kept */
export function keep(kept) {
  if (!save("sessionStorage", KEY, JSON.stringify(kept))) {
    save("sessionStorage", KEY, JSON.stringify({ ...kept, earlier: [] }));
  }
  save("localStorage", KEY, JSON.stringify({ work: kept.work }));
}
