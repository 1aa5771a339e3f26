// Which screen an address of the app means, and which tabs it has.

import { element } from "../common/dom.js";
import { screenAt } from "../report/screens.js";
import { addScreen } from "./add.js";
import { card } from "./controls.js";
import { peopleScreen } from "./people.js";
import { queueScreen } from "./queue.js";
import { settingsScreen } from "./settings.js";

/** @import { State } from "../app.d.ts" */
/** @import { Address } from "../common/address.js" */
/** @import { Frame } from "../report/frame.js" */
/** @import { Report } from "../report/report.js" */
/** @import { Screen } from "../report/screens.js" */

/** They need no review, and keep themselves up to date. */
export const OWN_SCREENS = {
  add: addScreen,
  people: peopleScreen,
  queue: queueScreen,
  settings: settingsScreen,
};
/** Their names mean the same in every review. One such as `by_opening-3` does not. */
const STEADY_SETS = ["all", "not-converted", "saved", "new"];

/** @type {(state: State, address: Address) => keyof typeof OWN_SCREENS | undefined} */
export function ownScreenAt({ role, subject, management, progress }, { path: [name] }) {
  if (!management) return undefined;
  if (name === "add" || name === "people" || name === "queue" || name === "settings") return name;
  if (progress.games === 0) return "add";
  return !name && role === "coach" && subject === "all" ? "people" : undefined;
}

/** Whether it leads to the same thing in a newer review. @type {(address: Address) => boolean} */
export const isSteady = ({ path: [name, set = "all"], query }) =>
  STEADY_SETS.includes(set) && !Number(name) && !query.has("round");

/** @type {(state: State, report: Report, address: Address, signal: AbortSignal) => Promise<Screen>} */
export async function reviewScreenAt({ stage }, report, address, signal) {
  /** @type {(tab: string | null, title: string, words: string) => Screen} */
  const notice = (tab, title, words) => ({
    tab,
    element: element("main", "page empty", card(title, element("p", "", words))),
  });
  if (report.games.length === 0)
    return notice(null, "No games yet", "Your games will appear here when your coach adds them.");
  if (address.path[0] === "practise" && report.exercises.all.length === 0) {
    const words = stage
      ? "The exercises come with the deep analysis of each game."
      : "No mistake in these games makes a fair exercise.";
    return notice("practise", "Nothing to practise yet", words);
  }
  return screenAt(report, address, signal);
}

/** The tabs of the review are there from its first game on, so that none moves later. @type {(frame: Frame, state: State) => void} */
export function describe(frame, { name, role, progress }) {
  const [hasGames, hasReview] = [progress.games > 0, progress.games > 0 && name !== null];
  const title = role === "coach" ? "The club" : hasGames ? "All games" : "Rookery";
  frame.describe(name ?? title, {
    summary: hasReview,
    games: hasGames && "Games",
    openings: hasReview,
    practise: hasReview || (hasGames && role === "owner"),
  });
}

/** @type {(state: State) => HTMLElement} */
export function menuView({ role, root, subject, management }) {
  /** @type {(name: string, label: string, page?: string) => HTMLElement} */
  const link = (name, label, page = "") =>
    element("a", { id: `${name}-tab`, href: `${page}#${name}` }, label);
  const isCoach = role === "coach";
  const links = [
    link("add", "Add games"),
    link("people", "People", isCoach && root !== "./" ? root : ""),
    isCoach && subject === "all" && link("queue", "Queue"),
    link("settings", "Settings"),
  ];
  return element("nav", "tabs menu", management && links);
}
