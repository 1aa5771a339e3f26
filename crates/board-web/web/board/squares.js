// Squares, and the men on them.

/** From a8 to h1, as in a FEN. */
export const SQUARES = [..."87654321"].flatMap((rank) =>
  [..."abcdefgh"].map((file) => file + rank),
);
export const EMPTY = ".";

/**
 * A letter or `EMPTY` for each of `SQUARES`.
 * @param {string} fen Only its first field is read. Cells stay as they are.
 * @returns {string}
 */
export function cellsOf(fen) {
  const board = fen.replace(/[ [].*/, "").replace(/[/~]/g, "");
  return board.replace(/\d/g, (count) => EMPTY.repeat(Number(count)));
}

/** @type {(cells: string, square: string) => string} */
export const manAt = (cells, square) => cells[SQUARES.indexOf(square)] ?? EMPTY;

/** A drop has one square, and a null move none. @type {(uci: string | undefined) => string[]} */
export const squaresOf = (uci) => uci?.match(/[a-h][1-8]/g) ?? [];

/**
 * Takes a man from one square to another.
 * @param {string} cells
 * @param {string} uci
 * @returns {string}
 */
export function shifted(cells, uci) {
  const [from, to] = squaresOf(uci);
  if (!from || !to) return cells;
  const after = [...cells];
  after[SQUARES.indexOf(to)] = manAt(cells, from);
  after[SQUARES.indexOf(from)] = EMPTY;
  return after.join("");
}

/**
 * For each man that has come to a square, the nearest square that such a man has left.
 * @param {string} before
 * @param {string} after
 * @returns {Map<string, string>}
 */
export function originsOf(before, after) {
  const changed = SQUARES.filter((square) => manAt(before, square) !== manAt(after, square));
  const left = new Set(changed);
  /** @type {Map<string, string>} */
  const origins = new Map();
  for (const square of changed) {
    const man = manAt(after, square);
    const alike = [...left].filter((origin) => man !== EMPTY && manAt(before, origin) === man);
    const [nearest] = alike.sort((a, b) => distance(a, square) - distance(b, square));
    if (!nearest) continue;
    origins.set(square, nearest);
    left.delete(nearest);
  }
  return origins;
}

/** @type {(a: string, b: string) => number} */
const distance = (a, b) =>
  Math.hypot(a.charCodeAt(0) - b.charCodeAt(0), a.charCodeAt(1) - b.charCodeAt(1));
