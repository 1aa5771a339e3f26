// The score and the accuracy over time: two lines, over a column for each period.

import { element, shape } from "../../common/dom.js";
import { counted, eitherOf, percent } from "../../common/words.js";
import { groupSetName } from "./sets.js";

/** @import { Group } from "../../review.d.ts" */
/** @import { View } from "../view.js" */

const FIGURES = /** @type {const} */ (["score", "accuracy"]);

/** @type {(view: View, periods: Group[]) => HTMLElement} */
export function trendView(view, periods) {
  /** @type {(className: string, figureOf: (period: Group) => number | null | undefined) => SVGElement} */
  function line(className, figureOf) {
    const points = periods
      .map(figureOf)
      .flatMap((value, index) =>
        typeof value === "number"
          ? [`${(100 * (index + 0.5)) / periods.length},${100 - value}`]
          : [],
      );
    return shape("polyline", { points: points.join(" "), class: className });
  }
  const lines = [
    line("theirs", (period) => period.opponents?.accuracy),
    ...FIGURES.map((figure) => line(figure, (period) => period[figure])),
  ];
  const svg = shape(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" },
    shape("path", { class: "middle", d: "M0 50h100" }),
    lines,
  );
  const sizes = [...new Set(periods.map((period) => period.games.length))].sort((a, b) => a - b);
  const axis = [
    periods[0]?.first_date,
    `${eitherOf(sizes.map(String))} games for each point`,
    periods.at(-1)?.last_date,
  ];
  const legend = element(
    "span",
    "legend",
    element("span", "accuracy", "Accuracy"),
    " ",
    element("span", "faint", "(opponents)"),
    " ",
    element("span", "score", "Score"),
  );
  return element(
    "section",
    { id: "over-time", className: "card" },
    element("h2", "", "Over time ", legend),
    element(
      "div",
      "trend",
      svg,
      element(
        "div",
        { id: "periods" },
        periods.map((period, index) => column(view, period, index)),
      ),
    ),
    element(
      "p",
      "trend-axis faint",
      axis.map((text) => element("span", "", text)),
    ),
  );
}

/** @type {(view: View, period: Group, index: number) => HTMLElement} */
function column(view, period, index) {
  const { label, games, score, accuracy } = period;
  const lower = (score ?? 0) <= (accuracy ?? 100) ? "score" : "accuracy";
  const dots = FIGURES.map((figure) => {
    const value = period[figure];
    if (value === null) return null;
    const dot = element(
      "span",
      `${figure} ${figure === lower ? "below" : "above"}`,
      element("span", "", String(Math.round(value))),
    );
    dot.style.bottom = `${value}%`;
    return dot;
  });
  const title = `${label}: ${counted(games.length, "game")}, score ${percent(score)}, accuracy ${percent(accuracy)} (opponents ${percent(period.opponents?.accuracy)})`;
  return element(
    "a",
    { href: view.address(["table", groupSetName("over_time", index)]), title, ariaLabel: title },
    dots,
  );
}
