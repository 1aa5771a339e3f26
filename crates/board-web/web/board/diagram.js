// A board only to look at.

import { shape } from "../common/dom.js";
import { Picture } from "./picture.js";

/** @import { BoardView } from "./board.js" */

/** @type {(view: BoardView) => SVGElement} */
export function diagram(view) {
  const svg = shape("svg", { class: "board diagram", "aria-hidden": "true" });
  const picture = new Picture(svg);
  picture.drawMen(view, "");
  picture.drawMarks(view, { origin: "", targets: [], choices: new Map(), cursor: "a1" });
  return svg;
}
