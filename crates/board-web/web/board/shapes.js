// What is drawn on a board. A square is 100 units wide.

import { shape } from "../common/dom.js";

/** @import { Color } from "../data.d.ts" */
/** @typedef {{ x: number, y: number }} Point */

export const SQUARE_SIZE = 100;
const FOOT = "M24 88v-5q0-7 8-7h36q8 0 8 7v5z";

/** @type {(x: number, y: number, radius: number) => string} */
const circle = (x, y, radius) =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0z`;

/** @type {Record<string, { name: string, outlines: string[], detail?: string }>} */
const MEN = {
  p: {
    name: "pawn",
    outlines: ["M35 77q9-12 9-25h-8q0-7 7-9a13 13 0 1 1 14 0q7 2 7 9h-8q0 13 9 25z"],
  },
  r: {
    name: "rook",
    outlines: ["M33 77l4-36-8-7V16h10v8h6v-8h10v8h6v-8h10v18l-8 7 4 36z"],
    detail: "M39 41h22",
  },
  n: {
    name: "knight",
    outlines: [
      "M32 77q0-14 15-24 4-4 3-9-6 6-14 7l-7 6q-9 0-11-8l14-19q2-6 8-8l1-11 9 9q27 4 21 57z",
    ],
    detail: circle(39, 33, 1.5),
  },
  b: {
    name: "bishop",
    outlines: [circle(50, 15, 5), "M36 77l5-14q-10-5-9-16t18-27q17 16 18 27t-9 16l5 14z"],
    detail: "M56 35l-7 14M42 63h16",
  },
  q: {
    name: "queen",
    outlines: [
      "M31 77L16 31l18 20-1-31 12 28 5-33 5 33 12-28-1 31 18-20-15 46z",
      circle(16, 29, 4) +
        circle(33, 19, 4) +
        circle(50, 14, 4) +
        circle(67, 19, 4) +
        circle(84, 29, 4),
    ],
    detail: "M33 66q17-5 34 0",
  },
  k: {
    name: "king",
    outlines: [
      "M46 42V26h-8v-8h8v-9h8v9h8v8h-8v16z",
      "M32 77Q14 56 21 43q10-13 29 0 19-13 29 0 7 13-11 34z",
    ],
    detail: "M50 46v22",
  },
};

/** @type {(letter: string) => Color} */
export const colorOf = (letter) => (letter < "a" ? "white" : "black");

/** @type {(letter: string, color: Color) => string} */
export const inColor = (letter, color) =>
  color === "white" ? letter.toUpperCase() : letter.toLowerCase();

/** @type {(letter: string) => string} */
export const nameOf = (letter) => MEN[letter.toLowerCase()]?.name ?? "";

/** @type {(point: Point) => string} */
export const translation = ({ x, y }) => `translate(${x}px, ${y}px)`;

/**
 * @param {string} letter As in a FEN.
 * @param {Point} corner
 * @returns {SVGElement}
 */
export function manShape(letter, corner = { x: 0, y: 0 }) {
  const { outlines = [], detail = "" } = MEN[letter.toLowerCase()] ?? {};
  const paths = [...outlines, FOOT].map((d) => shape("path", { d }));
  const man = shape(
    "g",
    { class: `piece ${colorOf(letter)}` },
    paths,
    shape("path", { d: detail, class: "detail" }),
  );
  man.style.transform = translation(corner);
  return man;
}

/** @type {(corner: Point) => string} */
export const ringPath = ({ x, y }) => circle(x + 50, y + 50, 49) + circle(x + 50, y + 50, 40);

/** @type {(corner: Point) => string} */
export const dotPath = ({ x, y }) => circle(x + 50, y + 50, 14);

/**
 * An arrow between two squares, or a ring around one.
 * @param {Point} from
 * @param {Point | undefined} to
 * @returns {SVGElement}
 */
export function arrowShape(from, to) {
  if (!to) return shape("path", { d: ringPath(from) });
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  return shape("path", {
    d: `M25 -8H${length - 40}V-24L${length} 0L${length - 40} 24V8H25z`,
    transform: `translate(${from.x + 50} ${from.y + 50}) rotate(${degrees})`,
  });
}

/**
 * A glyph at the upper right of a square, and within the board.
 * @param {Point} corner
 * @param {string} glyph
 * @param {string} kind
 * @returns {SVGElement}
 */
export function badgeShape(corner, glyph, kind) {
  const [x, y] = [Math.min(corner.x + 92, 777), Math.max(corner.y + 8, 23)];
  const disc = shape("circle", { cx: x, cy: y, r: 21 });
  return shape("g", { class: `badge ${kind}` }, disc, shape("text", { x, y: y + 9 }, glyph));
}
