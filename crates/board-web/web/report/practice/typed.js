// Finds a typed move among the legal ones, by comparing it with the ways to write each.

import { manAt, squaresOf } from "../../board/squares.js";

/** @import { Move } from "../../data.d.ts" */

const FIGURINES = "♔♕♖♗♘♙♚♛♜♝♞♟";

/** Leaves only what tells one move from another. @type {(text: string) => string} */
function bare(text) {
  return text
    .normalize("NFKC")
    .replace(/^\s*\d+\s*[.)]+/, "")
    .replace(/e\.?\s?p\.?[\s+#!?]*$/, "")
    .replace(/[♔-♟]/gu, (figurine) => "KQRBNP".charAt(FIGURINES.indexOf(figurine) % 6))
    .replace(/[0o]/g, "O")
    .replace(/[xX]|[^\p{L}\p{N}@]/gu, "");
}

/**
 * @param {Move} move
 * @param {string} cells The position before it.
 * @returns {string[]} Some may fit other moves too.
 */
function spellings({ san, uci, otherUci }, cells) {
  if (otherUci)
    return [bare(san), ...[uci, otherUci].flatMap((squares) => [squares, `K${squares}`])];
  const [from = "", to = ""] = squaresOf(uci);
  const letter = manAt(cells, from).toUpperCase();
  const origins = ["", from.charAt(0), from.charAt(1), from].map((origin) => letter + origin);
  const starts = [...origins, from, ...(letter === "P" ? [from.charAt(0)] : [])];
  const withoutPromotion = [
    ...starts.map((start) => start + to),
    ...(san.startsWith(to) ? [to] : []),
  ];
  return [
    bare(san),
    ...withoutPromotion.flatMap((text) => [text + uci.slice(4).toUpperCase(), text]),
  ];
}

/**
 * @param {string} text
 * @param {Move[]} legal
 * @param {string} cells
 * @returns {Move[]} Every move that it can mean.
 */
export function movesMeant(text, legal, cells) {
  const typed = bare(text);
  /** @type {(change: (text: string) => string) => Move[]} */
  const fitting = (change) =>
    legal.filter((move) => spellings(move, cells).map(change).includes(change(typed)));
  // `bc3` and `Bc3` can both be moves, so the case counts first.
  const exact = fitting((same) => same);
  return exact.length > 0 ? exact : fitting((any) => any.toLowerCase());
}
