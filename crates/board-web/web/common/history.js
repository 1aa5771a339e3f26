// The browser's history: each entry keeps its address and its scroll position.

import { readAddress } from "./address.js";
import { load, loadJson, save } from "./storage.js";

/** @import { Address } from "./address.js" */

/** Safari allows only 100 changes in ten seconds, and a key that is held makes more. */
const PROMPT_CHANGES = 50;
const PERIOD_MS = 10_000;
const SLOW_CHANGE_MS = 250;
const LAST_HASH_KEY = "rookery.address";
const SCROLL_KEY = "rookery.scroll";
const KEPT_SCROLL_POSITIONS = 100;

/** @type {number[]} */
let changeTimes = [];
/** @type {string | null} */
let unwrittenHash = null;

/** Shows a new place on the same screen, without a new entry. @param {string} hash */
export function replaceAddress(hash) {
  const isWaiting = unwrittenHash !== null;
  unwrittenHash = hash;
  changeTimes = changeTimes.filter((time) => time > performance.now() - PERIOD_MS);
  if (changeTimes.length < PROMPT_CHANGES) writeHash();
  else if (!isWaiting) setTimeout(writeHash, SLOW_CHANGE_MS);
}

/** Call this once, before the address is read. A change that was still waiting survives a reload. */
export function restoreAddress() {
  const [{ type } = {}] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  const last = load("sessionStorage", LAST_HASH_KEY);
  if (type === "reload" && last) replaceEntry(history.state, last);
  addEventListener("pagehide", () =>
    save("sessionStorage", LAST_HASH_KEY, unwrittenHash ?? location.hash),
  );
}

function writeHash() {
  if (unwrittenHash !== null && unwrittenHash !== location.hash) {
    changeTimes.push(performance.now());
    replaceEntry(history.state, unwrittenHash);
  }
  unwrittenHash = null;
}

/** @type {(state: unknown, hash: string) => void} */
function replaceEntry(state, hash) {
  try {
    history.replaceState(state, "", hash || undefined);
  } catch {
    // A preview in a mail program has no history, and the page works without one.
  }
}

/** @returns {string} The name of the current entry, which gets one if it has none. */
function entryName() {
  if (typeof history.state === "string") return history.state;
  const name = Math.random().toString(36).slice(2);
  replaceEntry(name, location.hash);
  return name;
}

/**
 * Calls `show` now and after every navigation. The signal comes with the next one.
 * @param {(address: Address, signal: AbortSignal) => Promise<void>} show
 */
export function followHistory(show) {
  /** @type {Map<string, unknown>} */
  const scrollPositions = new Map(Object.entries(loadJson("sessionStorage", SCROLL_KEY) ?? {}));
  /** @type {string | null} */
  let shownEntry = null;
  let visit = new AbortController();

  function noteScrollPosition() {
    if (shownEntry === null) return;
    scrollPositions.delete(shownEntry);
    scrollPositions.set(shownEntry, scrollY);
  }

  async function arrive() {
    noteScrollPosition();
    [shownEntry, unwrittenHash] = [null, null];
    visit.abort();
    visit = new AbortController();
    const [entry, { signal }] = [entryName(), visit];
    await show(readAddress(location.hash), signal);
    if (signal.aborted) return;
    shownEntry = entry;
    scrollTo(0, Number(scrollPositions.get(entry) ?? 0));
  }

  restoreAddress();
  // The browser would scroll before the screen is there.
  history.scrollRestoration = "manual";
  addEventListener("popstate", arrive);
  // The user's click may leave this entry. One that stands for a key does not.
  addEventListener("click", (event) => event.isTrusted && writeHash(), { capture: true });
  addEventListener("pagehide", () => {
    noteScrollPosition();
    const latest = [...scrollPositions].slice(-KEPT_SCROLL_POSITIONS);
    save("sessionStorage", SCROLL_KEY, JSON.stringify(Object.fromEntries(latest)));
  });
  arrive();
}
