// What is said about one move of a game.

import { writeAddress } from "../../common/address.js";
import { element } from "../../common/dom.js";
import { lineView } from "../../tree/line.js";
import { moveText } from "../../tree/tree.js";
import { exerciseName } from "../practice/list.js";
import { Progress } from "../practice/progress.js";
import { rings } from "../rings.js";

/** @import { Arrow } from "../../board/board.js" */
/** @import { Child } from "../../common/dom.js" */
/** @import { Game } from "../../data.d.ts" */
/** @import { Branch, TreeNode } from "../../tree/tree.js" */
/** @import { ListedExercise } from "../practice/list.js" */
/**
 * @typedef {object} Context
 * @property {number} number
 * @property {Game} game
 * @property {ListedExercise | undefined} exercise
 * @property {(node: TreeNode | undefined) => void} onChoose
 * @property {(nodes: TreeNode[]) => void} onPlay It shows them one after another.
 */

/** The positions of the line that a move's reason is about. @type {(node: TreeNode) => TreeNode[]} */
function reasonLine(node) {
  const why = node.move?.why;
  return (why && node.ownBranches(why.line)[0]?.nodes.slice(0, why.men.length - 1)) ?? [];
}

/**
 * An arrow is always a move from the position on the board.
 * @param {TreeNode} node
 * @returns {Arrow[]}
 */
export function arrowsAt(node) {
  const best = node.position.lines?.[0]?.moves[0]?.uci;
  if (node.branch) {
    const { kind, owner } = node.branch;
    const next = kind !== "variation" && node.next?.move?.uci;
    const step = reasonLine(owner).indexOf(node) + 1;
    const men = rings(step > 0 ? owner.move?.why?.men[step] : []);
    return next ? [...men, { move: next, kind: "other" }] : men;
  }
  const { why, mark } = node.move ?? {};
  const men = rings(why?.men[0]);
  if (why && (why.line === "better" || !best)) return men;
  if (best && mark?.isFault) return [...men, { move: best, kind: "wrong" }];
  if (best && node.next?.move?.mark?.isFault) return [{ move: best, kind: "best" }];
  return [];
}

/**
 * While the board is in one of the engine's lines, the verdict on the game's move stays.
 * @param {TreeNode} shown
 * @param {Context} context
 * @returns {Child[]}
 */
export function verdictView(shown, context) {
  const node = shown.inGame();
  const { parent, move } = node;
  if (!parent || !move) return introduction(shown, context);
  const isBest = parent.position.lines?.[0]?.moves[0]?.uci === move.uci;
  const isFault = Boolean(move.mark?.isFault);
  const better = node.ownBranches("better").map((branch, rank) => {
    const isFirst = rank === 0 && !isBest;
    return branchView(
      branch,
      isFirst ? "Best was" : "Or",
      isFirst && isFault ? "best" : "",
      shown,
      context,
    );
  });
  const replies = node
    .ownBranches("reply")
    .map((branch) => branchView(branch, "Best reply", isFault ? "blunder" : "", shown, context));
  const played = element(
    "button",
    { className: `played ${move.mark?.kind ?? ""}`, onclick: () => context.onChoose(node) },
    moveText(move, parent.ply, true),
  );
  const words = move.mark?.words ?? (isBest ? "is best" : "");
  const value = move.value && element("span", "faint", ` (${move.value.words ?? move.value.text})`);
  const heading = element("p", "", played, words && ` ${words}`, value);
  const action = shown === node ? practiceLink(context) : backButton(node, context);
  return [
    element("div", "panel-head", heading, action),
    reasonView(node, context),
    ...better.slice(0, 1),
    ...replies,
    move.ending && element("p", "", element("b", "", move.ending)),
    ...better.slice(1),
    ...(context.game.isAnalysed ? [] : caveats(context.game)),
  ];
}

/** @type {(node: TreeNode, context: Context) => Child} */
function reasonView(node, { onPlay }) {
  const line = reasonLine(node);
  const show = element(
    "button",
    { id: "show-why", className: "link", onclick: () => onPlay(line) },
    "Show",
  );
  return (
    node.move?.why && element("p", "why", node.move.why.sentence, " ", line.length > 0 && show)
  );
}

/** @type {(shown: TreeNode, context: Context) => Child[]} */
function introduction(shown, context) {
  const { game } = context;
  const root = shown.inGame();
  const help = "Step through the game with the arrow keys or the buttons. Click a line to play it.";
  const lines = root
    .ownBranches("reply")
    .map((branch) => branchView(branch, "Best line", "", shown, context));
  const heading = element(
    "p",
    "",
    element(
      "b",
      "",
      [game.variant, game.opening?.name].filter(Boolean).join(": ") || "The first position",
    ),
  );
  return [
    element("div", "panel-head", heading, shown !== root && backButton(root, context)),
    ...caveats(game),
    // The engine's first move in the usual start says nothing about this game.
    ...(game.opening && shown === root ? [element("p", "faint", help)] : lines),
  ];
}

/** @type {(game: Game) => Child[]} */
const caveats = (game) => game.caveats.map((caveat) => element("p", "mistake", caveat));

/** @type {(branch: Branch, label: string, className: string, shown: TreeNode, context: Context) => Child} */
function branchView({ line, nodes }, label, className, shown, { onChoose }) {
  const ply = (nodes[0]?.ply ?? 0) - 1;
  return lineView({
    label,
    className,
    line,
    ply,
    current: nodes.indexOf(shown),
    onChoose: (index) => onChoose(nodes[index]),
  });
}

/** @type {(node: TreeNode, context: Context) => Child} */
const backButton = (node, { onChoose }) =>
  element(
    "button",
    {
      id: "to-game",
      className: "link",
      title: "Back to the game (Esc)",
      onclick: () => onChoose(node),
    },
    "To the game",
  );

/** @type {(context: Context) => Child} */
function practiceLink({ number, exercise }) {
  if (!exercise) return null;
  const href = writeAddress(["practise", number], { exercise: exerciseName(exercise) });
  return element(
    "a",
    { className: "link", href },
    new Progress().isSolved(exercise) ? "✓ Solved" : "Practise",
  );
}
