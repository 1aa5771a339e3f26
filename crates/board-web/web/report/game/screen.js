// One game on the analysis board.

import { AnalysisBoard } from "../../analysis/analysis-board.js";
import { element, fill, onKeys } from "../../common/dom.js";
import { opposite } from "../../common/words.js";
import { nextWhere, nodeAt, spellingsOf } from "../../tree/tree.js";
import { Charts } from "./charts.js";
import { infoView } from "./info.js";
import { arrowsAt, verdictView } from "./verdict.js";

/** @import { Extras } from "../../analysis/stage.js" */
/** @import { Address } from "../../common/address.js" */
/** @import { Color, Game } from "../../data.d.ts" */
/** @import { TreeNode } from "../../tree/tree.js" */
/** @import { Report } from "../report.js" */

const PLAY_MS = 900;

/**
 * @param {Report} report
 * @param {{ number: number, listed: Game }} shown
 * @param {Address} address
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement>}
 */
export async function gameScreen(report, { number, listed }, address, signal) {
  const opened = await report.source.live?.open(number, signal);
  const game = opened?.game ?? listed;
  const { tree, phases } = opened?.details ?? (await report.source.details(number));
  signal.throwIfAborted();
  const exercises = report.exercises.ofGames([number]);
  const panel = element("section", { id: "verdict", className: "panel", ariaLive: "polite" });
  const charts = new Charts((node) => board.goTo(node));

  let playTimer = 0;
  signal.addEventListener("abort", () => clearTimeout(playTimer));

  /** Any step of the user's own ends it. @param {TreeNode[]} nodes */
  function onPlay([first, ...rest]) {
    board.goTo(first);
    if (rest.length > 0) playTimer = setTimeout(() => onPlay(rest), PLAY_MS);
  }

  /** @param {TreeNode} node */
  function onPosition(node) {
    clearTimeout(playTimer);
    const ply = node.inGame().ply - tree.firstPly;
    const exercise = report.exercises.at(number, ply);
    const isOnSameMove = panel.dataset.ply === String(ply);
    const scrolled = isOnSameMove ? panel.scrollTop : 0;
    fill(
      panel,
      verdictView(node, {
        number,
        game,
        exercise,
        onPlay,
        onChoose: (chosen) => board.goTo(chosen),
      }),
    );
    panel.dataset.ply = String(ply);
    panel.scrollTop = scrolled;
    charts.select(node.inGame());
    free?.onPosition(node);
  }

  /** @type {(node: TreeNode) => Extras} */
  function extras(node) {
    const own = {
      legal: node.children.flatMap(({ move }) => spellingsOf(move)),
      hidesTargets: true,
      arrows: arrowsAt(node),
      value: node.position.value ?? node.branch?.line.value,
    };
    return free?.extend(own) ?? own;
  }

  /** @type {AnalysisBoard} */
  const board = new AnalysisBoard(
    {
      path: [String(number)],
      isFlipped: report.played(number)?.color === "black",
      onPosition,
      extras,
      // In a file, every move that the board offers is in the tree.
      onNewMove: (uci) => free?.play(uci),
      onRefused: () =>
        free ??
        board.announce(
          "This page has no engine. Only the game's moves and the lines here can be played.",
        ),
    },
    address,
    signal,
  );
  const free = opened?.attach(board, panel);
  board.setTree(tree, game.players, (root) => nodeAt(root, address.path.slice(1)));
  charts.show(board.root, game.isAnalysed ? phases : []);
  charts.select(board.node.inGame());

  /** @type {(isWanted: (node: TreeNode) => boolean, direction?: "back") => void} */
  const goToNext = (isWanted, direction) => board.goTo(nextWhere(board.node, isWanted, direction));
  const mistakes = mistakesOf(board.root, report.played(number)?.color);
  /** @type {(direction?: "back") => void} */
  const goToMistake = (direction) => goToNext((node) => mistakes.includes(node), direction);
  onKeys({ n: () => goToMistake(), p: () => goToMistake("back") }, signal);
  const button = element(
    "button",
    {
      id: "next-mistake",
      className: "worded",
      title: "Next mistake (N)",
      onclick: () => goToMistake(),
    },
    "Next mistake",
  );
  button.hidden = mistakes.length === 0;
  const info = infoView(game, { number, exercises }, (colors, kind) => {
    goToNext((node) => colors.includes(opposite(node.turn)) && node.move?.mark?.kind === kind);
    // On a phone the figures are below the board.
    scrollTo(0, 0);
  });
  return board.layout({
    panel: free?.element ?? panel,
    charts: charts.element,
    button,
    info: [...info, ...(opened?.actions ?? [])],
  });
}

/**
 * The player's errors. In a game without any, they are the opponent's, and then the inaccuracies.
 * @param {TreeNode} root
 * @param {Color | undefined} player
 * @returns {TreeNode[]}
 */
function mistakesOf(root, player) {
  const faults = root.onwards().filter(({ move }) => move?.mark?.isFault);
  const errors = faults.filter(({ move }) => move?.mark?.isError);
  const own = errors.filter(({ turn }) => opposite(turn) === player);
  return [own, errors].find((list) => list.length > 0) ?? faults;
}
