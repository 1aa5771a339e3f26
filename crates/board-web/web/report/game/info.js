// Who played a game, how it ended, and each side's figures.

import { element } from "../../common/dom.js";
import { COLORS, capitalised, counted, percent } from "../../common/words.js";
import { Progress } from "../practice/progress.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { Color, Fault, Figures, Game, Phase } from "../../data.d.ts" */
/** @import { ListedExercise } from "../practice/list.js" */
/** @typedef {(colors: readonly Color[], kind: Fault) => void} OnCount */

/** @type {Phase[]} */
const PHASES = ["opening", "middlegame", "endgame"];
/** @type {[Fault, string][]} */
const FAULTS = [
  ["inaccuracy", "Inaccuracies"],
  ["mistake", "Mistakes"],
  ["blunder", "Blunders"],
];

/** @type {(result: Game["result"]) => string} */
export const resultText = (result) => result.replaceAll("1/2", "½").replace("-", "–");

/**
 * @param {Game} game
 * @param {{ number: number, exercises: ListedExercise[] }} practice
 * @param {OnCount} onCount
 * @returns {Child[]}
 */
export function infoView(game, { number, exercises }, onCount) {
  const solved = exercises.filter(new Progress().isSolved).length;
  const words = `Practise ${counted(exercises.length, "mistake")}${solved > 0 ? ` (${solved} solved)` : ""}`;
  return [
    occasion(game),
    game.isAnalysed && element("section", "card", figuresTable(game, onCount)),
    exercises.length > 0 &&
      element(
        "a",
        { id: "practise-game", className: "button primary", href: `#practise/${number}` },
        words,
      ),
  ];
}

/** @type {(game: Game) => HTMLElement} */
function occasion({ players, link, site, event, date, variant, opening, result, ending, caveats }) {
  const names = COLORS.map((color) => {
    const { name, rating } = players[color];
    return element(
      "p",
      "",
      element("span", `disc ${color}`),
      element("b", "", name),
      rating && element("span", "faint", ` (${rating})`),
    );
  });
  const place = link ? element("a", { href: link, rel: "noreferrer" }, link.split("/")[2]) : site;
  const parts = [event, place, date && element("span", "unbroken", date)].flatMap((part) =>
    part ? [" · ", part] : [],
  );
  return element(
    "section",
    "card",
    element("div", { id: "players" }, names),
    result !== "*" &&
      element("p", { id: "result" }, element("b", "", resultText(result)), " ", ending),
    variant && element("p", { id: "variant" }, element("b", "", variant)),
    opening && element("p", { id: "opening" }, `${opening.eco} ${opening.name}`),
    parts.length > 0 && element("p", "faint", parts.slice(1)),
    caveats.map((caveat) => element("p", "mistake", caveat)),
  );
}

/** @type {(game: Game, onCount: OnCount) => HTMLElement} */
function figuresTable({ figures, isQuick }, onCount) {
  /** @type {(className: string, label: string, cell: (side: Figures, color: Color) => Child) => HTMLElement} */
  function row(className, label, cell) {
    const cells = COLORS.map((color) =>
      element("td", "figure", figures[color] ? cell(figures[color], color) : "–"),
    );
    return element("tr", className, element("th", { scope: "row" }, label), cells);
  }
  /** @type {(kind: Fault, label: string) => HTMLElement} */
  function faultRow(kind, label) {
    const made = row(kind, label, ({ faults }, color) => {
      const title = `Go to ${capitalised(color)}'s next ${kind}`;
      return faults[kind] === 0
        ? "0"
        : element(
            "button",
            { className: "count", title, onclick: () => onCount([color], kind) },
            String(faults[kind]),
          );
    });
    made.onclick = ({ target }) => target instanceof HTMLButtonElement || onCount(COLORS, kind);
    return made;
  }
  const phases = PHASES.filter((phase) =>
    COLORS.some((color) => typeof figures[color]?.phases[phase] === "number"),
  );
  return element(
    "table",
    { id: "figures" },
    element(
      "tr",
      "faint",
      element("td", ""),
      COLORS.map((color) => element("th", "figure", capitalised(color))),
    ),
    row("strong", "Accuracy", ({ accuracy }) => percent(accuracy)),
    phases.length > 1 &&
      phases.map((phase) =>
        row("faint indented", `in the ${phase}`, (side) => percent(side.phases[phase])),
      ),
    row("", "Centipawn loss", ({ acpl }) => String(acpl)),
    // A quick look judges no inaccuracy.
    FAULTS.slice(isQuick ? 1 : 0).map(([kind, label]) => faultRow(kind, label)),
  );
}
