// What the screens may ask for, whether it comes from a file or from a server.

import { ExerciseList } from "./practice/list.js";

/** @import { AnalysisBoard } from "../analysis/analysis-board.js" */
/** @import { Extras } from "../analysis/stage.js" */
/** @import { Child } from "../common/dom.js" */
/** @import { Answer, Game, GameDetails } from "../data.d.ts" */
/** @import { PlayedGame, Review, StoredReview } from "../review.d.ts" */
/** @import { TreeNode } from "../tree/tree.js" */
/** @import { News } from "./summary/news.js" */

/**
 * @typedef {object} Source Games are numbered from 1.
 * @property {(number: number) => Promise<GameDetails>} details
 * @property {(choice: string) => Promise<Review | undefined>} narrowed The choice is as in `Narrowed`. There is no review if no game fits.
 * @property {(report: Report) => News | null} news It is `null` at a first visit.
 * @property {Live} [live]
 */

/**
 * @typedef {object} Live What only a server can do.
 * @property {(number: number, signal: AbortSignal) => Promise<OpenGame>} open
 * @property {(number: number, ply: number, uci: string) => Promise<Answer | null>} judge It gives `null` without an engine.
 */

/**
 * @typedef {object} OpenGame
 * @property {Game} game It may be newer than the report's.
 * @property {GameDetails} details
 * @property {(board: AnalysisBoard, verdict: HTMLElement) => FreeBoard} attach
 * @property {Child[]} actions
 */

/**
 * @typedef {object} FreeBoard Any move on a game's board, and the engine's lines.
 * @property {HTMLElement} element It has the verdict, or the engine in its place.
 * @property {(node: TreeNode) => void} onPosition
 * @property {(extras: Extras) => Extras} extend
 * @property {(uci: string) => void} play
 */

export class Report {
  /** @type {Map<number, PlayedGame>} */
  #played;

  /**
   * @param {Game[]} games
   * @param {StoredReview | undefined} review
   * @param {Source} source
   */
  constructor(games, review, source) {
    this.games = games;
    this.review = review;
    this.source = source;
    this.#played = new Map(review?.games.map((game) => [game.number, game]));
    this.exercises = new ExerciseList(games, review);
  }

  /** The game as the review's player saw it, if the review counts it. @type {(number: number) => PlayedGame | undefined} */
  played(number) {
    return this.#played.get(number);
  }
}
