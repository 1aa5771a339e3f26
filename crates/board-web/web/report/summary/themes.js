// What to work on, and the mistakes by theme.

import { element } from "../../common/dom.js";
import { counted } from "../../common/words.js";
import { positionView, practiceButton } from "./positions.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { Review, Spot, ThemeCount } from "../../review.d.ts" */
/** @import { View } from "../view.js" */

/** @type {(view: View, review: Review) => Promise<Child>} */
export async function workView(view, { work_on, by_theme }) {
  const kinds = by_theme.filter(({ name }) => work_on.includes(name));
  if (kinds.length === 0) return null;
  /** @type {Spot[]} */
  const examples = [];
  const cards = await Promise.all(
    kinds.map((kind) => {
      const example = kind.positions.find(({ game }) =>
        examples.every((other) => other.game !== game),
      );
      if (example) examples.push(example);
      return workCard(view, kind, example ?? kind.positions[0]);
    }),
  );
  return element(
    "section",
    { id: "work-on" },
    element("h2", "", "What to work on ", element("span", "faint", "The costliest first")),
    cards,
  );
}

/** @type {(view: View, kind: ThemeCount, example: Spot | undefined) => Promise<HTMLElement>} */
async function workCard(view, { name, label, advice, count, opponents, positions }, example) {
  const href = view.address(["positions", name]);
  return element(
    "div",
    "card",
    element(
      "div",
      "",
      element("h3", "", label),
      element(
        "p",
        "",
        element("b", "", count === 1 ? "Once" : `${count} times`),
        opponents && element("span", "faint", ` (your opponents: ${opponents.count})`),
      ),
    ),
    example && (await positionView(view.report, example)),
    element("p", "advice faint", advice),
    element(
      "div",
      "row",
      element("a", { className: "button", href }, `See ${counted(count, "position")}`),
      practiceButton(view, name, positions),
    ),
  );
}

/** @type {(view: View, review: Review) => HTMLElement | null} */
export function themesView(view, { by_theme }) {
  const most = by_theme[0]?.points || 1;
  const rows = by_theme.map(({ name, label, count, points, mean_loss, opponents }) => {
    const bar = element("span", {
      className: "cost",
      title: `${Math.round(points)} points of the chance to win`,
    });
    bar.style.width = `${(100 * points) / most}%`;
    const href = view.address(["positions", name]);
    const figures = [count, opponents?.count, mean_loss && Math.round(mean_loss)];
    return element(
      "tr",
      "",
      element("td", "", count > 0 ? element("a", { href }, label) : label, bar),
      figures.map((figure) => element("td", "figure", String(figure ?? "–"))),
    );
  });
  if (rows.length === 0) return null;
  const headings = ["You", "Opponents", "Cost"].map((text) => element("th", "figure", text));
  return element(
    "section",
    { id: "by-theme", className: "card" },
    element("h2", "", "Mistakes by theme"),
    element("table", "", element("tr", "faint", element("th", ""), headings), rows),
    element(
      "p",
      "caption",
      "The cost is what one such move of yours lost on average, in points of the chance to win. The bar is the cost of all. A move may have several themes, or none.",
    ),
  );
}
