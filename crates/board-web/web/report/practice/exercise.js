// One exercise: its board, and what is said to each answer.

import { Stage } from "../../analysis/stage.js";
import { nameOf } from "../../board/shapes.js";
import { manAt } from "../../board/squares.js";
import { element, fill, onKeys } from "../../common/dom.js";
import { capitalised, eitherOf } from "../../common/words.js";
import { lineView } from "../../tree/line.js";
import { addBranch, buildTree, moveText, nodeAt, spellingsOf, TreeNode } from "../../tree/tree.js";
import { rings } from "../rings.js";
import { movesMeant } from "./typed.js";

/** @import { Arrow } from "../../board/board.js" */
/** @import { Child } from "../../common/dom.js" */
/** @import { Answer, Exercise, Game, Tree } from "../../data.d.ts" */
/** @import { Branch } from "../../tree/tree.js" */

const REPLY_MS = 600;

export class ExerciseView {
  isOver = false;
  task = element("div", "");
  feedback = element("div", { id: "feedback", ariaLive: "polite" });
  #exercise;
  #start;
  #mistake;
  #solution;
  /** The game's move, with the best line after it. */
  #refutation;
  /** The moves of the solution that the user has found. */
  #found = 0;
  #hasResult = false;
  /** @type {Set<Answer>} Those that the engine has had a look of its own at. */
  #judged = new Set();
  /** @type {Answer | null} The one that it is looking at. Any other step ends that wait. */
  #awaited = null;
  #replyTimer = 0;
  /** The position on the board. */
  #shown;
  /** @type {Child} */
  #praise = null;
  #events;

  /**
   * @param {{ game: Game, tree: Tree, exercise: Exercise }} data
   * @param {{ onResult: (isSolved: boolean) => void, onEnd: () => void, judge?: (uci: string) => Promise<Answer | null> }} events The result comes
   *   once, with the first wrong move or help, or else at the end.
   * @param {AbortSignal} signal
   */
  constructor({ game, tree, exercise }, events, signal) {
    const inGame = nodeAt(buildTree(tree), [String(exercise.ply - 1)]);
    // A glyph on the opponent's move would be a hint.
    const lastMove = inGame.move && { ...inGame.move, mark: undefined, spent: undefined };
    this.#start = new TreeNode(inGame.parent, lastMove, inGame.position, inGame.ply);
    this.#shown = this.#start;
    this.#mistake = inGame.next?.move;
    this.#solution = addBranch(this.#start, "better", exercise.best, this.#start);
    const [reply] = this.#mistake?.lines ?? [];
    const moves = [this.#mistake ?? [], reply?.moves ?? []].flat();
    this.#refutation = addBranch(
      this.#start,
      "reply",
      { moves, value: this.#mistake?.value },
      this.#start,
    );
    this.#exercise = exercise;
    this.#events = events;
    signal.addEventListener("abort", () => this.#stopWaiting());

    this.stage = new Stage({ onMove: (uci) => this.#answer(uci) }, signal);
    this.stage.isFlipped = inGame.turn === "black";
    this.stage.players = game.players;
    const played =
      this.#mistake &&
      element("b", this.#mistake.mark?.kind ?? "", moveText(this.#mistake, inGame.ply, true));
    fill(
      this.task,
      element(
        "h2",
        { id: "task" },
        `${capitalised(inGame.turn)} to move`,
        game.variant && ` in ${game.variant}`,
      ),
      element("p", { id: "played" }, played, " was played. Find a better move."),
    );
    this.#say(
      [],
      element("p", "faint", "Drag a piece, click it and then its target, or type the move."),
    );
    onKeys(
      { ArrowLeft: () => this.#step("back"), ArrowRight: () => this.#step("forward") },
      signal,
    );
  }

  /**
   * @param {string} text
   * @returns {boolean} Whether it is one move.
   */
  type(text) {
    const legal = this.#answers.map(({ move }) => move);
    const meant = movesMeant(text, legal, this.#position.cells);
    const [move] = meant;
    if (move && meant.length === 1) {
      this.#answer(move.uci);
      return true;
    }
    const words = move
      ? `can mean ${eitherOf(meant.map(({ san }) => san))}. Which one?`
      : "is not a legal move here.";
    this.#say([], element("p", "mistake", `${text.trim()} ${words}`));
    return false;
  }

  hint() {
    const square = this.#best()?.move.uci.slice(0, 2) ?? "";
    this.#say(
      [{ move: square, kind: "best" }],
      element("p", "", `Move the ${nameOf(manAt(this.#position.cells, square))} on ${square}.`),
    );
    this.#report(false);
  }

  giveUp() {
    const best = this.#best();
    this.#report(false);
    if (best) this.#end(best, " is the solution.");
  }

  /** @returns {TreeNode} That in which the user is to move. */
  get #position() {
    return this.#solution.nodes[2 * this.#found - 1] ?? this.#start;
  }

  /** @returns {Answer[]} */
  get #answers() {
    return this.#exercise.later[this.#found - 1] ?? this.#exercise.answers;
  }

  /** @returns {Answer | undefined} */
  #best() {
    const uci = this.#exercise.best.moves[2 * this.#found]?.uci;
    return this.#answers.find(({ move }) => move.uci === uci);
  }

  /** @param {boolean} isSolved */
  #report(isSolved) {
    if (!this.#hasResult) this.#events.onResult(isSolved);
    this.#hasResult = true;
  }

  /** @param {Answer} answer */
  #accept(answer) {
    const isBest = answer === this.#best();
    const own = this.#solution.nodes[2 * this.#found];
    if (!isBest || !own || this.#found === this.#exercise.later.length) {
      this.#report(true);
      const words =
        this.#found > 0 ? " completes it." : isBest ? " is the best move." : " is good too.";
      return this.#end(answer, words);
    }
    this.#found += 1;
    const lines = [
      element("p", "best", element("b", "", answer.move.san), " is right."),
      element("p", "", `The reply is ${own.next?.move?.san}. Find the next move.`),
    ];
    this.#stopWaiting();
    this.stage.show(own, {});
    fill(this.feedback, lines);
    this.#replyTimer = setTimeout(() => this.#ask([]), REPLY_MS);
  }

  /** @param {string} uci */
  #answer(uci) {
    const answer = this.#answers.find(({ move }) => spellingsOf(move).includes(uci));
    if (!answer || this.isOver) return;
    const { move, verdict } = answer;
    const isOpen = verdict === "notSearched" || verdict === "tooClose";
    if (isOpen && this.#events.judge && !this.#judged.has(answer)) return void this.#judge(answer);
    if (verdict === "right") return this.#accept(answer);
    if (verdict === "wrong") this.#report(false);
    const [words, reason] = this.#objection(answer);
    const heading = element(
      "p",
      verdict === "wrong" ? "blunder" : "inaccuracy",
      element("b", "", move.san),
      words,
    );
    /** @type {Arrow[]} As in a game, the red arrow is the opponent's reply. */
    const arrows = [{ move: move.uci, kind: "other" }];
    if (answer.reply) arrows.push({ move: answer.reply.uci, kind: "wrong" });
    this.#say(arrows, heading, element("p", "", reason));
  }

  /** @param {Answer} answer */
  async #judge(answer) {
    const { uci, san } = answer.move;
    this.#say(
      [{ move: uci, kind: "other" }],
      element("p", "faint", `The engine is looking at ${san}…`),
    );
    this.#awaited = answer;
    Object.assign(answer, await this.#events.judge?.(uci));
    this.#judged.add(answer);
    if (this.#awaited === answer) this.#answer(uci);
  }

  #stopWaiting() {
    clearTimeout(this.#replyTimer);
    this.#awaited = null;
  }

  /** @type {(answer: Answer) => [string, string]} */
  #objection({ move, verdict, chance, reply, ends }) {
    if (verdict === "tooClose") {
      return [
        " is too close to call.",
        "It may be as good as the best move, but the engine is not sure. Look for a surer move.",
      ];
    }
    if (verdict === "notSearched")
      return [" has no verdict.", "It was not analysed, and may be good. Look for a surer move."];
    if (this.#found > 0) return [" is not it.", "There is a stronger move. Try again."];
    const words = move.uci === this.#mistake?.uci ? " is the move of the game." : " is not it.";
    if (ends)
      return [
        words,
        `${ends === "draw" ? "It ends the game in a draw." : "It loses the game at once."} Try again.`,
      ];
    // Its chance is from another search than the solution's, so the two cannot be compared.
    if ([...this.#judged].some((judged) => judged.move === move))
      return [
        words,
        `${reply ? `After ${reply.san} the` : "The"} chance to win is only ${chance}%. Try again.`,
      ];
    const fall = `chance to win falls from ${this.#best()?.chance}% to ${chance}%.`;
    return [words, `${reply ? `After ${reply.san} the` : "The"} ${fall} Try again.`];
  }

  /** @type {(arrows: Arrow[], ...lines: Child[]) => void} */
  #say(arrows, ...lines) {
    this.#ask(arrows);
    fill(this.feedback, lines);
  }

  /** @param {Arrow[]} arrows */
  #ask(arrows) {
    this.#stopWaiting();
    const legal = this.#answers.flatMap(({ move }) => spellingsOf(move));
    this.stage.show(this.#position, { arrows, legal });
  }

  /** @type {(answer: Answer, words: string) => void} */
  #end(answer, words) {
    this.#stopWaiting();
    this.isOver = true;
    this.#praise = element("p", "best", element("b", "", answer.move.san), words);
    const own = new TreeNode(this.#position, answer.move, answer.move, this.#position.ply + 1);
    this.#show(answer === this.#best() ? this.#solution.nodes[2 * this.#found] : own);
    this.#events.onEnd();
  }

  /** @param {"back" | "forward"} direction */
  #step(direction) {
    if (!this.isOver) return;
    if (this.#shown === this.#start)
      this.#show(direction === "forward" ? this.#solution.nodes[0] : null);
    else this.#show(direction === "forward" ? this.#shown.next : this.#shown.parent);
  }

  /** @param {TreeNode | null | undefined} node */
  #show(node) {
    if (!node) return;
    this.#shown = node;
    const { why } = this.#exercise;
    const isAboutReply = why?.line === "reply";
    const step = (isAboutReply ? this.#refutation : this.#solution).nodes.indexOf(node);
    const men = step < 0 ? [] : why?.men[isAboutReply ? step : step + 1];
    this.stage.show(node, { arrows: rings(men) });
    /** @type {(label: string, branch: Branch) => Child} */
    const view = (label, { line, nodes }) =>
      lineView({
        label,
        line,
        ply: this.#start.ply,
        current: nodes.indexOf(node),
        onChoose: (index) => this.#show(nodes[index]),
      });
    fill(
      this.feedback,
      this.#praise,
      view("Best line", this.#solution),
      element("p", "why", `Why not ${this.#mistake?.san}? ${why?.sentence ?? this.#fall()}`),
      isAboutReply && view("That line", this.#refutation),
    );
  }

  /** @returns {string} What the game's move costs, where no reason for that is sure. */
  #fall() {
    const [best, played] = [this.#exercise.best.moves[0], this.#mistake].map((wanted) =>
      this.#exercise.answers.find(({ move }) => move.uci === wanted?.uci),
    );
    return `The chance to win falls from ${best?.chance}% to ${played?.chance}%.`;
  }
}
