// Mistakes as exercises, one after another.

import { element, fill, isForPage, onFirstClick } from "../../common/dom.js";
import { replaceAddress } from "../../common/history.js";
import { ExerciseView } from "./exercise.js";
import {
  exerciseAddress,
  exerciseName,
  isProgressKept,
  nextToSolve,
  record,
  solvedKeys,
} from "./progress.js";

/** @import { Address } from "../../common/address.js" */
/** @import { ListedExercise, Report } from "../file.js" */

/** The list shows the exercises in pages of so many. */
const LISTED = 50;

/**
 * @param {Report} report
 * @param {ListedExercise[]} exercises
 * @param {Address} address
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement>}
 */
export async function practiceScreen(report, exercises, address, signal) {
  const screen = new PracticeScreen(report, exercises, address.path[1], signal);
  const named = exercises.findIndex(
    (exercise) => exerciseName(exercise) === address.query.get("exercise"),
  );
  await screen.show(named >= 0 ? named : nextToSolve(exercises, -1, solvedKeys()));
  return screen.element;
}

class PracticeScreen {
  #index = 0;
  /** @type {ExerciseView | undefined} */
  #view;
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
  #hint = button("hint", "Hint", () => this.#view?.hint());
  #solution = button("solution", "Solution", () => this.#view?.giveUp());
  #previous = button("previous", "Previous", () => this.show(this.#index - 1));
  #next = button("next", "Skip", () =>
    this.show(nextToSolve(this.#exercises, this.#index, solvedKeys())),
  );
  #stage = element("div", "stage-holder");
  #words = element("div", "task");
  #progress = element("section", "card");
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
      this.#progress,
    ),
  );
  #report;
  #exercises;
  #game;
  #signal;

  /**
   * @param {Report} report
   * @param {ListedExercise[]} exercises
   * @param {string | undefined} game Its number, if the exercises are those of one game.
   * @param {AbortSignal} signal
   */
  constructor(report, exercises, game, signal) {
    this.#report = report;
    this.#exercises = exercises;
    this.#game = game;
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

  /** @param {number} index */
  async show(index) {
    const entry = this.#exercises[index];
    const game = entry && this.#report.games[entry.game - 1];
    if (!entry || !game) return;
    this.#index = index;
    // What is typed from now on is for this exercise.
    const isByKeyboard = this.#next.matches(":focus-visible");
    Object.assign(this.#typed, { value: "", disabled: false });
    if (isByKeyboard) this.#typed.focus({ preventScroll: true });

    const details = await this.#report
      .details(entry.game)
      .catch((/** @type {Error} */ error) => error);
    if (index !== this.#index || this.#signal.aborted) return;
    this.#lifetime.abort();
    if (details instanceof Error) {
      this.#view = undefined;
      fill(this.#stage);
      fill(this.#words, details.message);
      return this.#update(entry);
    }
    const { tree, exercises } = details;
    const exercise = exercises.find(({ ply }) => ply === entry.ply);
    if (!exercise) return;
    this.#lifetime = new AbortController();
    this.#view = new ExerciseView(
      { game, tree, exercise },
      (isSolved) => this.#end(entry, isSolved),
      this.#lifetime.signal,
    );
    fill(this.#stage, this.#view.stage.element);
    fill(this.#words, this.#view.task, this.#view.feedback);
    this.#update(entry);
    replaceAddress(exerciseAddress(this.#game, entry));
  }

  /** @param {KeyboardEvent} event */
  #submit(event) {
    if (event.key !== "Enter") return;
    // The key would otherwise go on to press the button that gets the focus.
    event.preventDefault();
    if (this.#typed.value.trim() && this.#view?.type(this.#typed.value)) this.#typed.value = "";
  }

  /** @type {(entry: ListedExercise, isSolved: boolean) => void} */
  #end(entry, isSolved) {
    if (isSolved) record([entry], true);
    this.#update(entry);
    this.#next.focus({ preventScroll: true });
  }

  /** @param {ListedExercise} entry */
  #update(entry) {
    const isOver = Boolean(this.#view?.isOver);
    this.#typed.disabled = this.#hint.disabled = this.#solution.disabled = isOver;
    this.#next.textContent = !isOver ? "Skip" : this.#exercises.length > 1 ? "Next" : "Again";
    this.#next.classList.toggle("primary", isOver);
    this.#next.disabled = !isOver && this.#exercises.length === 1;
    this.#previous.disabled = this.#index === 0;
    this.#drawProgress(entry);
  }

  /** @param {ListedExercise} entry */
  #drawProgress(entry) {
    const [all, keys] = [this.#exercises, solvedKeys()];
    const count = all.filter(({ key }) => keys.has(key)).length;
    const { players, date } = this.#report.games[entry.game - 1] ?? {};
    const source = [`${players?.white.name} – ${players?.black.name}`, date]
      .filter(Boolean)
      .join(", ");
    const words = `Exercise ${this.#index + 1} of ${all.length}, the worst first. ${count === all.length ? "All" : count} solved.`;
    const restart = button("restart", "Start again", () => {
      if (!confirm("Forget which of these exercises you have solved?")) return;
      record(all, false);
      this.show(0);
    });
    fill(
      this.#progress,
      element(
        "p",
        { id: "solved" },
        words,
        keys.has(entry.key) && element("b", "best", " ✓\u00a0This one too."),
      ),
      element("progress", {
        id: "progress",
        max: all.length,
        value: count,
        ariaLabel: "Solved exercises",
      }),
      !isProgressKept() && element("p", "mistake", "This browser does not keep your progress."),
      element(
        "p",
        "faint",
        "From ",
        element("a", { id: "source", href: `#${entry.game}/${entry.ply}` }, source),
      ),
      this.#list(keys),
      element("div", "row", this.#previous, count > 0 && restart),
    );
  }

  /** @type {(solved: Set<string>) => HTMLElement} */
  #list(solved) {
    const first = this.#index - (this.#index % LISTED);
    /** @type {(index: number, className: string, text: string, ariaLabel: string) => HTMLElement} */
    const chip = (index, className, text, ariaLabel) =>
      element(
        "button",
        {
          className,
          ariaLabel,
          title: ariaLabel,
          ariaCurrent: String(index === this.#index),
          onclick: onFirstClick(() => this.show(index)),
        },
        text,
      );
    const chips = this.#exercises.slice(first, first + LISTED).map(({ key }, offset) => {
      const [number, isSolved] = [first + offset + 1, solved.has(key)];
      return chip(
        number - 1,
        isSolved ? "solved" : "",
        isSolved ? `✓${number}` : String(number),
        `Exercise ${number}${isSolved ? ", solved" : ""}`,
      );
    });
    const earlier = first > 0 && chip(first - LISTED, "", "…", "Earlier exercises");
    const later =
      first + LISTED < this.#exercises.length && chip(first + LISTED, "", "…", "Later exercises");
    return element("div", { id: "exercises" }, earlier, chips, later);
  }
}

/** @type {(id: string, text: string, onclick: () => void) => HTMLButtonElement} */
function button(id, text, onclick) {
  return element("button", { id, className: "button", onclick: onFirstClick(onclick) }, text);
}
