// A board that takes moves by drag, click or keyboard. It knows no rules of chess.

import { Picture } from "./picture.js";
import { colorOf, inColor, nameOf, SQUARE_SIZE } from "./shapes.js";
import { EMPTY, manAt } from "./squares.js";

/** @import { Color } from "../data.d.ts" */
/** @import { Point } from "./shapes.js" */
/** @typedef {{ move: string, kind: "best" | "other" | "wrong" | "concerned" }} Arrow A move with one square is a ring. */
/**
 * @typedef {object} BoardView Moves are in UCI notation.
 * @property {string} fen Only its first field is read.
 * @property {boolean} [isFlipped]
 * @property {string} [lastMove]
 * @property {string} [check] The square of a king in check.
 * @property {{ square: string, glyph: string, kind: string }} [badge]
 * @property {Arrow[]} [arrows]
 * @property {string[]} [legal] The moves that the user may make.
 * @property {Color} [turn]
 * @property {boolean} [hidesTargets] Whether `legal` has only some of the legal moves. Then any man
 *   of the side to move can be picked up, and no dots show where it may go.
 */

/** @type {Record<string, Point>} */
const CURSOR_STEPS = {
  ArrowLeft: { x: -SQUARE_SIZE, y: 0 },
  ArrowRight: { x: SQUARE_SIZE, y: 0 },
  ArrowUp: { x: 0, y: -SQUARE_SIZE },
  ArrowDown: { x: 0, y: SQUARE_SIZE },
};

export class Board {
  /** @type {BoardView} */
  #view = { fen: "" };
  /** The selected square, or a drop's start such as `N@`. */
  #origin = "";
  #cursor = "e4";
  /** @type {{ wasSelected: boolean, firstSquare: string } | null} It is set while the pointer holds a man. */
  #grip = null;
  /** @type {Map<string, string>} While the user chooses a promotion, the move that each square stands for. */
  #promotions = new Map();
  #dropped = "";
  #listeners = new AbortController();
  #svg;
  #picture;
  #onMove;
  #onRefused;

  /**
   * @param {SVGElement} svg An empty `svg` element.
   * @param {(move: string) => void} onMove
   * @param {() => void} onRefused It is called for an attempt at a move that is not in `legal`.
   */
  constructor(svg, onMove = () => {}, onRefused = () => {}) {
    this.#svg = svg;
    this.#picture = new Picture(svg);
    this.#onMove = onMove;
    this.#onRefused = onRefused;
    svg.classList.add("board");
    const options = { signal: this.#listeners.signal, passive: false };
    svg.addEventListener("pointerdown", (event) => this.#press(event), options);
    svg.addEventListener("pointermove", (event) => this.#carry(event), options);
    svg.addEventListener("pointerup", (event) => this.#release(event), options);
    svg.addEventListener("pointercancel", (event) => this.#release(event), options);
    svg.addEventListener("keydown", (event) => this.#type(event), options);
    // A finger that holds no man scrolls the page.
    svg.addEventListener("touchstart", (event) => this.#grip && event.preventDefault(), options);
  }

  /** @param {BoardView} view */
  show(view) {
    this.#picture.drawMen(view, this.#dropped);
    if (view.fen !== this.#view.fen) {
      this.#origin = this.#dropped = "";
      this.#promotions.clear();
      this.#letGo();
    }
    this.#view = view;
    const isPlayable = Boolean(view.legal?.length);
    this.#svg.classList.toggle("playable", isPlayable);
    this.#svg.setAttribute("role", isPlayable ? "application" : "img");
    this.#svg.setAttribute(
      "aria-label",
      `Chess board${isPlayable ? ". The arrow keys and Enter move a piece." : ""}`,
    );
    if (isPlayable) this.#svg.setAttribute("tabindex", "0");
    this.#draw();
  }

  /**
   * Selects a man in hand. With a pointer's event, the pointer carries it.
   * @param {string} man
   * @param {PointerEvent} [event]
   */
  pickFromPocket(man, event) {
    const origin = `${man.toUpperCase()}@`;
    const wasSelected = this.#origin === origin;
    this.#origin = origin;
    this.#draw();
    if (event) this.#hold(event, wasSelected);
    else this.#svg.focus();
  }

  /** Leaves the element empty, and takes no more events. */
  destroy() {
    this.#listeners.abort();
    this.#svg.replaceChildren();
  }

  /** @type {(start: string) => string[]} */
  #movesFrom(start) {
    return start ? (this.#view.legal ?? []).filter((move) => move.startsWith(start)) : [];
  }

  /** @type {(square: string) => boolean} */
  #canPickUp(square) {
    const man = manAt(this.#picture.cells, square);
    const isOwn = man !== EMPTY && colorOf(man) === this.#view.turn;
    return this.#movesFrom(square).length > 0 || (isOwn && Boolean(this.#view.hidesTargets));
  }

  /** Selects the man on a square, or moves the selected one there. @param {string} square */
  #choose(square) {
    const [origin, promotion] = [this.#origin, this.#promotions.get(square)];
    const moves = origin && square ? this.#movesFrom(origin + square) : [];
    const needsChoice = moves.length > 1;
    this.#promotions = needsChoice ? promotionsOn(square, moves) : new Map();
    const move = promotion ?? (needsChoice ? undefined : moves[0]);
    this.#origin = !move && !needsChoice && this.#canPickUp(square) ? square : "";
    this.#draw();
    if (move) this.#onMove(move);
    else if (origin && square && !needsChoice && !this.#origin) this.#onRefused();
  }

  /** @type {(event: PointerEvent) => Point} */
  #pointOf(event) {
    const { left, top, width } = this.#svg.getBoundingClientRect();
    const scale = (8 * SQUARE_SIZE) / width;
    return { x: (event.clientX - left) * scale, y: (event.clientY - top) * scale };
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button !== 0) return;
    // The arrow keys stay the page's, unless the user comes here with Tab.
    event.preventDefault();
    const focused = document.activeElement;
    if (focused instanceof HTMLElement || focused instanceof SVGElement) focused.blur();
    const square = this.#picture.squareAt(this.#pointOf(event));
    const wasSelected = this.#origin === square;
    this.#choose(square);
    if (this.#origin) this.#hold(event, wasSelected);
  }

  /** @type {(event: PointerEvent, wasSelected: boolean) => void} */
  #hold(event, wasSelected) {
    this.#grip = { wasSelected, firstSquare: this.#picture.squareAt(this.#pointOf(event)) };
    this.#svg.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  #carry(event) {
    if (!this.#grip) return;
    const origin = this.#origin;
    const inHand = inColor(origin.charAt(0), this.#view.turn ?? "white");
    const man = origin.endsWith("@") ? inHand : manAt(this.#picture.cells, origin);
    this.#picture.drawHand({ man, origin, at: this.#pointOf(event) });
  }

  /** @param {PointerEvent} event */
  #release(event) {
    if (!this.#grip) return;
    const { wasSelected, firstSquare } = this.#grip;
    const square = event.type === "pointerup" ? this.#picture.squareAt(this.#pointOf(event)) : "";
    this.#letGo();
    if (square === firstSquare) {
      if (wasSelected) this.#choose("");
    } else if (square && this.#movesFrom(this.#origin + square).length > 0) {
      this.#dropped = square;
      this.#choose(square);
    } else {
      this.#choose("");
      if (square) this.#onRefused();
    }
  }

  #letGo() {
    this.#grip = null;
    this.#picture.drawHand(null);
  }

  /** @param {KeyboardEvent} event */
  #type(event) {
    const step = CURSOR_STEPS[event.key];
    if (step) {
      const { x, y } = this.#picture.corner(this.#cursor);
      this.#cursor = this.#picture.squareAt({ x: x + step.x, y: y + step.y }) || this.#cursor;
      const man = manAt(this.#picture.cells, this.#cursor);
      this.#svg.setAttribute(
        "aria-label",
        this.#cursor + (man === EMPTY ? "" : `, ${colorOf(man)} ${nameOf(man)}`),
      );
      this.#draw();
    } else if (["Enter", " ", "Escape"].includes(event.key)) {
      this.#choose(event.key === "Escape" ? "" : this.#cursor);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  #draw() {
    const moves = this.#view.hidesTargets ? [] : this.#movesFrom(this.#origin);
    /** @type {Map<string, string>} */
    const choices = new Map();
    for (const [square, move] of this.#promotions) {
      choices.set(square, inColor(move.charAt(4), move.charAt(3) === "8" ? "white" : "black"));
    }
    const targets = [...new Set(moves.map((move) => move.slice(2, 4)))];
    this.#picture.drawMarks(this.#view, {
      origin: this.#origin,
      targets,
      choices,
      cursor: this.#cursor,
    });
  }
}

/**
 * Lines up the promotions on the file of their square.
 * @param {string} square
 * @param {string[]} moves
 * @returns {Map<string, string>}
 */
function promotionsOn(square, moves) {
  const ranks = square.endsWith("8") ? "87654" : "12345";
  const ordered = [..."qnrbk"].flatMap((letter) =>
    moves.filter((move) => move.charAt(4) === letter),
  );
  return new Map(ordered.map((move, index) => [square.charAt(0) + ranks.charAt(index), move]));
}
