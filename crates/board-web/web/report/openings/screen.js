// The player's openings: the mistakes that come again and again, and the tree of moves.

import { readAddress } from "../../common/address.js";
import { element } from "../../common/dom.js";
import { replaceAddress } from "../../common/history.js";
import { counted } from "../../common/words.js";
import { withMoreButton } from "../more.js";
import { exerciseName } from "../practice/list.js";
import { Explorer } from "./explorer.js";

/** @import { Address } from "../../common/address.js" */
/** @import { Repeated } from "../../review.d.ts" */
/** @import { View } from "../view.js" */

const SHOWN_MISTAKES = 3;

/** @type {(view: View, address: Address, signal: AbortSignal) => HTMLElement} */
export function openingsScreen(view, { path }, signal) {
  const { opening_trees = [], repeated = [] } = view.review ?? {};
  const [first, ...others] = opening_trees;
  if (!first) {
    const none = element("p", "card", "No game from the usual first position fits these filters.");
    return element(
      "main",
      "page",
      view.filters(() => path),
      none,
    );
  }
  const place = () => ["openings", ...explorer.path];
  const noteAddress = () =>
    replaceAddress(
      view.address(place(), { mistakes: readAddress(location.hash).query.get("mistakes") ?? "" }),
    );
  /** @type {Explorer} */
  const explorer = new Explorer(view, [first, ...others], noteAddress, signal);
  explorer.walk(path.slice(1));
  const mistakes = element(
    "section",
    { id: "repeated", className: "card" },
    element("h2", "", "Mistakes that you make again and again"),
    repeated.length === 0 &&
      element("p", "faint", "No mistake of the first twelve moves comes in two games."),
    repeated.map((mistake, index) => mistakeView(view, mistake, index, explorer)),
  );
  return element(
    "main",
    "page openings",
    view.filters(place),
    withMoreButton(mistakes, { rows: ".repeated", shown: SHOWN_MISTAKES, name: "mistakes" }),
    explorer.element,
  );
}

/** @type {(view: View, mistake: Repeated, index: number, explorer: Explorer) => HTMLElement} */
function mistakeView(
  view,
  { color, line, path, best, why, games, points, exercise },
  index,
  explorer,
) {
  function onclick() {
    explorer.walk([color, ...path.slice(0, -1)]);
    explorer.element.scrollIntoView({ block: "nearest" });
  }
  const listed = exercise && view.report.exercises.at(exercise.game, exercise.ply);
  const href = listed && view.address(["practise", "repeated"], { exercise: exerciseName(listed) });
  return element(
    "div",
    "repeated",
    element(
      "div",
      "",
      element("button", { className: "link", onclick }, element("span", `disc ${color}`), line),
      element(
        "p",
        "",
        element(
          "a",
          { href: view.address(["table", `repeated-${index + 1}`]) },
          counted(games.length, "game"),
        ),
        `, ${Math.round(points)} points of the chance to win in all. `,
        why && `${why} `,
        `${best} is better.`,
      ),
    ),
    href && element("a", { className: "button", href }, "Practise"),
  );
}
