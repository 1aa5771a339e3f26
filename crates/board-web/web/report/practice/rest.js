// The screen between two rounds.

import { dayText, today } from "../../common/days.js";
import { element, fill } from "../../common/dom.js";
import { counted } from "../../common/words.js";
import { Progress } from "./progress.js";
import { practiceAddress } from "./round.js";
import { sortOut } from "./schedule.js";
import { transferView } from "./transfer.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { View } from "../view.js" */
/** @import { ListedExercise } from "./list.js" */
/** @import { Pool } from "./round.js" */

/** @type {(pool: Pool, progress: Progress) => string} */
export function standing({ exercises }, progress) {
  const { due, fresh, waiting } = sortOut(exercises, progress.cardOf, today());
  const solved = exercises.filter(progress.isSolved).length;
  return `Of ${counted(exercises.length, "position")}: ${fresh.length} new, ${due.length} due, ${waiting.length} for later. Solved: ${solved}.`;
}

/**
 * @param {View} view
 * @param {Pool} pool
 * @param {ListedExercise[]} round The one that has ended. It is empty if there was nothing to practise.
 * @returns {HTMLElement}
 */
export function restScreen(view, pool, round) {
  const words = element("div", { id: "rest", className: "progress" });
  const draw = () => fill(words, outlook(view, pool, round, new Progress()));
  draw();
  return element("main", "page", element("section", "card rest", words, transferView(draw)));
}

/** @type {(view: View, pool: Pool, round: ListedExercise[], progress: Progress) => Child[]} */
function outlook(view, pool, round, progress) {
  const { due, fresh, waiting } = sortOut(pool.exercises, progress.cardOf, today());
  const hasMore = due.length + fresh.length > 0;
  const tried = round.filter((exercise) => (progress.cardOf(exercise)?.due ?? 0) > today());
  const solved = tried.filter(progress.isSolved).length;
  const nextDay = waiting.reduce(
    (day, exercise) => Math.min(day, progress.cardOf(exercise)?.due ?? day),
    Infinity,
  );
  const nextCount = waiting.filter((exercise) => progress.cardOf(exercise)?.due === nextDay).length;
  const heading =
    round.length > 0
      ? `${solved} of ${round.length} solved without help`
      : hasMore
        ? "Ready to practise"
        : "Nothing is due today";
  const again = element(
    "a",
    {
      id: "another-round",
      className: hasMore ? "button primary" : "button",
      href: practiceAddress(view, pool, hasMore ? { round: "new" } : { extra: "yes" }),
    },
    hasMore ? "Another round" : "Practise anyway",
  );
  return [
    element("h2", "", heading),
    nextCount > 0 &&
      element(
        "p",
        "",
        `${counted(nextCount, "position")} ${nextCount === 1 ? "comes" : "come"} back ${dayText(nextDay)}.`,
      ),
    element("p", "faint", standing(pool, progress)),
    again,
  ];
}
