// The rating over time: a line for each speed.

import { element, shape } from "../../common/dom.js";

/** @import { RatingLine } from "../../review.d.ts" */

const SHOWN_LINES = 3;
/** A smaller change is not drawn at full height. */
const LEAST_RANGE = 50;

/** @type {(lines: RatingLine[]) => HTMLElement} */
export const ratingView = (lines) =>
  element(
    "section",
    { id: "rating", className: "card" },
    element("h2", "", "Rating"),
    lines.slice(0, SHOWN_LINES).map(lineView),
  );

/** @type {(line: RatingLine) => HTMLElement} */
function lineView({ label, points }) {
  const ratings = points.map(({ rating }) => rating);
  const [low, high] = [Math.min(...ratings), Math.max(...ratings)];
  const range = Math.max(high - low, LEAST_RANGE);
  const places = ratings.map(
    (rating, index) =>
      `${(100 * index) / (ratings.length - 1)},${50 - (90 * (rating - (low + high) / 2)) / range}`,
  );
  const ends = [points[0], points.at(-1)].map((point) =>
    element("a", { href: `#${point?.game}` }, point?.date),
  );
  return element(
    "div",
    "rating-line",
    element("p", "", element("b", "", label), ` from ${ratings[0]} to ${ratings.at(-1)}`),
    shape(
      "svg",
      {
        viewBox: "0 0 100 100",
        preserveAspectRatio: "none",
        "aria-hidden": "true",
        class: "accuracy",
      },
      shape("polyline", { points: places.join(" ") }),
    ),
    element("p", "trend-axis faint", ends),
  );
}
