// The screens of a report. The address says which screen shows:
//
//   #summary
//   #table, #table/SET            with the filters and the order in the query
//   #positions/SET
//   #openings/COLOR/MOVE/MOVE…
//   #NUMBER, #NUMBER/PLACE        a game
//   #practise, #practise/NUMBER, #practise/SET    with the round and the exercise in the query
//
// `speed`, `color` and `period` in the query narrow the review.

import { element } from "../common/dom.js";
import { gameScreen } from "./game/screen.js";
import { openingsScreen } from "./openings/screen.js";
import { practiceScreen } from "./practice/screen.js";
import { positionsScreen } from "./summary/positions.js";
import { summaryScreen } from "./summary/screen.js";
import { positionSet } from "./summary/sets.js";
import { tableScreen } from "./table/screen.js";
import { View } from "./view.js";

/** @import { Address } from "../common/address.js" */
/** @import { Report } from "./report.js" */
/** @import { Pool } from "./practice/round.js" */
/** @typedef {{ tab: string | null, title?: string, element: HTMLElement }} Screen */

/** A file with one game is only about that. @type {(report: Report) => boolean} */
export const isSingle = ({ games, source }) => games.length === 1 && !source.live;

/** @type {(view: View, name: string) => Pool} */
function poolOf(view, name) {
  const { exercises } = view.report;
  const set = positionSet(view, name);
  if (set) return { name, label: set.label, exercises: exercises.of(set.positions) };
  if (name) return { name, label: "This game", exercises: exercises.ofGames([Number(name)]) };
  return { name, label: "", exercises: exercises.all };
}

/** @type {(report: Report, address: Address, signal: AbortSignal) => Promise<Screen>} */
export async function screenAt(report, address, signal) {
  const [name, detail = ""] = address.path;
  const view = await View.open(report, address.query);
  signal.throwIfAborted();
  const pool = name === "practise" && poolOf(view, detail);
  if (pool && pool.exercises.length > 0)
    return { tab: "practise", element: await practiceScreen(view, pool, address, signal) };
  const number = isSingle(report) ? 1 : Number(name);
  const game = report.games[number - 1];
  if (game) {
    const title = `${game.players.white.name} – ${game.players.black.name}`;
    return {
      tab: "games",
      title,
      element: await gameScreen(report, { number, listed: game }, address, signal),
    };
  }
  if (!report.review || name === "table")
    return { tab: "games", element: tableScreen(view, address) };
  if (name === "openings")
    return { tab: "openings", element: openingsScreen(view, address, signal) };
  const set = name === "positions" && positionSet(view, detail);
  return {
    tab: "summary",
    element: await (set ? positionsScreen(view, set, address) : summaryScreen(view)),
  };
}

/** @type {(error: unknown) => HTMLElement} */
export const errorView = (error) =>
  element(
    "main",
    "page",
    element("p", { className: "card", role: "alert" }, error instanceof Error && error.message),
  );
