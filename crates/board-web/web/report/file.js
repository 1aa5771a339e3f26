// The games and the review that a report's file holds.

import { ExerciseList } from "./practice/list.js";

/** @import { Game, GameDetails, StoredGame } from "../data.d.ts" */
/** @import { PlayedGame, Review, StoredReview } from "../review.d.ts" */

const VERSION = 3;
/** A client of release 0.2 writes the review without these, also with a later server's games. */
const LATER_FIELDS = {
  work_on: [],
  by_theme: [],
  ratings: [],
  repeated: [],
  opening_trees: [],
  narrowed: { speed: [], color: [], period: [], choices: {}, reviews: [] },
};

/** What the screens may ask for. Games are numbered from 1. */
export class Report {
  /** @type {Map<number, PlayedGame>} */
  #played;
  #stored;

  /**
   * @param {StoredGame[]} games
   * @param {StoredReview | undefined} review
   */
  constructor(games, review) {
    if (games.some(({ version }) => version !== VERSION)) {
      throw new Error(
        "This page was written by two different releases of Rookery. Please make it again.",
      );
    }
    this.#stored = games;
    /** @type {Game[]} */
    this.games = games;
    this.review = review;
    this.#played = new Map(review?.games.map((game) => [game.number, game]));
    this.exercises = new ExerciseList(games, review);
  }

  /** The game as the review's player saw it, if the review counts it. @type {(number: number) => PlayedGame | undefined} */
  played(number) {
    return this.#played.get(number);
  }

  /** @type {(number: number) => Promise<GameDetails>} */
  async details(number) {
    return /** @type {GameDetails} */ (await unpack(this.#stored[number - 1]?.details, "game"));
  }

  /**
   * @param {string} choice As in `Narrowed`.
   * @returns {Promise<Review | undefined>} There is none if no game fits.
   */
  async narrowed(choice) {
    const index = this.review?.narrowed.choices[choice];
    if (index === undefined) return this.review;
    if (index === null) return undefined;
    return /** @type {Review} */ (await unpack(this.review?.narrowed.reviews[index], "summary"));
  }
}

/** @type {(packed: string | undefined, what: string) => Promise<unknown>} */
async function unpack(packed, what) {
  if (!("DecompressionStream" in globalThis))
    throw new Error("This browser is too old to show the moves. Please update it.");
  try {
    const bytes = Uint8Array.from(atob(packed ?? ""), (char) => char.charCodeAt(0));
    return await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")),
    ).json();
  } catch (cause) {
    throw new Error(`This ${what} is damaged in the file. Please make the page again.`, { cause });
  }
}

/** @returns {Report} */
export function readReport() {
  /** @type {(className: string) => string[]} */
  const texts = (className) =>
    [...document.querySelectorAll(`script.${className}`)].map((data) => data.textContent ?? "");
  /** @type {StoredGame[]} */
  const games = [];
  for (const text of texts("game")) {
    try {
      games.push(JSON.parse(text));
    } catch {
      // A file that is still being written, or was cut off, ends inside a game.
      return new Report(games, undefined);
    }
  }
  return new Report(
    games,
    texts("review").map((text) => ({ ...LATER_FIELDS, ...JSON.parse(text) }))[0],
  );
}
