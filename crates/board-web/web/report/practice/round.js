// The exercises of one round, and its address.

import { today } from "../../common/days.js";
import { exerciseName } from "./list.js";
import { Progress } from "./progress.js";
import { ROUND, sortOut } from "./schedule.js";

/** @import { View } from "../view.js" */
/** @import { ExerciseList, ListedExercise } from "./list.js" */
/**
 * @typedef {object} Pool The exercises from which rounds are made.
 * @property {string} name Its part of the address. It is empty for all exercises.
 * @property {string} label
 * @property {ListedExercise[]} exercises
 */

/**
 * The round that the address names, or else a new one. Exercises that are not due fill it only
 * where the user has asked for these very ones.
 * @type {(list: ExerciseList, pool: Pool, query: URLSearchParams) => ListedExercise[]}
 */
export function roundOf(list, pool, query) {
  /** @type {(names: string | null) => ListedExercise[]} */
  function named(names) {
    const pairs = names?.split(".", ROUND).map((name) => name.split("-").map(Number)) ?? [];
    return list.of(pairs.map(([game = 0, ply = 0]) => ({ game, ply })));
  }
  const kept = named(query.get("round"));
  if (kept.length > 0) return kept;
  const { due, fresh, waiting } = sortOut(pool.exercises, new Progress().cardOf, today());
  const [asked] = named(query.get("exercise"));
  const picked = [...due, ...fresh, ...(pool.name || query.has("extra") ? waiting : [])];
  const others = picked.filter(({ key }) => key !== asked?.key);
  return (asked ? [asked, ...others] : others).slice(0, ROUND);
}

/** @type {(view: View, pool: Pool, query?: Record<string, string>) => string} */
export const practiceAddress = (view, { name }, query) =>
  view.address(name ? ["practise", name] : ["practise"], query);

/** @type {(round: ListedExercise[]) => string} */
export const roundName = (round) => round.map(exerciseName).join(".");
