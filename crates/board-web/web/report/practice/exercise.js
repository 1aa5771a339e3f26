// One exercise: its board, and what is said to each answer.

import { Stage } from "../../analysis/stage.js";
import { nameOf } from "../../board/shapes.js";
import { manAt } from "../../board/squares.js";
import { element, fill, onKeys } from "../../common/dom.js";
import { capitalised, eitherOf } from "../../common/words.js";
import { lineView } from "../../tree/line.js";
import { addBranch, buildTree, moveText, nodeAt, spellingsOf, TreeNode } from "../../tree/tree.js";
import { movesMeant } from "./typed.js";

/** @import { Arrow } from "../../board/board.js" */
/** @import { Child } from "../../common/dom.js" */
/** @import { Answer, Exercise, Game, Tree } from "../../data.d.ts" */

export class ExerciseView {
  isOver = false;
  task = element("div", "");
  feedback = element("div", { id: "feedback", ariaLive: "polite" });
  #exercise;
  #start;
  #mistake;
  #solution;
  /** The position on the board. */
  #shown;
  /** @type {Child} */
  #praise = null;
  #onEnd;

  /**
   * @param {{ game: Game, tree: Tree, exercise: Exercise }} data
   * @param {(isSolved: boolean) => void} onEnd
   * @param {AbortSignal} signal
   */
  constructor({ game, tree, exercise }, onEnd, signal) {
    const inGame = nodeAt(buildTree(tree), [String(exercise.ply - 1)]);
    // A glyph on the opponent's move would be a hint.
    const lastMove = inGame.move && { ...inGame.move, mark: undefined, spent: undefined };
    this.#start = new TreeNode(inGame.parent, lastMove, inGame.position, inGame.ply);
    this.#shown = this.#start;
    this.#mistake = inGame.next?.move;
    this.#solution = addBranch(this.#start, "better", exercise.best, this.#start);
    this.#exercise = exercise;
    this.#onEnd = onEnd;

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
    const legal = this.#exercise.answers.map(({ move }) => move);
    const meant = movesMeant(text, legal, this.#start.cells);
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
      element("p", "", `Move the ${nameOf(manAt(this.#start.cells, square))} on ${square}.`),
    );
  }

  giveUp() {
    const best = this.#best();
    if (best) this.#end(best, " is the solution. This one will come again.");
    this.#onEnd(false);
  }

  /** @returns {Answer | undefined} */
  #best() {
    return this.#exercise.answers.find(
      ({ move }) => move.uci === this.#exercise.best.moves[0]?.uci,
    );
  }

  /** @param {string} uci */
  #answer(uci) {
    const answer = this.#exercise.answers.find(({ move }) => spellingsOf(move).includes(uci));
    if (!answer || this.isOver) return;
    const { move, verdict } = answer;
    if (verdict === "right") {
      this.#end(answer, answer === this.#best() ? " is the best move." : " is good too.");
      this.#onEnd(true);
      return;
    }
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
    const words = move.uci === this.#mistake?.uci ? " is the move of the game." : " is not it.";
    if (ends)
      return [
        words,
        `${ends === "draw" ? "It ends the game in a draw." : "It loses the game at once."} Try again.`,
      ];
    const fall = `chance to win falls from ${this.#best()?.chance}% to ${chance}%.`;
    return [words, `${reply ? `After ${reply.san} the` : "The"} ${fall} Try again.`];
  }

  /** @type {(arrows: Arrow[], ...lines: Child[]) => void} */
  #say(arrows, ...lines) {
    this.stage.show(this.#start, {
      arrows,
      legal: this.#exercise.answers.flatMap(({ move }) => spellingsOf(move)),
    });
    fill(this.feedback, lines);
  }

  /** @type {(answer: Answer, words: string) => void} */
  #end(answer, words) {
    this.isOver = true;
    this.#praise = element("p", "best", element("b", "", answer.move.san), words);
    const own = new TreeNode(this.#start, answer.move, answer.move, this.#start.ply + 1);
    this.#show(answer === this.#best() ? this.#solution.nodes[0] : own);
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
    const { line, nodes } = this.#solution;
    /** @type {(index: number) => void} */
    const onChoose = (index) => this.#show(nodes[index]);
    this.stage.show(node, {});
    fill(
      this.feedback,
      this.#praise,
      lineView({
        label: "Best line",
        line,
        ply: this.#start.ply,
        current: nodes.indexOf(node),
        onChoose,
      }),
    );
  }
}
