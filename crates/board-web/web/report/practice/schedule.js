// When an exercise comes again, and which ones make a round.

import { dayOf } from "../../common/days.js";

/** @import { ListedExercise } from "./list.js" */
/**
 * @typedef {object} Card What is known of an exercise that has been tried.
 * @property {number} step How often in a row it has been solved when it was due.
 * @property {number} day When it was last tried.
 * @property {number} due
 */

export const ROUND = 10;
/** In days, for each step. */
const INTERVALS = [1, 3, 7, 16, 35, 80, 180];
/** A mistake that is so many days older counts half. */
const HALF_LIFE = 30;

/** @type {(step: number, day: number) => Card} */
export const cardAt = (step, day) => ({
  step,
  day,
  due: day + (INTERVALS[Math.min(step, INTERVALS.length - 1)] ?? 1),
});

/**
 * To solve it before it is due shows nothing, and changes nothing.
 * @type {(card: Card | undefined, isSolved: boolean, day: number) => Card}
 */
export function nextCard(card, isSolved, day) {
  if (!isSolved) return cardAt(0, day);
  return card && card.due > day ? { ...card, day } : cardAt((card?.step ?? 0) + 1, day);
}

/**
 * @param {ListedExercise[]} exercises
 * @param {(exercise: ListedExercise) => Card | undefined} cardOf
 * @param {number} day
 * @returns {Record<"due" | "fresh" | "waiting", ListedExercise[]>} Each in the order in which to practise them.
 */
export function sortOut(exercises, cardOf, day) {
  const all = exercises.map((exercise) => ({
    exercise,
    card: cardOf(exercise),
    weight: Math.log2(exercise.loss) + dayOf(exercise.date) / HALF_LIFE,
  }));
  all.sort((a, b) => b.weight - a.weight);
  const tried = all.flatMap(({ exercise, card }) => (card ? [{ exercise, ...card }] : []));
  const due = tried.filter(({ due }) => due <= day).sort((a, b) => a.due - b.due);
  const waiting = tried.filter(({ due }) => due > day).sort((a, b) => a.day - b.day);
  return {
    due: due.map(({ exercise }) => exercise),
    fresh: all.filter(({ card }) => !card).map(({ exercise }) => exercise),
    waiting: waiting.map(({ exercise }) => exercise),
  };
}
