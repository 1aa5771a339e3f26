// The field for a game's text, and the board's position and moves as text to copy.

import { element } from "../common/dom.js";
import { capitalised } from "../common/words.js";

/** @import { Work } from "../data.d.ts" */
/**
 * @typedef {object} EditorEvents
 * @property {(text: string) => void} onText
 * @property {(variant: string) => void} onVariant
 * @property {() => void} onReset
 * @property {() => void} onUndo
 */

export class Editor {
  #text = element("textarea", {
    id: "text",
    rows: 5,
    spellcheck: false,
    placeholder: "1. e4 e5 2. Nf3, or play on the board",
  });
  #problem = element("p", { id: "problem", className: "blunder", role: "alert" });
  #undo = element("button", { id: "undo", className: "button" }, "Undo");
  #reset = element("button", { id: "reset", className: "button" }, "Reset");
  title = element("p", { id: "opening", className: "faint" });
  fen = copyField("fen", "The position, as a FEN", 2);
  pgn = copyField("pgn", "All moves, as PGN", 4);
  #variant;

  /**
   * @param {HTMLSelectElement} variant
   * @param {EditorEvents} events
   */
  constructor(variant, { onText, onVariant, onReset, onUndo }) {
    this.#variant = variant;
    this.#text.autocapitalize = "off";
    this.#text.oninput = () => onText(this.#text.value);
    variant.onchange = () => onVariant(variant.value);
    this.#reset.onclick = onReset;
    this.#undo.onclick = onUndo;
    const copies = [this.fen, this.pgn].map((field) =>
      element("label", "faint", field.title, field),
    );
    this.element = element(
      "section",
      "card",
      element("label", { className: "faint" }, "A FEN, moves or PGN", this.#text),
      this.#problem,
      element("div", "row", variant, this.#undo, this.#reset),
      this.title,
      element("details", "", element("summary", "", "Copy the position or the moves"), copies),
    );
  }

  /** @type {(work: Work, canUndo: boolean) => void} */
  show({ text, variant, added }, canUndo) {
    if (this.#text.value !== text) this.#text.value = text;
    if (!this.#variant.disabled) this.#variant.value = variant;
    this.#undo.disabled = !canUndo;
    this.#reset.disabled = text === "" && added.length === 0;
  }

  /** @type {(ofText: string | null, chosen: string) => void} */
  showVariant(ofText, chosen) {
    this.#variant.value = ofText ?? chosen;
    this.#variant.disabled = ofText !== null;
    this.#variant.title = ofText === null ? "" : "The tags of the game name its variant";
  }

  /** @param {string} problem */
  showProblem(problem) {
    this.#problem.textContent = capitalised(problem);
  }
}

/** @type {(id: string, title: string, rows: number) => HTMLTextAreaElement} */
function copyField(id, title, rows) {
  const field = element("textarea", { id, title, rows, readOnly: true });
  field.onfocus = () => field.select();
  return field;
}
