// The exercises of a report. The same mistake in several games is one.

/** @import { ExerciseEntry, Game } from "../../data.d.ts" */
/** @import { Review } from "../../review.d.ts" */
/**
 * @typedef {object} ListedExercise
 * @property {string} key
 * @property {number} game With `ply`, where it is taken from.
 * @property {number} ply
 * @property {number} loss In all its games.
 * @property {string} date The latest of theirs, or empty.
 * @property {string[]} movesKeys One for each of them.
 */

export class ExerciseList {
  /** @type {Map<string, ListedExercise>} */
  #byKey = new Map();
  /** @type {Map<number, ExerciseEntry[]>} */
  #byGame = new Map();
  #games;

  /**
   * It has the player's mistakes, or both sides' on a page without a player.
   * @param {Game[]} games
   * @param {Review | undefined} review
   */
  constructor(games, review) {
    this.#games = games;
    const colors = new Map(review?.games.map(({ number, color }) => [number, color]));
    for (const { exercise } of review?.repeated ?? []) {
      const { exercises = [], smallExercises = [] } = games[(exercise?.game ?? 0) - 1] ?? {};
      const entry = [...exercises, ...smallExercises].find(({ ply }) => ply === exercise?.ply);
      if (exercise && entry) this.#add(exercise.game, entry);
    }
    for (const [index, { exercises, smallExercises, date }] of games.entries()) {
      const entries = [...exercises, ...smallExercises.filter(({ key }) => this.#byKey.has(key))];
      const own = entries.filter(({ side }) => !review || colors.get(index + 1) === side);
      this.#byGame.set(index + 1, own);
      for (const entry of own) {
        const listed = this.#add(index + 1, entry);
        listed.loss += entry.loss;
        listed.movesKeys.push(entry.movesKey);
        if (date && date > listed.date) listed.date = date;
      }
    }
    this.all = [...this.#byKey.values()];
  }

  /** @type {(game: number, ply: number) => ListedExercise | undefined} */
  at(game, ply) {
    const entry = this.#byGame.get(game)?.find((entry) => entry.ply === ply);
    const listed = entry && this.#byKey.get(entry.key);
    // Of a small mistake, only the listed game has had the engine's second look.
    const isWhole = entry && this.#games[game - 1]?.exercises.includes(entry);
    return listed && isWhole ? { ...listed, game, ply } : listed;
  }

  /** Those of these moves that are exercises, each once. @type {(spots: { game: number, ply: number }[]) => ListedExercise[]} */
  of(spots) {
    const found = spots.flatMap(({ game, ply }) => this.at(game, ply) ?? []);
    return [...new Map(found.map((exercise) => [exercise.key, exercise])).values()];
  }

  /** @type {(numbers: number[]) => ListedExercise[]} */
  ofGames(numbers) {
    return this.of(
      numbers.flatMap((game) => this.#byGame.get(game)?.map(({ ply }) => ({ game, ply })) ?? []),
    );
  }

  /** @type {(game: number, entry: ExerciseEntry) => ListedExercise} */
  #add(game, { key, ply }) {
    const listed = this.#byKey.get(key) ?? { key, game, ply, loss: 0, date: "", movesKeys: [] };
    this.#byKey.set(key, listed);
    return listed;
  }
}

/** @type {(exercise: { game: number, ply: number }) => string} */
export const exerciseName = ({ game, ply }) => `${game}-${ply}`;
