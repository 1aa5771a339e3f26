// Which position of a chart a tap means.

/** In pixels. A finger is much wider than a dot. */
const REACH = 14;

/**
 * @param {number} x From the chart's left edge.
 * @param {number} width
 * @param {number} plies Those of the whole game.
 * @param {number[]} dots The plies that have a dot. One within reach wins over a nearer position.
 * @returns {number}
 */
export function plyAt(x, width, plies, dots) {
  /** @type {(ply: number) => number} */
  const distance = (ply) => Math.abs((ply / plies) * width - x);
  const [dot] = dots
    .filter((ply) => distance(ply) <= REACH)
    .sort((a, b) => distance(a) - distance(b));
  return dot ?? Math.max(0, Math.min(plies, Math.round((x / width) * plies)));
}
