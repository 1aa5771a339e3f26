// A table of the games by colour, phase, time left or opening.

import { element } from "../../common/dom.js";
import { counted, percent } from "../../common/words.js";
import { groupSetName } from "./sets.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { Review } from "../../review.d.ts" */
/** @import { View } from "../view.js" */
/** @import { GroupList } from "./sets.js" */

/** The opponents' figure. @type {(value: number | null | undefined) => Child} */
const beside = (value) =>
  value !== undefined &&
  element("span", { className: "theirs", title: "Your opponents" }, ` (${percent(value)})`);

/** @type {(view: View, review: Review, list: GroupList, title: string) => HTMLElement | null} */
export function groupsView(view, review, list, title) {
  /** @type {(tag: "th" | "td", cells: (Child | Child[])[]) => HTMLElement[]} */
  const cellsIn = (tag, cells) =>
    cells.map((cell, index) => element(tag, ["", "figure", "wide"][index] ?? "figure", cell));
  const rows = review[list].map((group, index) => {
    const { label, opening, color, games, games_with_errors = [] } = group;
    const href = view.address(["table", groupSetName(list, index)]);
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
        ? element(
            "a",
            { href: view.address(["table", groupSetName(list, index, "errors")]), title },
            share,
          )
        : share;
    const cells = [
      name,
      String(games.length),
      resultBar(group),
      percent(group.score),
      [percent(group.accuracy), beside(group.opponents?.accuracy)],
      [errors, beside(group.opponents?.error_percent)],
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

/** @type {(games: { wins: number, draws: number, losses: number }) => HTMLElement} */
export function resultBar({ wins, draws, losses }) {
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
