// A board, its tree of moves and the ways through it. A screen adds its own panel and columns.

import { writeAddress } from "../common/address.js";
import { element, onKeys, shape } from "../common/dom.js";
import { replaceAddress } from "../common/history.js";
import { MoveList } from "../tree/move-list.js";
import { buildTree, placeOf, TreeNode } from "../tree/tree.js";
import { Stage } from "./stage.js";

/** @import { Address } from "../common/address.js" */
/** @import { Child } from "../common/dom.js" */
/** @import { Player, Sides, Tree } from "../data.d.ts" */
/** @import { Extras } from "./stage.js" */
/**
 * @typedef {object} Host The screen that has the board.
 * @property {string[]} path What its address begins with.
 * @property {boolean} isFlipped Whether Black is at the bottom, until the user turns the board.
 * @property {(node: TreeNode) => void} onPosition
 * @property {(node: TreeNode) => Extras} extras
 * @property {(uci: string) => void} onNewMove It is called for a legal move that the tree lacks.
 * @property {() => void} [onRefused]
 */

const ICONS = {
  first: "M6 5v14M19 5l-8 7 8 7",
  back: "M16 4l-9 8 9 8",
  forward: "M8 4l9 8-9 8",
  last: "M18 5v14M5 5l8 7-8 7",
  flip: "M8 20V5M4 9l4-4 4 4M16 4v15M12 15l4 4 4-4",
};
/** The wheel steps to another move after so many pixels. A touchpad sends a few at a time. */
const WHEEL_STEP = 50;
const ANNOUNCEMENT_MS = 5000;

export class AnalysisBoard {
  root = new TreeNode(null, null, { board: "8/8/8/8/8/8/8/8" }, 2);
  node = this.root;
  #list = new MoveList((node) => this.goTo(node));
  #buttons = {
    first: iconButton("first", "First position (Home)", () => this.goTo(this.root)),
    back: iconButton("back", "Previous move (←)", () => this.goTo(this.node.parent)),
    forward: iconButton("forward", "Next move (→)", () => this.goTo(this.node.next)),
    last: iconButton("last", "Last move (End)", () => this.goTo(this.node.onwards().at(-1))),
    flip: iconButton("flip", "Flip the board (F)", () => this.#flip()),
  };
  #announcement = element("p", { className: "announcement", role: "status" });
  #announcementTimer = 0;
  #wheelPixels = 0;
  #host;
  #stage;

  /**
   * @param {Host} host
   * @param {Address} address
   * @param {AbortSignal} signal It ends the board.
   */
  constructor(host, address, signal) {
    this.#host = host;
    this.#stage = new Stage(
      { onMove: (uci) => this.#play(uci), onRefused: host.onRefused },
      signal,
    );
    this.#stage.isFlipped = host.isFlipped !== address.query.has("flip");
    const { first, back, forward, last, flip } = this.#buttons;
    const keys = {
      Home: first,
      ArrowUp: first,
      ArrowLeft: back,
      ArrowRight: forward,
      End: last,
      ArrowDown: last,
      f: flip,
    };
    for (const [key, button] of Object.entries(keys))
      onKeys({ [key]: () => button.click() }, signal);
    onKeys({ Escape: () => this.goTo(this.node.branch?.owner) }, signal);
    this.#stage.element.addEventListener("wheel", (event) => this.#turnWheel(event), {
      signal,
      passive: false,
    });
    // The list has no size until the screen is in the page.
    const observer = new ResizeObserver(() => this.#list.scrollToCurrent());
    observer.observe(this.#list.element);
    signal.addEventListener("abort", () => observer.disconnect());
  }

  /**
   * @param {{ panel: Child, charts?: Child, button?: Child, info: Child[] }} parts The screen's own.
   * @returns {HTMLElement}
   */
  layout({ panel, charts, button, info }) {
    const { flip, ...steps } = this.#buttons;
    const controls = element(
      "nav",
      { className: "controls", ariaLabel: "Moves" },
      flip,
      Object.values(steps),
      button,
    );
    const side = element("div", "side", panel, this.#list.element, charts, controls);
    const main = element(
      "main",
      "analysis",
      this.#stage.element,
      side,
      element("aside", "info", info),
    );
    // A button that keeps the focus after a click would take the space bar from the page.
    main.onclick = ({ detail, target }) =>
      detail > 0 && target instanceof Element && target.closest("button")?.blur();
    return main;
  }

  /**
   * @param {Tree} tree
   * @param {Sides<Player> | null} players
   * @param {(root: TreeNode) => TreeNode} choose It picks the position to show.
   */
  setTree(tree, players, choose) {
    this.root = buildTree(tree);
    this.#stage.players = players;
    this.#stage.startClocks = tree.startClocks;
    this.#list.show(this.root, tree.mainLine.comment);
    this.goTo(choose(this.root));
  }

  /** @param {TreeNode | null | undefined} node Without one, nothing changes. */
  goTo(node) {
    if (!node) return;
    this.node = node;
    this.#announcement.remove();
    const { first, back, forward, last } = this.#buttons;
    first.disabled = back.disabled = !node.parent;
    forward.disabled = last.disabled = !node.next;
    this.#list.select(node);
    this.#host.onPosition(node);
    this.draw();
    this.#noteAddress();
  }

  /** Shows a sentence on the board, for a moment. @param {string} text */
  announce(text) {
    this.#announcement.textContent = text;
    this.#stage.element.append(this.#announcement);
    clearTimeout(this.#announcementTimer);
    this.#announcementTimer = setTimeout(() => this.#announcement.remove(), ANNOUNCEMENT_MS);
  }

  /** Call this when the host's extras have changed. */
  draw() {
    this.#stage.show(this.node, this.#host.extras(this.node));
  }

  /** @param {string} uci */
  #play(uci) {
    const known = this.node.child(uci);
    if (known) this.goTo(known);
    else this.#host.onNewMove(uci);
  }

  #flip() {
    this.#stage.isFlipped = !this.#stage.isFlipped;
    this.draw();
    this.#noteAddress();
  }

  #noteAddress() {
    const flip = this.#stage.isFlipped === this.#host.isFlipped ? "" : "yes";
    replaceAddress(writeAddress([...this.#host.path, ...placeOf(this.node)], { flip }));
  }

  /** @param {WheelEvent} event */
  #turnWheel(event) {
    // Where the page is longer than the window, the wheel scrolls it.
    if (event.ctrlKey || document.documentElement.scrollHeight > innerHeight) return;
    event.preventDefault();
    this.#wheelPixels += event.deltaY;
    if (Math.abs(this.#wheelPixels) < WHEEL_STEP) return;
    this.goTo(this.#wheelPixels > 0 ? this.node.next : this.node.parent);
    this.#wheelPixels = 0;
  }
}

/** @type {(id: keyof typeof ICONS, title: string, onclick: () => void) => HTMLButtonElement} */
function iconButton(id, title, onclick) {
  const icon = shape(
    "svg",
    { viewBox: "0 0 24 24", class: "icon" },
    shape("path", { d: ICONS[id] }),
  );
  return element("button", { id, title, ariaLabel: title, onclick }, icon);
}
