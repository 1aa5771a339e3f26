// The moves of a game in two columns, with its comments and variations between the rows.

import { element, fill, onFirstClick } from "../common/dom.js";
import { moveText } from "./tree.js";

/** @import { Child } from "../common/dom.js" */
/** @import { Branch, TreeNode } from "./tree.js" */

/** So many pixels of the moves around the current one stay in sight. */
const SCROLL_MARGIN = 28;

export class MoveList {
  element = element("div", { id: "moves", className: "moves" });
  /** @type {Map<TreeNode, HTMLElement>} */
  #buttons = new Map();
  /** @type {HTMLElement | undefined} */
  #current;
  #isHandlingClick = false;
  #onChoose;

  /** @param {(node: TreeNode) => void} onChoose */
  constructor(onChoose) {
    this.#onChoose = onChoose;
  }

  /** @type {(root: TreeNode, firstComment: string | undefined) => void} */
  show(root, firstComment) {
    this.#buttons.clear();
    /** @type {Child[]} */
    const cells = [firstComment && element("div", "aside", comment(firstComment))];
    let isRowOpen = false;
    const nodes = root.onwards();
    for (const node of nodes.slice(1)) {
      const isWhites = node.turn === "black";
      if (!isRowOpen) {
        cells.push(element("span", "number", String((node.ply - 1) >> 1)));
        if (!isWhites) cells.push(element("span", "gap", "…"));
      }
      cells.push(this.#mainMove(node));
      const variations = node
        .ownBranches("variation")
        .map((branch) => element("p", "variation", this.#line(branch)));
      const hasAside = Boolean(node.move?.comment) || variations.length > 0;
      if (hasAside) cells.push(element("div", "aside", comment(node.move?.comment), variations));
      isRowOpen = isWhites && !hasAside;
    }
    const ending = nodes.at(-1)?.position.ending;
    const scrolled = this.element.scrollTop;
    fill(this.element, cells, ending && element("p", "ending", ending));
    this.element.scrollTop = scrolled;
  }

  /** Marks a move, or for one of an engine's line, the move that the line is about. @param {TreeNode} node */
  select(node) {
    this.#current?.classList.remove("current", "owner");
    this.#current = this.#buttons.get(node) ?? this.#buttons.get(node.inGame());
    this.#current?.classList.add(this.#buttons.has(node) ? "current" : "owner");
    // A move that was clicked stays under the pointer.
    if (!this.#isHandlingClick) this.scrollToCurrent();
  }

  /** `scrollIntoView` would move the page too, and on a phone take the board out of sight. */
  scrollToCurrent() {
    const { offsetTop = 0, offsetHeight = 0 } = this.#current ?? {};
    const { scrollTop, clientHeight } = this.element;
    // On a phone only the list's first rows may be in the window.
    const inWindow = innerHeight - this.element.getBoundingClientRect().top;
    const height = Math.max(offsetHeight, Math.min(clientHeight, inWindow));
    const isInSight =
      offsetTop - SCROLL_MARGIN >= scrollTop &&
      offsetTop + offsetHeight + SCROLL_MARGIN <= scrollTop + height;
    if (!isInSight) this.element.scrollTop = offsetTop - (height - offsetHeight) / 2;
  }

  /** @type {(node: TreeNode) => HTMLElement} */
  #mainMove(node) {
    const { san = "", glyph = "", mark, value } = node.move ?? {};
    const note = mark?.kind === "book" ? "book" : value?.text;
    return this.#button(
      node,
      `main ${mark?.kind ?? ""}`,
      san + glyph,
      " ",
      note && element("span", "faint", note),
    );
  }

  /** @type {(branch: Branch) => Child[]} */
  #line({ line, nodes }) {
    /** @type {Child[]} */
    const parts = [comment(line.comment)];
    let needsNumber = true;
    for (const node of nodes) {
      if (!node.move) continue;
      parts.push(
        this.#button(node, "move", moveText(node.move, node.ply - 1, needsNumber)),
        " ",
        comment(node.move.comment),
      );
      const variations = node.ownBranches("variation");
      for (const inner of variations)
        parts.push(element("span", "inner", "(", this.#line(inner), ")"), " ");
      needsNumber = Boolean(node.move.comment) || variations.length > 0;
    }
    return parts.slice(0, parts.findLastIndex((part) => part && part !== " ") + 1);
  }

  /** @type {(node: TreeNode, className: string, ...children: Child[]) => HTMLElement} */
  #button(node, className, ...children) {
    const onclick = onFirstClick(() => {
      this.#isHandlingClick = true;
      this.#onChoose(node);
      this.#isHandlingClick = false;
    });
    // The arrow keys lead through the moves, so Tab need not.
    const button = element(
      "button",
      { className, onclick, tabIndex: node.branch?.nodes[0] === node ? 0 : -1 },
      children,
    );
    this.#buttons.set(node, button);
    return button;
  }
}

/** @type {(text: string | undefined) => Child} */
const comment = (text) => text && element("span", "comment", `${text} `);
