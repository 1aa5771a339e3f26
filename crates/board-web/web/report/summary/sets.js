// The sets of games that the summary's figures lead to. An address names one.

import { writeAddress } from "../../common/address.js";

/** @import { Review } from "../../data.d.ts" */
/** @typedef {{ label: string, games: number[] }} GameSet */
/** @typedef {"over_time" | "by_color" | "by_phase" | "by_clock" | "by_opening"} GroupList */

/** @type {[GroupList, string][]} */
const GROUP_PREFIXES = [
  ["over_time", ""],
  ["by_color", "With "],
  ["by_phase", "With moves in the phase: "],
  ["by_clock", "With moves at this time left: "],
  ["by_opening", ""],
];

/** @type {(name: string) => string} */
export const setAddress = (name) => writeAddress(["table", name]);

/** @type {(list: GroupList, index: number, part?: "errors") => string} */
export const groupSetName = (list, index, part) =>
  [list, index + 1, part].filter(Boolean).join("-");

/**
 * @param {Review} review
 * @returns {Map<string, GameSet>}
 */
export function gameSets(review) {
  /** @type {Map<string, GameSet>} */
  const sets = new Map([
    ["all", { label: "Your games", games: review.total.games }],
    ["not-converted", { label: "Wins not converted", games: review.winning.turned }],
    ["saved", { label: "Lost games saved", games: review.losing.turned }],
  ]);
  for (const [index, { text, games }] of [...review.findings, ...review.facts].entries()) {
    sets.set(`statement-${index + 1}`, { label: text, games });
  }
  for (const [list, prefix] of GROUP_PREFIXES) {
    for (const [index, { label, games, games_with_errors = [] }] of review[list].entries()) {
      sets.set(groupSetName(list, index), { label: prefix + label, games });
      sets.set(groupSetName(list, index, "errors"), {
        label: `With a mistake or a blunder: ${label}`,
        games: games_with_errors,
      });
    }
  }
  return sets;
}
