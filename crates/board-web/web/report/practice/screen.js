// A round of exercises, one after another.

import { dayText, today } from "../../common/days.js";
import { element, fill, isForPage, onFirstClick } from "../../common/dom.js";
import { replaceAddress } from "../../common/history.js";
import { ExerciseView } from "./exercise.js";
import { exerciseName } from "./list.js";
import { isProgressKept, Progress } from "./progress.js";
import { restScreen, standing } from "./rest.js";
import { practiceAddress, roundName, roundOf } from "./round.js";
import { transferView } from "./transfer.js";

/** @import { Address } from "../../common/address.js" */
/** @import { View } from "../view.js" */
/** @import { ListedExercise } from "./list.js" */
/** @import { Pool } from "./round.js" */

/** In the address, in place of an exercise. */
const END = "end";

/** @type {(view: View, pool: Pool, address: Address, signal: AbortSignal) => Promise<HTMLElement>} */
export async function practiceScreen(view, pool, { query }, signal) {
  const round = roundOf(view.report.exercises, pool, query);
  if (round.length === 0 || query.get("exercise") === END) return restScreen(view, pool, round);
  const screen = new PracticeScreen(view, pool, round, signal);
  const named = round.findIndex((exercise) => exerciseName(exercise) === query.get("exercise"));
  await screen.show(Math.max(named, 0));
  return screen.element;
}

class PracticeScreen {
  #index = 0;
  /** @type {ExerciseView | undefined} */
  #exercise;
  #lifetime = new AbortController();
  #typed = element("input", {
    id: "typed",
    placeholder: "Move",
    ariaLabel: "Type a move, and press Enter",
    autocomplete: "off",
    spellcheck: false,
    maxLength: 24,
    enterKeyHint: "done",
  });
  #hint = button("hint", "Hint", () => this.#exercise?.hint());
  #solution = button("solution", "Solution", () => this.#exercise?.giveUp());
  #next = button("next", "Skip", () => this.show(this.#index + 1));
  #stage = element("div", "stage-holder");
  #words = element("div", "task");
  #progress = element("div", "progress");
  element = element(
    "main",
    "practice",
    this.#stage,
    element(
      "div",
      "side",
      element(
        "section",
        "card",
        this.#words,
        element("div", "row", this.#typed, this.#hint, this.#solution, this.#next),
      ),
      element(
        "section",
        "card",
        this.#progress,
        transferView(() => this.#update()),
      ),
    ),
  );
  #view;
  #pool;
  #round;
  #signal;

  /**
   * @param {View} view
   * @param {Pool} pool
   * @param {ListedExercise[]} round
   * @param {AbortSignal} signal
   */
  constructor(view, pool, round, signal) {
    this.#view = view;
    this.#pool = pool;
    this.#round = round;
    this.#signal = signal;
    this.#typed.autocapitalize = "off";
    this.#typed.onkeydown = (event) => this.#submit(event);
    signal.addEventListener("abort", () => this.#lifetime.abort());
    // Typing goes to the field, wherever the focus is. So the Enter that ends it never presses Skip.
    /** @type {(event: KeyboardEvent) => void} */
    const redirect = (event) => {
      if (isForPage(event) && /^\S$/u.test(event.key)) this.#typed.focus({ preventScroll: true });
    };
    addEventListener("keydown", redirect, { signal });
  }

  /** @param {number} index After the last comes the end of the round. */
  async show(index) {
    const { report } = this.#view;
    const { live } = report.source;
    const entry = this.#round[index];
    const game = entry && report.games[entry.game - 1];
    if (!entry || !game) return location.assign(this.#address(END));
    this.#index = index;
    // What is typed from now on is for this exercise.
    const isByKeyboard = this.#next.matches(":focus-visible");
    Object.assign(this.#typed, { value: "", disabled: false });
    if (isByKeyboard) this.#typed.focus({ preventScroll: true });

    const details = await report.source
      .details(entry.game)
      .catch((/** @type {Error} */ error) => error);
    if (index !== this.#index || this.#signal.aborted) return;
    this.#lifetime.abort();
    const exercise =
      details instanceof Error ? null : details.exercises.find(({ ply }) => ply === entry.ply);
    if (details instanceof Error || !exercise) {
      this.#exercise = undefined;
      fill(this.#stage);
      fill(
        this.#words,
        details instanceof Error
          ? details.message
          : "A deeper analysis has dropped this exercise. Skip it.",
      );
      return this.#update();
    }
    this.#lifetime = new AbortController();
    this.#exercise = new ExerciseView(
      { game, tree: details.tree, exercise },
      {
        onResult: (isSolved) => this.#record(entry, isSolved),
        onEnd: () => this.#end(),
        judge: live && ((uci) => live.judge(entry.game, entry.ply, uci)),
      },
      this.#lifetime.signal,
    );
    fill(this.#stage, this.#exercise.stage.element);
    fill(this.#words, this.#exercise.task, this.#exercise.feedback);
    this.#update();
    replaceAddress(this.#address(exerciseName(entry)));
  }

  /** @type {(exercise: string) => string} */
  #address(exercise) {
    return practiceAddress(this.#view, this.#pool, { round: roundName(this.#round), exercise });
  }

  /** @param {KeyboardEvent} event */
  #submit(event) {
    if (event.key !== "Enter") return;
    // The key would otherwise go on to press the button that gets the focus.
    event.preventDefault();
    if (this.#typed.value.trim() && this.#exercise?.type(this.#typed.value)) this.#typed.value = "";
  }

  /** @type {(entry: ListedExercise, isSolved: boolean) => void} */
  #record(entry, isSolved) {
    new Progress().record(entry, isSolved);
    this.#update();
  }

  #end() {
    this.#update();
    this.#next.focus({ preventScroll: true });
  }

  #update() {
    const isOver = Boolean(this.#exercise?.isOver);
    this.#typed.disabled = this.#hint.disabled = this.#solution.disabled = isOver;
    const isLast = this.#index === this.#round.length - 1;
    this.#next.textContent = !isOver ? "Skip" : isLast ? "Finish" : "Next";
    this.#next.classList.toggle("primary", isOver);
    const entry = this.#round[this.#index];
    if (entry) this.#drawProgress(entry, new Progress());
  }

  /** @type {(entry: ListedExercise, progress: Progress) => void} */
  #drawProgress(entry, progress) {
    const { players, date } = this.#view.report.games[entry.game - 1] ?? {};
    const source = [`${players?.white.name} – ${players?.black.name}`, date]
      .filter(Boolean)
      .join(", ");
    const [card, times] = [progress.cardOf(entry), entry.movesKeys.length];
    const state = !card
      ? "New."
      : card.due <= today()
        ? "Due again."
        : `It comes back ${dayText(card.due)}.`;
    const label = this.#pool.label && `${this.#pool.label}: `;
    const chips = this.#round.map((exercise, index) => this.#chip(exercise, index, progress));
    fill(
      this.#progress,
      element(
        "p",
        { id: "solved" },
        element("b", "", `${label}${this.#index + 1} of ${this.#round.length}.`),
        ` ${state}`,
      ),
      element("div", { id: "exercises" }, chips),
      !isProgressKept() && element("p", "mistake", "This browser does not keep your progress."),
      element(
        "p",
        "faint",
        times > 1 ? `Played in ${times} games, such as ` : "From ",
        element("a", { id: "source", href: `#${entry.game}/${entry.ply}` }, source),
      ),
      element("p", "faint", standing(this.#pool, progress)),
    );
  }

  /** @type {(exercise: ListedExercise, index: number, progress: Progress) => HTMLElement} */
  #chip(exercise, index, progress) {
    const isWaiting = (progress.cardOf(exercise)?.due ?? 0) > today();
    const result = !isWaiting ? "" : progress.isSolved(exercise) ? "solved" : "missed";
    const ariaLabel = `Exercise ${index + 1}${result && `, ${result}`}`;
    return element(
      "button",
      {
        className: result,
        ariaLabel,
        title: ariaLabel,
        ariaCurrent: String(index === this.#index),
        onclick: onFirstClick(() => this.show(index)),
      },
      { solved: "✓", missed: "✗", "": String(index + 1) }[result],
    );
  }
}

/** @type {(id: string, text: string, onclick: () => void) => HTMLButtonElement} */
function button(id, text, onclick) {
  return element("button", { id, className: "button", onclick: onFirstClick(onclick) }, text);
}
