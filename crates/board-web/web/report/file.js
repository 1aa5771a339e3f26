// The games and the review that a report's file holds.

/** @import { ExerciseEntry, Game, GameDetails, PlayedGame, Review, StoredGame } from "../data.d.ts" */
/** @typedef {ExerciseEntry & { game: number }} ListedExercise */

const VERSION = 3;

/** What the screens may ask for. Games are numbered from 1. */
export class Report {
  /** @type {Map<number, PlayedGame>} */
  #played;
  #stored;

  /**
   * @param {StoredGame[]} games
   * @param {Review | undefined} review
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
  }

  /** The game as the review's player saw it, if the review counts it. @type {(number: number) => PlayedGame | undefined} */
  played(number) {
    return this.#played.get(number);
  }

  /** @type {(number: number) => Promise<GameDetails>} */
  async details(number) {
    if (!("DecompressionStream" in globalThis))
      throw new Error("This browser is too old to show the moves. Please update it.");
    try {
      const bytes = Uint8Array.from(atob(this.#stored[number - 1]?.details ?? ""), (char) =>
        char.charCodeAt(0),
      );
      return await new Response(
        new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")),
      ).json();
    } catch (cause) {
      throw new Error("This game is damaged in the file. Please make the page again.", { cause });
    }
  }

  /**
   * The player's mistakes, or both sides' on a page without a player. The worst come first.
   * @param {number} [number] Without one, those of every game.
   * @returns {ListedExercise[]}
   */
  exercises(number) {
    const numbers = number === undefined ? this.games.map((_, index) => index + 1) : [number];
    const all = numbers.flatMap(
      (game) => this.games[game - 1]?.exercises.map((entry) => ({ ...entry, game })) ?? [],
    );
    const own = all.filter(({ game, side }) => !this.review || this.played(game)?.color === side);
    return own.sort((a, b) => b.loss - a.loss);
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
  return new Report(games, texts("review").map((text) => JSON.parse(text))[0]);
}
