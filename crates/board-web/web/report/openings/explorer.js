// The tree of one colour's games, to walk on a board.

import { Board } from "../../board/board.js";
import { element, fill, onKeys, shape } from "../../common/dom.js";
import { COLORS, capitalised, percent } from "../../common/words.js";
import { moveText } from "../../tree/tree.js";
import { resultBar } from "../summary/groups.js";

/** @import { Arrow } from "../../board/board.js" */
/** @import { OpeningMove, OpeningTree } from "../../review.d.ts" */
/** @import { View } from "../view.js" */

/** As `moveText` counts. */
const FIRST_PLY = 2;

export class Explorer {
  /** @type {OpeningMove[]} */
  #moves = [];
  #svg = shape("svg", { id: "board" });
  #side = element("div", "card");
  element = element("section", { id: "explorer" }, this.#svg, this.#side);
  #board = new Board(this.#svg, (uci) => this.walk([...this.path, uci]));
  #view;
  #trees;
  #tree;
  #onChange;

  /**
   * @param {View} view
   * @param {[OpeningTree, ...OpeningTree[]]} trees
   * @param {() => void} onChange
   * @param {AbortSignal} signal
   */
  constructor(view, trees, onChange, signal) {
    this.#view = view;
    this.#trees = trees;
    this.#tree = trees[0];
    this.#onChange = onChange;
    signal.addEventListener("abort", () => this.#board.destroy());
    onKeys(
      {
        ArrowLeft: () => this.walk(this.path.slice(0, -1)),
        ArrowRight: () => this.walk([...this.path, this.#position?.moves[0]?.uci ?? ""]),
      },
      signal,
    );
  }

  /** @returns {string[]} The colour, and then the moves. */
  get path() {
    return [this.#tree.color, ...this.#moves.map(({ uci }) => uci)];
  }

  /** Goes as far along a path as the tree has it. @param {string[]} path */
  walk([color, ...moves]) {
    this.#tree = this.#trees.find((tree) => tree.color === color) ?? this.#tree;
    this.#moves = [];
    for (const uci of moves) {
      const move = this.#position?.moves.find((move) => move.uci === uci);
      if (!move) break;
      this.#moves.push(move);
    }
    this.#draw();
    this.#onChange();
  }

  /** @returns {number} */
  get #index() {
    return this.#moves.at(-1)?.to ?? 0;
  }

  /** @returns {OpeningTree["positions"][number] | undefined} */
  get #position() {
    return this.#tree.positions[this.#index];
  }

  #draw() {
    const { fen = "", moves = [] } = this.#position ?? {};
    const turn = COLORS[this.#moves.length % 2];
    /** @type {Arrow[]} */
    const arrows = moves.slice(0, 3).map(({ uci }) => ({ move: uci, kind: "other" }));
    this.#board.show({
      fen,
      turn,
      arrows,
      isFlipped: this.#tree.color === "black",
      lastMove: this.#moves.at(-1)?.uci,
      legal: moves.map(({ uci }) => uci),
    });
    const title = turn === this.#tree.color ? "Your move" : "Their move";
    const headings = ["Games", "", "Score", "Value"].map((text) => element("th", "figure", text));
    const [game] = this.#moves.at(-1)?.games ?? [];
    const hadFocus = this.#side.contains(document.activeElement);
    fill(
      this.#side,
      element(
        "div",
        "row",
        this.#trees.map((tree) => this.#colorButton(tree)),
      ),
      this.#lineView(),
      moves.length > 0
        ? element(
            "table",
            { id: "branches" },
            element("tr", "faint", element("th", "", title), headings),
            moves.map((move) => this.#row(move)),
          )
        : element(
            "p",
            "faint",
            "The tree ends here. ",
            element("a", { href: `#${game}/${this.#moves.length}` }, "Go on in the game"),
          ),
      element("p", "caption", "The score is yours. The value is the engine's, for White."),
    );
    if (hadFocus)
      this.#side.querySelector("td button")?.closest("button")?.focus({ preventScroll: true });
  }

  /** @type {(tree: OpeningTree) => HTMLElement} */
  #colorButton({ color }) {
    const ariaPressed = String(color === this.#tree.color);
    return element(
      "button",
      { id: `as-${color}`, className: "button", ariaPressed, onclick: () => this.walk([color]) },
      element("span", `disc ${color}`),
      `As ${capitalised(color)}`,
    );
  }

  /** @returns {HTMLElement} */
  #lineView() {
    const texts = this.#moves.map(({ san, uci }, index) =>
      moveText({ san, uci }, FIRST_PLY + index, false),
    );
    const buttons = ["Start", ...texts].flatMap((text, plies) => {
      const className = plies === texts.length ? "move current" : "move";
      return [
        element(
          "button",
          { className, onclick: () => this.walk(this.path.slice(0, plies + 1)) },
          text,
        ),
        " ",
      ];
    });
    return element("p", { id: "walked", className: "line" }, buttons);
  }

  /** @type {(move: OpeningMove) => HTMLElement} */
  #row(move) {
    const { san, uci, glyph, games, score, value } = move;
    const text = moveText({ san, uci, glyph: glyph ?? "" }, FIRST_PLY + this.#moves.length, true);
    const href = this.#view.address(["table", `move-${this.#tree.color}-${this.#index}-${uci}`]);
    const cells = [
      element("a", { href, title: "See the games" }, String(games.length)),
      resultBar(move),
      percent(score),
      value ?? "–",
    ];
    /** @type {(event: MouseEvent) => void} */
    const onclick = ({ target }) => {
      if (!(target instanceof HTMLAnchorElement)) this.walk([...this.path, uci]);
    };
    return element(
      "tr",
      { onclick },
      element("td", "", element("button", glyph ? "played mistake" : "played", text)),
      cells.map((cell) => element("td", "figure", cell)),
    );
  }
}
