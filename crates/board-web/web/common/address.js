// The part of the address after the `#`, such as `12/37?flip=yes`.

/** @typedef {{ path: string[], query: URLSearchParams }} Address */

/**
 * @param {string} hash
 * @returns {Address}
 */
export function readAddress(hash) {
  const [path = "", ...query] = hash.replace(/^#/, "").split("?");
  return { path: path.split("/").filter(Boolean), query: new URLSearchParams(query.join("?")) };
}

/**
 * @param {(string | number)[]} path
 * @param {Record<string, string>} query An empty value is left out.
 * @returns {string}
 */
export function writeAddress(path, query = {}) {
  const pairs = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value)));
  return `#${path.join("/")}${pairs && `?${pairs}`}`;
}
