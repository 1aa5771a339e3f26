// White's chances through a game, and the time for each move.

import { element, fill, shape } from "../../common/dom.js";
import { capitalised, durationText, opposite } from "../../common/words.js";
import { plyAt } from "./aim.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { GameDetails } from "../../data.d.ts" */
/** @import { TreeNode } from "../../tree/tree.js" */

/** In percent of the width. A narrower phase has no room for its name. */
const NAMED_PHASE = 24;

export class Charts {
  element = element("div", "charts");
  /** @type {TreeNode[]} The main line. */
  #nodes = [];
  #onChoose;

  /** @param {(node: TreeNode | undefined) => void} onChoose */
  constructor(onChoose) {
    this.#onChoose = onChoose;
  }

  /** @type {(root: TreeNode, phases: GameDetails["phases"]) => void} */
  show(root, phases) {
    this.#nodes = root.onwards();
    const hasValues = this.#nodes.filter((node) => node.position.value).length > 1;
    fill(this.element, hasValues && [this.#phaseNames(phases), this.#graph(phases)], this.#times());
  }

  /** @param {TreeNode} node */
  select(node) {
    const x = this.#across(this.#nodes.indexOf(node));
    for (const cursor of this.element.querySelectorAll(".now"))
      cursor.setAttribute("d", `M${x} 0v100`);
  }

  /** In percent of the width. @type {(ply: number) => number} */
  #across(ply) {
    return (100 * ply) / Math.max(1, this.#nodes.length - 1);
  }

  /** @type {(phases: GameDetails["phases"]) => Child} */
  #phaseNames(phases) {
    const labels = phases.map(({ phase, from }, index) => {
      const width = this.#across((phases[index + 1]?.from ?? this.#nodes.length - 1) - from);
      const label = element(
        "span",
        { title: capitalised(phase) },
        width >= NAMED_PHASE && capitalised(phase),
      );
      label.style.width = `${width}%`;
      return label;
    });
    return phases.length > 1 && element("div", { id: "phases", className: "caption" }, labels);
  }

  /** @type {(phases: GameDetails["phases"]) => Child} */
  #graph(phases) {
    let [area, gaps] = ["", ""];
    const dots = [];
    for (const [ply, { parent, move, position }] of this.#nodes.entries()) {
      const [left, right] = [this.#across(ply - 1), this.#across(ply)];
      const [before, after] = [parent?.position.value, position.value];
      if (before && after)
        area += `M${left} 100V${100 - before.win}L${right} ${100 - after.win}V100z`;
      else if (parent) gaps += `M${left} 0H${right}V100H${left}z`;
      if (!after || !move?.mark || !move.glyph) continue;
      const dot = element("span", `dot ${move.mark.kind}`);
      dot.style.left = `${right}%`;
      dot.style.bottom = `${after.win}%`;
      dots.push({ ply, dot });
    }
    const borders = phases.slice(1).map(({ from }) => `M${this.#across(from)} 0v100`);
    const paths = Object.entries({ area, gaps, middle: "M0 50h100", borders: borders.join("") });
    const chart = this.#chart(
      "graph",
      "White's chance to win, move by move",
      paths.map(([name, d]) => shape("path", { class: name, d })),
      dots.map(({ ply }) => ply),
    );
    chart.append(
      element(
        "div",
        "dots",
        dots.map(({ dot }) => dot),
      ),
    );
    return chart;
  }

  /** White's bars go up, and Black's down. @returns {Child} */
  #times() {
    const longest = this.#nodes.reduce((most, { move }) => Math.max(most, move?.spent ?? 0), 0);
    if (longest === 0) return null;
    const width = Math.min(1.5 * this.#across(1), 4);
    const bars = this.#nodes.map(({ move, turn }, ply) => {
      // By the root, one long think does not flatten all other bars.
      const height = 48 * Math.sqrt((move?.spent ?? 0) / longest);
      const [x, y] = [
        Math.min(this.#across(ply) - width / 2, 100 - width),
        turn === "white" ? 50 : 50 - height,
      ];
      return shape("rect", {
        x,
        y,
        width,
        height,
        class: move?.mark?.isError ? move.mark.kind : opposite(turn),
      });
    });
    const title = `Time for each move, up to ${durationText(longest)}`;
    return element(
      "div",
      { id: "times" },
      element("p", "caption", title),
      this.#chart("bars", title, bars, []),
    );
  }

  /** @type {(id: string, ariaLabel: string, shapes: SVGElement[], dots: number[]) => HTMLElement} */
  #chart(id, ariaLabel, shapes, dots) {
    const svg = shape(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
      shapes,
      shape("path", { class: "now" }),
    );
    const chart = element("div", { id, className: "chart", role: "img", ariaLabel }, svg);
    chart.onclick = ({ clientX }) => {
      const { left, width } = chart.getBoundingClientRect();
      this.#onChoose(this.#nodes[plyAt(clientX - left, width, this.#nodes.length - 1, dots)]);
    };
    return chart;
  }
}
