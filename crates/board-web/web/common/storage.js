// What the browser keeps. It may refuse to keep anything, above all for a file.

/** @typedef {"localStorage" | "sessionStorage"} Store */

/**
 * @param {Store} store
 * @param {string} key
 * @returns {string | null}
 */
export function load(store, key) {
  try {
    return window[store].getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {Store} store
 * @param {string} key
 * @returns {unknown} It is `null` if nothing is kept, or no JSON.
 */
export function loadJson(store, key) {
  try {
    return JSON.parse(load(store, key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {Store} store
 * @param {string} key
 * @param {string} value
 * @returns {boolean} Whether it is kept.
 */
export function save(store, key, value) {
  try {
    window[store].setItem(key, value);
    return true;
  } catch {
    return false;
  }
}
