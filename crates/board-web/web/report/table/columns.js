// The columns of the table of games.

import { element } from "../../common/dom.js";
import { COLORS, capitalised, percent } from "../../common/words.js";
import { resultText } from "../game/info.js";

/** @import { Child } from "../../common/dom.js" */
/** @import { Color, Figures, Game } from "../../data.d.ts" */
/** @import { PlayedGame } from "../../review.d.ts" */
/** @typedef {{ number: number, game: Game, played: PlayedGame | undefined }} Row */
/**
 * @typedef {object} Column
 * @property {string} name It stands in the address.
 * @property {string} title
 * @property {string} className
 * @property {(row: Row) => string | number} key What it is sorted by.
 * @property {(row: Row) => Child | Child[]} [cell] Without one, the cell shows the key.
 */

/** The player's figures, or else both sides'. @type {(row: Row) => (Figures | null)[]} */
const figuresOf = ({ game, played }) =>
  (played ? [played.color] : COLORS).map((color) => game.figures[color]);

/**
 * @param {string} title
 * @param {string} className
 * @param {(figures: Figures) => number} figure
 * @param {(figures: Figures, row: Row) => Child} cell
 * @returns {Column}
 */
const figureColumn = (title, className, figure, cell) => ({
  name: title.toLowerCase(),
  title,
  className,
  key: (row) =>
    figuresOf(row).reduce(
      (sum, side, _, sides) => sum + (side ? figure(side) : -1) / sides.length,
      0,
    ),
  cell: (row) =>
    figuresOf(row).flatMap((side, index) => [index > 0 && " / ", side ? cell(side, row) : "–"]),
});

/** @type {(color: Color) => Column} */
const playerColumn = (color) => ({
  name: color,
  title: capitalised(color),
  className: "name",
  key: ({ game }) => game.players[color].name,
  cell({ number, game, played }) {
    const { name } = game.players[color];
    return element(
      "a",
      { href: `#${number}`, title: name, className: played?.color === color ? "faint" : "" },
      name,
    );
  },
});

/** @type {Column[]} */
export const COLUMNS = [
  { name: "number", title: "No.", className: "wide faint", key: ({ number }) => number },
  { name: "date", title: "Date", className: "wide unbroken", key: ({ game }) => game.date ?? "" },
  ...COLORS.map(playerColumn),
  {
    name: "result",
    title: "Result",
    className: "result",
    key: ({ game, played }) => played?.result ?? game.result,
    cell: ({ game, played }) => [
      element(
        "span",
        { className: `unbroken ${played?.result ?? ""}`, title: game.ending ?? "" },
        resultText(game.result),
      ),
      game.caveats.length > 0 &&
        !game.isQuick &&
        element(
          "small",
          { className: "faint", title: game.caveats.join(" ") },
          game.isAnalysed ? " in part" : " no analysis",
        ),
    ],
  },
  {
    name: "opening",
    title: "Opening",
    className: "wide",
    key: ({ game }) => [game.variant, game.opening?.family].filter(Boolean).join(": "),
  },
  figureColumn(
    "Accuracy",
    "figure",
    ({ accuracy }) => accuracy,
    ({ accuracy }, { game }) => (game.isQuick ? "≈" : "") + percent(accuracy),
  ),
  figureColumn(
    "Errors",
    "figure wide",
    ({ errors }) => errors,
    ({ errors, firstError }, { number }) =>
      firstError === null
        ? "0"
        : element(
            "a",
            { href: `#${number}/${firstError}`, className: "to-error", title: "Go to the first" },
            String(errors),
          ),
  ),
];
