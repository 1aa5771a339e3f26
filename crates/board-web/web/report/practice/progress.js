// Which exercises are solved. The browser keeps that for all reports together.

import { writeAddress } from "../../common/address.js";
import { load, save } from "../../common/storage.js";

/** @import { ListedExercise } from "../file.js" */

const KEY = "rookery.solved";

/** @type {string | null} The progress, if the browser has refused to keep it. */
let unsaved = null;

/** The keys are read each time, since another page may have added some. @returns {Set<string>} */
export const solvedKeys = () => new Set((unsaved ?? load("localStorage", KEY))?.split(" "));

/** @returns {boolean} */
export const isProgressKept = () => unsaved === null;

/** @type {(exercises: ListedExercise[], isSolved: boolean) => void} */
export function record(exercises, isSolved) {
  const keys = solvedKeys();
  for (const { key } of exercises) {
    if (isSolved) keys.add(key);
    else keys.delete(key);
  }
  const text = [...keys].join(" ");
  unsaved = save("localStorage", KEY, text) ? null : text;
}

/**
 * The next that is not solved, or after the last one the first. If all are, it is simply the next.
 * @param {ListedExercise[]} exercises
 * @param {number} index It is -1 before the first.
 * @param {Set<string>} solved
 * @returns {number}
 */
export function nextToSolve(exercises, index, solved) {
  const open = exercises.flatMap(({ key }, at) => (at === index || solved.has(key) ? [] : [at]));
  return open.find((at) => at > index) ?? open[0] ?? (index + 1) % exercises.length;
}

/** @type {(exercise: ListedExercise) => string} */
export const exerciseName = ({ game, ply }) => `${game}-${ply}`;

/**
 * @param {string | undefined} game The number of the game whose exercises are practised, if it is only one.
 * @param {ListedExercise} exercise
 * @returns {string}
 */
export const exerciseAddress = (game, exercise) =>
  writeAddress(game ? ["practise", game] : ["practise"], { exercise: exerciseName(exercise) });
