// Draws a board's view into an `svg` element.

import { fill, shape } from "../common/dom.js";
import {
  arrowShape,
  badgeShape,
  dotPath,
  manShape,
  ringPath,
  SQUARE_SIZE,
  translation,
} from "./shapes.js";
import { cellsOf, EMPTY, manAt, originsOf, SQUARES, squaresOf } from "./squares.js";

/** @import { BoardView } from "./board.js" */
/** @import { Point } from "./shapes.js" */
/**
 * @typedef {object} Selection What the user is in the middle of.
 * @property {string} origin A square, or a drop's start such as `N@`. It is empty if nothing is selected.
 * @property {string[]} targets
 * @property {Map<string, string>} choices The man that each square offers for a promotion.
 * @property {string} cursor The square that the arrow keys have reached.
 */

const ANIMATION = { duration: 160, easing: "ease-out" };
const BOARD_SIZE = 8 * SQUARE_SIZE;

export class Picture {
  cells = "";
  #isFlipped = false;
  /** @type {Map<string, SVGElement>} */
  #men = new Map();
  // A touch ends if the element under it is replaced, so the squares stay.
  #tiles = SQUARES.map((square) =>
    shape("rect", { width: SQUARE_SIZE, height: SQUARE_SIZE, "data-square": square }),
  );
  #marks = shape("g", { class: "layer" });
  #labels = shape("g", { class: "layer labels", "aria-hidden": "true" });
  #menLayer = shape("g", { class: "layer" });
  #overlay = shape("g", { class: "layer" });
  #hand = shape("g", { class: "layer" });

  /** @param {Element} svg */
  constructor(svg) {
    svg.setAttribute("viewBox", `0 0 ${BOARD_SIZE} ${BOARD_SIZE}`);
    fill(svg, this.#tiles, this.#marks, this.#labels, this.#menLayer, this.#overlay, this.#hand);
  }

  /** @type {(square: string) => Point} */
  corner(square) {
    const index = this.#isFlipped ? 63 - SQUARES.indexOf(square) : SQUARES.indexOf(square);
    return { x: SQUARE_SIZE * (index % 8), y: SQUARE_SIZE * (index >> 3) };
  }

  /** The square is empty text beyond the edge. @type {(point: Point) => string} */
  squareAt({ x, y }) {
    if (Math.min(x, y) < 0 || Math.max(x, y) >= BOARD_SIZE) return "";
    const index = Math.floor(x / SQUARE_SIZE) + 8 * Math.floor(y / SQUARE_SIZE);
    return SQUARES[this.#isFlipped ? 63 - index : index] ?? "";
  }

  /**
   * @param {BoardView} view
   * @param {string} dropped The square of a man that the user has carried there.
   */
  drawMen({ fen, isFlipped = false }, dropped) {
    const cells = cellsOf(fen);
    const isTurned = this.cells === "" || isFlipped !== this.#isFlipped;
    if (!isTurned && cells === this.cells) return;
    const isStill = isTurned || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const origins = originsOf(isStill ? cells : this.cells, cells);
    [this.cells, this.#isFlipped] = [cells, isFlipped];
    if (isTurned) this.#drawSquares();
    this.#men.clear();
    for (const square of SQUARES.filter((square) => manAt(cells, square) !== EMPTY)) {
      const man = manShape(manAt(cells, square), this.corner(square));
      man.dataset.piece = manAt(cells, square) + square;
      this.#men.set(square, man);
    }
    fill(this.#menLayer, [...this.#men.values()]);
    for (const [square, origin] of origins) {
      const man = this.#men.get(square);
      if (!man || square === dropped) continue;
      // The man that moves passes over the others.
      this.#menLayer.append(man);
      man.animate(
        { transform: [origin, square].map((at) => translation(this.corner(at))) },
        ANIMATION,
      );
    }
  }

  /** @type {(view: BoardView, selection: Selection) => void} */
  drawMarks({ lastMove, check, badge, arrows = [] }, { origin, targets, choices, cursor }) {
    fill(
      this.#marks,
      squaresOf(lastMove).map((square) => this.#mark(square, "moved")),
      squaresOf(origin).map((square) => this.#mark(square, "selected")),
      squaresOf(check).map((square) => this.#mark(square, "check")),
      targets.map((square) => {
        const path = manAt(this.cells, square) === EMPTY ? dotPath : ringPath;
        return shape("path", { d: path(this.corner(square)), class: "target" });
      }),
    );
    fill(
      this.#overlay,
      arrows.map(({ move, kind }) => this.#arrow(move, kind)),
      badge && badgeShape(this.corner(badge.square), badge.glyph, badge.kind),
      choices.size > 0 && shape("rect", { width: BOARD_SIZE, height: BOARD_SIZE, class: "shade" }),
      [...choices].flatMap(([square, man]) => [
        this.#mark(square, "choice"),
        manShape(man, this.corner(square)),
      ]),
      this.#mark(cursor, "cursor"),
    );
  }

  /** @param {{ man: string, origin: string, at: Point } | null} held */
  drawHand(held) {
    for (const [square, man] of this.#men) man.classList.toggle("lifted", square === held?.origin);
    const half = SQUARE_SIZE / 2;
    fill(this.#hand, held && manShape(held.man, { x: held.at.x - half, y: held.at.y - half }));
  }

  #drawSquares() {
    const labels = [];
    for (const [index, square] of SQUARES.entries()) {
      const { x, y } = this.corner(square);
      const attributes = { x, y, class: (x + y) % (2 * SQUARE_SIZE) ? "dark" : "light" };
      for (const [name, value] of Object.entries(attributes))
        this.#tiles[index]?.setAttribute(name, String(value));
      if (x === 0) labels.push(shape("text", { x: 4, y: y + 20 }, square.charAt(1)));
      if (y === BOARD_SIZE - SQUARE_SIZE)
        labels.push(shape("text", { x: x + 84, y: y + 94 }, square.charAt(0)));
    }
    fill(this.#labels, labels);
  }

  /** @type {(square: string, className: string) => SVGElement} */
  #mark(square, className) {
    return shape("rect", {
      ...this.corner(square),
      width: SQUARE_SIZE,
      height: SQUARE_SIZE,
      class: className,
      "data-on": square,
    });
  }

  /** @type {(move: string, kind: string) => SVGElement | null} */
  #arrow(move, kind) {
    const [from, to] = squaresOf(move).map((square) => this.corner(square));
    if (!from) return null;
    const arrow = arrowShape(from, to);
    arrow.classList.add("arrow", kind);
    arrow.dataset.move = move;
    return arrow;
  }
}
