// What has been practised. The browser keeps that for all reports together, unless a server does.

import { today } from "../../common/days.js";
import { load, save } from "../../common/storage.js";
import { cardAt, nextCard } from "./schedule.js";

/** @import { ListedExercise } from "./list.js" */
/** @import { Card } from "./schedule.js" */

const KEY = "rookery.progress";
/** Pages of release 0.2 keep the keys of the solved exercises here, without a day. */
const SOLVED_KEY = "rookery.solved";
const FORMAT = "rookery-progress";
const VERSION = 1;
/** One of those counts as solved twice, on the day when a later page first sees it. */
const SOLVED_STEP = 2;

/** @type {string | null} The progress, if the browser has refused to keep it. */
let unsaved = null;

/** @typedef {{ cards: Map<string, Card>, save: (cards: Record<string, Card>) => void }} Keeper */
/** @type {Keeper | null} */
let keeper = null;

/** From now on the browser keeps nothing. @param {Keeper} server */
export function keepProgressIn(server) {
  keeper = server;
}

/** @returns {boolean} */
export const isProgressKept = () => unsaved === null;

export class Progress {
  /** @type {Map<string, Card>} */
  #cards = keeper?.cards ?? new Map();
  /** @type {Record<string, Card>} */
  #changed = {};

  /** It is read each time, since another page may have added to it. */
  constructor() {
    if (keeper) return;
    const stored = unsaved ?? load("localStorage", KEY);
    const isReadable = stored === null || this.#merge(stored) === null;
    const solved = load("localStorage", SOLVED_KEY)?.split(" ") ?? [];
    const unknown = solved.filter((key) => key && !this.#cards.has(key));
    for (const key of unknown) this.#cards.set(key, cardAt(SOLVED_STEP, today()));
    if (isReadable && unknown.length > 0) this.#save();
  }

  /** @type {(exercise: ListedExercise) => Card | undefined} */
  cardOf = ({ key, movesKeys }) =>
    [key, ...movesKeys].map((key) => this.#cards.get(key)).find(Boolean);

  /** @type {(exercise: ListedExercise) => boolean} */
  isSolved = (exercise) => Boolean(this.cardOf(exercise)?.step);

  /** @type {(exercise: ListedExercise, isSolved: boolean) => void} */
  record(exercise, isSolved) {
    this.#set(exercise.key, nextCard(this.cardOf(exercise), isSolved, today()));
    this.#save();
  }

  /** @returns {string} */
  text() {
    const cards = Object.fromEntries(this.#cards);
    return JSON.stringify({ format: FORMAT, version: VERSION, cards });
  }

  /**
   * Adds the progress of another device. For each exercise, the later try counts.
   * @param {string} text
   * @returns {string | null} What is wrong with the text. Then nothing has changed.
   */
  add(text) {
    const problem = this.#merge(text);
    if (problem === null) this.#save();
    return problem;
  }

  /** @type {(text: string) => string | null} */
  #merge(text) {
    const { format, version, cards } = parsed(text) ?? {};
    if (format !== FORMAT) return "That is not a file of saved progress.";
    if (version !== VERSION) return "A later release of Rookery has saved that file.";
    const entries = Object.entries(cards ?? {});
    if (!cards || !entries.every(([, card]) => isCard(card))) return "That file is damaged.";
    for (const [key, { step, day, due }] of entries) {
      const own = this.#cards.get(key);
      const isLater = !own || day > own.day || (day === own.day && step < own.step);
      if (isLater) this.#set(key, { step, day, due });
    }
    return null;
  }

  /** @type {(key: string, card: Card) => void} */
  #set(key, card) {
    this.#cards.set(key, card);
    this.#changed[key] = card;
  }

  #save() {
    if (keeper) return keeper.save(this.#changed);
    const text = this.text();
    unsaved = save("localStorage", KEY, text) ? null : text;
  }
}

/** @type {(card: Partial<Card> | null) => boolean} */
const isCard = (card) =>
  [card?.step, card?.day, card?.due].every(
    (number) => Number.isSafeInteger(number) && Number(number) >= 0,
  );

/** @type {(text: string) => { format?: unknown, version?: unknown, cards?: Record<string, Card> } | null} */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
