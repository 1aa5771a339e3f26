// Searching text as people type it: in any case, without accents, and with any apostrophe.

/** @type {Record<string, string>} Letters that have no accent to take off. */
const PLAIN_LETTERS = {
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ħ: "h",
  ı: "i",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  þ: "th",
};

/** @type {(text: string) => string} */
function plain(text) {
  return text
    .replace(/['’‘ʼ´`′]/g, "")
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll("defence", "defense")
    .replace(/\p{M}|\p{Cf}/gu, "")
    .replace(/[\p{Pd},.:]/gu, "-")
    .replace(/\P{ASCII}/gu, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

/**
 * @param {string} query
 * @returns {(text: string) => boolean} Whether a text has every word of the query.
 */
export function matcher(query) {
  const words = plain(query)
    .split(/\s+/)
    .map((word) => word.replace(/^-+|-+$/g, ""))
    .filter(Boolean);
  return (text) => {
    const searched = words.length > 0 ? plain(text) : "";
    return words.every((word) => searched.includes(word));
  };
}
