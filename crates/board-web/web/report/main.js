// The report's page. The address says which screen shows:
//
//   #summary
//   #table, #table/SET            with the filters and the order in the query
//   #positions/SET
//   #openings/COLOR/MOVE/MOVE…
//   #NUMBER, #NUMBER/PLACE        a game
//   #practise, #practise/NUMBER, #practise/SET    with the round and the exercise in the query
//
// `speed`, `color` and `period` in the query narrow the review.

import { element, fill } from "../common/dom.js";
import { followHistory } from "../common/history.js";
import { counted } from "../common/words.js";
import { readReport } from "./file.js";
import { gameScreen } from "./game/screen.js";
import { openingsScreen } from "./openings/screen.js";
import { practiceScreen } from "./practice/screen.js";
import { positionsScreen } from "./summary/positions.js";
import { summaryScreen } from "./summary/screen.js";
import { positionSet } from "./summary/sets.js";
import { tableScreen } from "./table/screen.js";
import { View } from "./view.js";

/** @import { Address } from "../common/address.js" */
/** @import { Report } from "./file.js" */
/** @import { Pool } from "./practice/round.js" */
/** @typedef {"summary" | "games" | "openings" | "practise"} Tab */
/** @typedef {{ tab: Tab, title?: string, element: HTMLElement }} Screen */

/** @type {(view: View, name: string) => Pool} */
function poolOf(view, name) {
  const { exercises } = view.report;
  const set = positionSet(view, name);
  if (set) return { name, label: set.label, exercises: exercises.of(set.positions) };
  if (name) return { name, label: "This game", exercises: exercises.ofGames([Number(name)]) };
  return { name, label: "", exercises: exercises.all };
}

/** @type {(report: Report, address: Address, signal: AbortSignal) => Promise<Screen>} */
async function screenAt(report, address, signal) {
  const [name, detail = ""] = address.path;
  const view = await View.open(report, address.query);
  signal.throwIfAborted();
  const pool = name === "practise" && poolOf(view, detail);
  if (pool && pool.exercises.length > 0)
    return { tab: "practise", element: await practiceScreen(view, pool, address, signal) };
  const number = report.games.length === 1 ? 1 : Number(name);
  const game = report.games[number - 1];
  if (game) {
    const title = `${game.players.white.name} – ${game.players.black.name}`;
    return {
      tab: "games",
      title,
      element: await gameScreen(report, { number, game }, address, signal),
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
const errorView = (error) =>
  element(
    "main",
    "page",
    element("p", { className: "card", role: "alert" }, error instanceof Error && error.message),
  );

/** @param {Report} report */
function start(report) {
  const isSingle = report.games.length === 1;
  const title = report.review?.player ?? (isSingle ? "Game report" : "Game reports");
  /** @type {Record<Tab, HTMLAnchorElement>} */
  const tabs = {
    summary: element(
      "a",
      { id: "summary-tab", href: "#summary", hidden: !report.review || isSingle },
      "Summary",
    ),
    games: element(
      "a",
      { id: "games-tab", href: isSingle ? "#1" : "#table" },
      isSingle ? "Game" : counted(report.games.length, "game"),
    ),
    openings: element(
      "a",
      {
        id: "openings-tab",
        href: "#openings",
        hidden: !report.review?.opening_trees.length || isSingle,
      },
      "Openings",
    ),
    practise: element(
      "a",
      { id: "practise-tab", href: "#practise", hidden: report.exercises.all.length === 0 },
      "Practise",
    ),
  };
  const content = element("div", "");
  const heading = element("h1", { id: "title", title }, title);
  const header = element("header", "top", heading, element("nav", "tabs", Object.values(tabs)));

  /** @type {Tab | null} */
  let shownTab = null;
  // A tab leads back to where the user has left it. That of many games always leads to the table.
  function noteWayBack() {
    const isTable = location.hash === "#table" || location.hash.startsWith("#table?");
    const isWholeTab =
      shownTab === "games" ? isSingle || isTable : !/^#(practise|positions)\//.test(location.hash);
    if (shownTab && isWholeTab && location.hash) tabs[shownTab].href = location.hash;
  }

  followHistory(async (address, signal) => {
    shownTab = null;
    const screen = await screenAt(report, address, signal).catch((error) => ({
      tab: null,
      title,
      element: errorView(error),
    }));
    if (signal.aborted) return;
    shownTab = screen.tab;
    document.title = screen.title ?? title;
    for (const [name, tab] of Object.entries(tabs))
      tab.ariaCurrent = name === screen.tab ? "page" : null;
    // The header's width depends on the screen, so alone it would jump.
    if (!header.isConnected) document.body.prepend(header, content);
    fill(content, screen.element);
  });
  addEventListener("click", noteWayBack, { capture: true });
}

try {
  start(readReport());
} catch (error) {
  document.body.prepend(errorView(error));
}
