// A line of moves that can be clicked.

import { element, onFirstClick } from "../common/dom.js";
import { moveText } from "./tree.js";

/** @import { Line, Value } from "../data.d.ts" */

/** @type {(value: Value | undefined) => HTMLElement} */
export const valueView = (value) =>
  element("span", { className: "value", title: value?.words ?? "" }, value?.text);

/**
 * A click beside the moves counts as one on the first.
 * @param {object} options
 * @param {string} [options.label]
 * @param {string} [options.className]
 * @param {Line} options.line
 * @param {number} options.ply That of the position before the line.
 * @param {number} [options.current] The index of the move that the board shows.
 * @param {(index: number) => void} options.onChoose
 * @returns {HTMLElement}
 */
export function lineView({ label, className = "", line, ply, current, onChoose }) {
  const buttons = line.moves.map((move, index) => {
    const properties = {
      className: index === current ? "move current" : "move",
      // The arrow keys lead to the later moves.
      tabIndex: index === 0 ? 0 : -1,
      onclick: onFirstClick(() => onChoose(index)),
    };
    return element("button", properties, moveText(move, ply + index, index === 0));
  });
  const parts = [label && element("b", "label", label), valueView(line.value), ...buttons];
  const properties = { className: `line ${className}`, onclick: onFirstClick(() => onChoose(0)) };
  // The spaces keep the words apart when they are copied or read aloud.
  return element(
    "p",
    properties,
    parts.flatMap((part) => (part ? [part, " "] : [])),
  );
}
