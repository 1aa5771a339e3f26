// The review of one player. Each figure leads to its games or its positions.

import { dayText, today } from "../../common/days.js";
import { element } from "../../common/dom.js";
import { counted, percent } from "../../common/words.js";
import { withMoreButton } from "../more.js";
import { Progress } from "../practice/progress.js";
import { sortOut } from "../practice/schedule.js";
import { groupsView } from "./groups.js";
import { ratingView } from "./rating.js";
import { themesView, workView } from "./themes.js";
import { trendView } from "./trend.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { Review } from "../../review.d.ts" */
/** @import { Report } from "../report.js" */
/** @import { View } from "../view.js" */

const SHOWN_OPENINGS = 14;
const SHOWN_THEMES = 10;

/** @type {(view: View) => Promise<HTMLElement>} */
export async function summaryScreen(view) {
  const { report, review } = view;
  const top = element(
    "div",
    "summary-top",
    view.filters(() => ["summary"]),
    newsView(report),
  );
  if (!review)
    return element("main", "page", top, element("p", "card", "No game fits these filters."));
  const legend = `A figure in brackets is that of your opponents in the same games. Errors are mistakes and blunders, as a share of the moves. A disc shows your colour. A grey row has fewer than ${review.min_games} games, too few to tell.`;
  const rows = "tr + tr";
  return element(
    "main",
    "page summary",
    top,
    await workView(view, review),
    element("div", { id: "tiles" }, tiles(view, review)),
    element(
      "div",
      "column",
      element(
        "section",
        "card",
        element("h2", "", "What stands out"),
        element("ul", { id: "findings" }, statements(view, review)),
      ),
      withMoreButton(themesView(view, review), { rows, shown: SHOWN_THEMES, name: "themes" }),
    ),
    element(
      "div",
      "column",
      review.over_time.length > 0 && trendView(view, review.over_time),
      review.ratings.length > 0 && ratingView(review.ratings),
    ),
    element(
      "div",
      "column",
      groupsView(view, review, "by_color", "By colour"),
      groupsView(view, review, "by_phase", "By phase"),
      groupsView(view, review, "by_clock", "By time left on the clock"),
    ),
    withMoreButton(groupsView(view, review, "by_opening", "By opening"), {
      rows,
      shown: SHOWN_OPENINGS,
      name: "openings",
    }),
    element("p", "footnote faint", legend),
  );
}

/** @type {(report: Report) => Child} */
function newsView(report) {
  const news = report.source.news(report);
  const { due } = sortOut(report.exercises.all, new Progress().cardOf, today());
  /** @type {Child[]} */
  const parts = [];
  if (news?.games.length) {
    // Games that are still being analysed have none yet.
    const { length } = report.exercises.ofGames(news.games);
    const games = element("a", { href: "#table/new" }, counted(news.games.length, "new game"));
    parts.push(
      `Since your last visit, ${dayText(news.day)}: `,
      games,
      length > 0 ? `, with ${counted(length, "position")} to practise. ` : ". ",
    );
  } else if (news) {
    parts.push(`No games have been added since your last visit, ${dayText(news.day)}. `);
  }
  const words = `${counted(due.length, "position")} ${due.length === 1 ? "is" : "are"} due again.`;
  if (due.length > 0) parts.push(element("a", { href: "#practise" }, words));
  return parts.length > 0 && element("p", { id: "news" }, parts);
}

/** @type {(view: View, review: Review) => HTMLElement[]} */
function tiles(view, { total, winning, losing, waiting }) {
  /** @type {(set: string | false, label: string, figure: string, notes: (string | false)[]) => HTMLElement} */
  function tile(set, label, figure, notes) {
    const parts = [
      element("span", "faint", label),
      element("b", "", figure),
      ...notes.map((note) => note && element("span", "faint", note)),
    ];
    return set
      ? element("a", { className: "card tile", href: view.address(["table", set]) }, parts)
      : element("div", "card tile", parts);
  }
  const [lost, saved] = [winning.turned.length, losing.turned.length];
  const [ahead, behind] = [winning.games.length, losing.games.length];
  const waits = waiting?.length === total.games.length && total.accuracy === null;
  const all = [
    tile("all", "Score", percent(total.score), [
      `${total.wins} won, ${total.draws} drawn, ${total.losses} lost`,
    ]),
    tile("all", "Accuracy", percent(total.accuracy), [
      waiting ? "so far" : `in ${counted(total.games.length, "game")}`,
      total.opponents !== undefined && `Opponents: ${percent(total.opponents.accuracy)}`,
    ]),
    tile(lost > 0 && "not-converted", "Wins not converted", String(lost), [
      `of ${counted(ahead, "game")} well ahead`,
      `Opponents: ${saved} of ${behind}`,
    ]),
    tile(saved > 0 && "saved", "Lost games saved", String(saved), [
      `of ${counted(behind, "game")} well behind`,
      `Opponents: ${lost} of ${ahead}`,
    ]),
  ];
  const later = ["Accuracy", "Wins not converted", "Lost games saved"].map((label) =>
    tile(false, label, "–", ["not analysed yet", "Opponents: –"]),
  );
  return waits ? [...all.slice(0, 1), ...later] : all;
}

/** @type {(view: View, review: Review) => Child[]} */
function statements(view, { findings, facts, total, min_games, waiting = [] }) {
  const items = [...findings, ...facts].map(({ text, games }, index) => {
    const finding = findings[index];
    const kind = !finding ? "" : finding.is_strength ? "strength" : "weakness";
    const positions = finding?.positions?.length;
    const href = view.address([positions ? "positions" : "table", `statement-${index + 1}`]);
    const words = positions ? counted(positions, "position") : counted(games.length, "game");
    return element(
      "li",
      kind,
      text,
      " ",
      element("a", { className: "unbroken", href }, `See ${words}`),
    );
  });
  const nothing =
    total.games.length < min_games
      ? `No conclusion is drawn from fewer than ${min_games} games.`
      : "You differ from your opponents, and from your earlier games, by no more than chance would explain.";
  return [
    findings.length === 0 && waiting.length === 0 && element("li", "faint", nothing),
    ...items,
  ];
}
