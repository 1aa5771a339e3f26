// The review of one player. Each figure leads to its games.

import { writeAddress } from "../../common/address.js";
import { element } from "../../common/dom.js";
import { replaceAddress } from "../../common/history.js";
import { counted, percent } from "../../common/words.js";
import { groupSetName, setAddress } from "./sets.js";
import { trendView } from "./trend.js";

/** @import { Address } from "../../common/address.js" */
/** @import { Child } from "../../common/dom.js" */
/** @import { Group, Review } from "../../data.d.ts" */
/** @import { Report } from "../file.js" */
/** @import { GroupList } from "./sets.js" */

const SHOWN_OPENINGS = 14;

/** @type {(report: Report, review: Review, address: Address) => HTMLElement} */
export function summaryScreen(report, review, address) {
  const exercises = report.exercises().length;
  const invitation = element(
    "a",
    { id: "invitation", className: "button primary", href: "#practise" },
    `Practise ${exercises} of your mistakes`,
  );
  const legend = `Errors are mistakes and blunders, as a share of the moves. A disc shows your colour. A grey row has fewer than ${review.min_games} games, too few to tell.`;
  return element(
    "main",
    "page summary",
    element("div", { id: "tiles" }, tiles(review)),
    element(
      "section",
      "card",
      element("h2", "", "What stands out"),
      element("ul", { id: "findings" }, statements(review)),
      exercises > 0 && invitation,
    ),
    review.over_time.length > 0 && trendView(review.over_time),
    element(
      "div",
      "column",
      groups(review, "by_color", "By colour"),
      groups(review, "by_phase", "By phase"),
      groups(review, "by_clock", "By time left on the clock"),
    ),
    openings(review, address),
    element("p", "footnote faint", legend),
  );
}

/** @type {(review: Review) => HTMLElement[]} */
function tiles({ total, winning, losing }) {
  /** @type {(set: string | false, label: string, figure: string, note: string) => HTMLElement} */
  function tile(set, label, figure, note) {
    const parts = [
      element("span", "faint", label),
      element("b", "", figure),
      element("span", "faint", note),
    ];
    return set
      ? element("a", { className: "card tile", href: setAddress(set) }, parts)
      : element("div", "card tile", parts);
  }
  const [lost, saved] = [winning.turned.length, losing.turned.length];
  return [
    tile(
      "all",
      "Score",
      percent(total.score),
      `${total.wins} won, ${total.draws} drawn, ${total.losses} lost`,
    ),
    tile("all", "Accuracy", percent(total.accuracy), `in ${counted(total.games.length, "game")}`),
    tile(
      lost > 0 && "not-converted",
      "Wins not converted",
      String(lost),
      `of ${counted(winning.games.length, "game")} well ahead`,
    ),
    tile(
      saved > 0 && "saved",
      "Lost games saved",
      String(saved),
      `of ${counted(losing.games.length, "game")} well behind`,
    ),
  ];
}

/** @type {(review: Review) => Child[]} */
function statements({ findings, facts, total, min_games }) {
  const items = [...findings, ...facts].map((statement, index) => {
    const kind =
      "is_strength" in statement ? (statement.is_strength ? "strength" : "weakness") : "";
    const link = element(
      "a",
      { className: "unbroken", href: setAddress(`statement-${index + 1}`) },
      `See ${counted(statement.games.length, "game")}`,
    );
    return element("li", kind, statement.text, " ", link);
  });
  const nothing =
    total.games.length < min_games
      ? `No conclusion is drawn from fewer than ${min_games} games.`
      : "No pattern is clearer than chance would explain. Most show only in 50 games or more.";
  return [...items, findings.length === 0 && element("li", "faint", nothing)];
}

/** @type {(review: Review, address: Address) => Child} */
function openings(review, address) {
  const card = groups(review, "by_opening", "By opening");
  const rarer = [...(card?.querySelectorAll("tr") ?? [])].slice(1 + SHOWN_OPENINGS);
  if (rarer.length === 0 || address.query.has("openings")) return card;
  for (const row of rarer) row.hidden = true;
  const button = element("button", { id: "all-openings", className: "button" }, "All openings");
  button.onclick = () => {
    for (const row of rarer) row.hidden = false;
    button.remove();
    replaceAddress(writeAddress(["summary"], { openings: "all" }));
  };
  card?.append(button);
  return card;
}

/** @type {(review: Review, list: GroupList, title: string) => HTMLElement | null} */
function groups(review, list, title) {
  /** @type {(tag: "th" | "td", cells: Child[]) => HTMLElement[]} */
  const cellsIn = (tag, cells) =>
    cells.map((cell, index) => element(tag, ["", "figure", "wide"][index] ?? "figure", cell));
  const rows = review[list].map((group, index) => {
    const { label, opening, color, games, games_with_errors = [] } = group;
    const href = setAddress(groupSetName(list, index));
    const name = element(
      "a",
      { href, title: label, ariaLabel: label },
      color && element("span", `disc ${color}`),
      opening ?? label,
    );
    const share = percent(group.error_percent);
    const title = `${counted(group.errors, "error")} in ${counted(games_with_errors.length, "game")}`;
    const errors =
      games_with_errors.length > 0
        ? element("a", { href: setAddress(groupSetName(list, index, "errors")), title }, share)
        : share;
    const cells = [
      name,
      String(games.length),
      resultBar(group),
      percent(group.score),
      percent(group.accuracy),
      errors,
    ];
    return element("tr", games.length < review.min_games ? "few" : "", cellsIn("td", cells));
  });
  if (rows.length === 0) return null;
  const headings = element(
    "tr",
    "faint",
    cellsIn("th", ["", "Games", "", "Score", "Accuracy", "Errors"]),
  );
  return element(
    "section",
    { id: list.replace("_", "-"), className: "card" },
    element("h2", "", title),
    element("table", "", headings, rows),
  );
}

/** @type {(group: Group) => HTMLElement} */
function resultBar({ wins, draws, losses }) {
  const parts = Object.entries({ win: wins, draw: draws, loss: losses }).map(([result, count]) => {
    const part = element("span", result);
    part.style.flexGrow = String(count);
    return part;
  });
  return element(
    "span",
    { className: "results", title: `${wins} won, ${draws} drawn, ${losses} lost` },
    parts,
  );
}
