// The board, with a row for each player: the name, the men in hand, the checks and the clock.

import { Board } from "../board/board.js";
import { inColor, manShape, nameOf } from "../board/shapes.js";
import { squaresOf } from "../board/squares.js";
import { element, fill, shape } from "../common/dom.js";
import {
  COLORS,
  capitalised,
  clockText,
  counted,
  durationText,
  opposite,
} from "../common/words.js";

/** @import { Arrow } from "../board/board.js" */
/** @import { Child } from "../common/dom.js" */
/** @import { Color, Player, Sides, Value } from "../data.d.ts" */
/** @import { TreeNode } from "../tree/tree.js" */
/**
 * @typedef {object} Extras What a screen adds to a position.
 * @property {string[]} [legal]
 * @property {boolean} [hidesTargets]
 * @property {Arrow[]} [arrows]
 * @property {Value} [value]
 */

export class Stage {
  isFlipped = false;
  /** @type {Sides<Player> | null} */
  players = null;
  /** @type {Sides<number | null>} */
  startClocks = { white: null, black: null };
  #rows = { white: element("div", "player"), black: element("div", "player") };
  #level = element("div", "level");
  #gauge = element("div", { className: "gauge", ariaHidden: "true" }, this.#level);
  #svg = shape("svg", { id: "board" });
  element = element(
    "div",
    "stage",
    this.#rows.black,
    element("div", "frame", this.#svg, this.#gauge),
    this.#rows.white,
  );
  #board;

  /**
   * @param {{ onMove: (uci: string) => void, onRefused?: () => void }} events
   * @param {AbortSignal} signal
   */
  constructor({ onMove, onRefused }, signal) {
    this.#board = new Board(this.#svg, onMove, onRefused);
    signal.addEventListener("abort", () => this.#board.destroy());
  }

  /** @type {(node: TreeNode, extras: Extras) => void} */
  show(node, { value, ...extras }) {
    const { move, position, cells, turn } = node;
    const square = squaresOf(move?.uci).at(-1);
    const badge =
      square && move?.mark && move.glyph
        ? { square, glyph: move.glyph, kind: move.mark.kind }
        : undefined;
    const { isFlipped } = this;
    this.#board.show({
      ...extras,
      fen: cells,
      isFlipped,
      turn,
      badge,
      lastMove: move?.uci,
      check: position.check,
    });
    this.element.classList.toggle("flipped", isFlipped);
    this.#gauge.classList.toggle("unknown", !value);
    if (value) this.#level.style.height = `${value.win}%`;
    for (const color of COLORS) fill(this.#rows[color], this.#row(node, color));
  }

  /** @type {(node: TreeNode, color: Color) => Child[]} */
  #row(node, color) {
    const { name = capitalised(color), rating } = this.players?.[color] ?? {};
    const { checks, pockets } = node.position;
    const isToMove = node.turn === color;
    const spent = isToMove ? undefined : node.move?.spent;
    const clock = this.#clock(node, color);
    return [
      element("span", {
        className: `disc ${color}`,
        title: isToMove ? `${capitalised(color)} to move` : "",
      }),
      element("b", { className: "name", title: name }, name),
      rating && element("span", "faint rating", rating),
      element(
        "span",
        "pocket",
        [..."pnbrq"].map((role) => this.#inHand(inColor(role, color), pockets ?? "", isToMove)),
      ),
      checks && element("span", "checks", counted(checks[color], "check")),
      spent !== undefined &&
        element(
          "span",
          { className: "faint spent", title: "The time for this move" },
          durationText(spent),
        ),
      clock !== null && element("span", isToMove ? "clock running" : "clock", clockText(clock)),
    ];
  }

  /** A side line has the clocks of the place where it leaves the game. @type {(node: TreeNode, color: Color) => number | null} */
  #clock(node, color) {
    const ownMove = node
      .path()
      .findLast(({ move, turn, branch }) => move && !branch && turn === opposite(color));
    return ownMove ? (ownMove.move?.clock ?? null) : this.startClocks[color];
  }

  /** @type {(man: string, pockets: string, isToMove: boolean) => Child} */
  #inHand(man, pockets, isToMove) {
    const count = [...pockets].filter((letter) => letter === man).length;
    if (count === 0) return null;
    const ariaLabel = `${counted(count, nameOf(man))} in hand`;
    const picture = shape("svg", { viewBox: "8 4 84 88" }, manShape(man));
    const button = element(
      "button",
      { ariaLabel, title: ariaLabel, disabled: !isToMove },
      picture,
      count > 1 && String(count),
    );
    button.dataset.man = man;
    button.onpointerdown = (event) => {
      event.preventDefault();
      if (isToMove) this.#board.pickFromPocket(man, event);
    };
    // A click without a pointer comes from the keyboard.
    button.onclick = (event) => event.detail === 0 && this.#board.pickFromPocket(man);
    return button;
  }
}
