// Any move on the board of a game, with the engine's lines in place of the verdict.

import { element, fill, onFirstClick, onKeys } from "../common/dom.js";
import { EnginePanel } from "../engine/panel.js";
import { fetchLines, fetchOptions, fetchSessions, openSocket } from "../engine/server.js";
import { lineView } from "../tree/line.js";
import { addBranch, spellingsOf, TreeNode } from "../tree/tree.js";

/** @import { AnalysisBoard } from "../analysis/analysis-board.js" */
/** @import { Extras } from "../analysis/stage.js" */
/** @import { Move, Options, Place } from "../data.d.ts" */
/** @import { Watch } from "./watch.js" */

/** So many of the user's latest moves are shown. */
const SHOWN_PLIES = 6;

export class GameEngine {
  element = element("div", "free-board");
  #way = element("div", "own-line");
  #switch = element(
    "button",
    {
      id: "use-engine",
      className: "link",
      title: "The engine's lines (L)",
      onclick: onFirstClick(() => this.#toggle()),
    },
    "Engine",
  );
  /** @type {Options | null} */
  #options = null;
  /** Whether the engine is also wanted for the game's own moves. */
  #isWanted = false;
  #hasOwnMoves = false;
  /** @type {Place} */
  #place;
  #board;
  #verdict;
  #watch;
  #panel;

  /**
   * @param {AnalysisBoard} board
   * @param {HTMLElement} verdict
   * @param {{ watch: Watch, variant: string, fen: string }} game
   * @param {AbortSignal} signal
   */
  constructor(board, verdict, { watch, variant, fen }, signal) {
    const session = Math.random().toString(36).slice(2);
    this.#board = board;
    this.#verdict = verdict;
    this.#watch = watch;
    this.#place = { variant, fen, moves: [] };
    this.#panel = new EnginePanel({
      openSocket: () => openSocket("", session),
      isBusy: async () => (await fetchSessions())?.includes("searching") ?? false,
      readOutput: (output) => fetchLines(this.#place, output),
      explainOutage: async () =>
        watch.state.hasEngine
          ? "The engine cannot be reached. Trying again…"
          : "There is no engine here, so this move has no verdict.",
      onChange: () => this.#redraw(),
      onChoose: (moves) => this.#add(moves),
    });
    fill(this.element, verdict, this.#switch, this.#panel.element, this.#way);
    onKeys({ l: () => this.#toggle() }, signal);
    this.#panel.playOnSpace(signal);
    signal.addEventListener("abort", () => this.#panel.close());
    // Nobody reads its lines then, and others may want the engine.
    document.addEventListener("visibilitychange", () => this.#ask(), { signal });
  }

  /** @returns {boolean} Whether a new screen would lose something of the user's. */
  get isInUse() {
    return this.#hasOwnMoves || this.#isWanted || Boolean(this.#board.node.branch);
  }

  /** @param {TreeNode} node */
  async onPosition(node) {
    const place = { ...this.#place, moves: node.moves() };
    const wasOwn = !this.#way.hidden;
    [this.#place, this.#options] = [place, null];
    this.#ask();
    const isOwn = node.branch?.kind === "own";
    // The user may have stopped the engine in their own line, and it then stays so.
    if (isOwn ? !wasOwn && !this.#panel.isOn : this.#panel.isOn !== this.#isWanted) this.#turn();
    this.#draw();
    const options = await fetchOptions(place).catch(() => null);
    if (place !== this.#place) return;
    this.#options = options;
    this.#ask();
    this.#board.draw();
  }

  /** @type {(extras: Extras) => Extras} */
  extend(extras) {
    const legal = this.#options?.legal.flatMap(spellingsOf);
    const moves = legal ? { legal, hidesTargets: false } : {};
    const lines = this.#verdict.hidden
      ? { arrows: this.#panel.arrows, value: this.#panel.value ?? extras.value }
      : {};
    return { ...extras, ...moves, ...lines };
  }

  /** @param {string} uci */
  play(uci) {
    const move = this.#options?.legal.find((move) => spellingsOf(move).includes(uci));
    if (move) this.#add([move]);
  }

  /** @param {Move[]} moves They begin at the board's position. */
  #add(moves) {
    let node = this.#board.node;
    for (const move of moves) {
      const known = node.child(move.uci);
      this.#hasOwnMoves ||= !known;
      node = known ?? extended(node, move);
    }
    this.#board.goTo(node);
  }

  #toggle() {
    this.#panel.toggle();
  }

  /** Switches the engine without that counting as the user's wish. */
  #turn() {
    const isWanted = this.#isWanted;
    this.#panel.toggle();
    this.#isWanted = isWanted;
  }

  #redraw() {
    if (this.#board.node.branch?.kind !== "own") this.#isWanted = this.#panel.isOn;
    this.#draw();
    this.#board.draw();
  }

  #ask() {
    const isOver = this.#options?.legal.length === 0;
    const commands = document.hidden ? [] : (this.#options?.commands ?? []);
    this.#panel.setPosition(this.#board.node.ply, commands, isOver ? "No move is left here." : "");
  }

  #draw() {
    const { node } = this.#board;
    const isOwn = node.branch?.kind === "own";
    this.#verdict.hidden = isOwn || this.#panel.isOn;
    this.#panel.element.hidden = !this.#verdict.hidden;
    this.#switch.hidden = this.#verdict.hidden || !this.#watch.state.hasEngine;
    this.#way.hidden = !isOwn;
    const nodes = node
      .path()
      .filter(({ branch }) => branch)
      .slice(-SHOWN_PLIES);
    const moves = nodes.flatMap(({ move }) => move ?? []);
    const way = String(node.moves());
    if (!isOwn || this.#way.dataset.moves === way) return;
    this.#way.dataset.moves = way;
    const back = element(
      "button",
      {
        id: "leave-line",
        className: "link",
        title: "Back to the game (Esc)",
        onclick: () => this.#board.goTo(node.inGame()),
      },
      "To the game",
    );
    const line = lineView({
      line: { moves },
      ply: node.ply - nodes.length,
      current: nodes.length - 1,
      onChoose: (index) => this.#board.goTo(nodes[index]),
    });
    fill(this.#way, line, back);
  }
}

/** Returns the position after a new move. @type {(node: TreeNode, move: Move) => TreeNode} */
function extended(node, move) {
  if (node.branch?.kind !== "own" || node.next)
    return addBranch(node, "own", { moves: [move] }, node.inGame()).nodes[0] ?? node;
  node.next = new TreeNode(node, move, move, node.ply + 1);
  node.next.branch = node.branch;
  node.branch.nodes.push(node.next);
  return node.next;
}
