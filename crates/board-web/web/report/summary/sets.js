// The games and the moves that the summary's figures lead to. An address names one set.

/** @import { Spot } from "../../review.d.ts" */
/** @import { View } from "../view.js" */
/** @typedef {{ label: string, games: number[] }} GameSet */
/** @typedef {{ label: string, text?: string, positions: Spot[] }} PositionSet */
/** @typedef {"over_time" | "by_color" | "by_phase" | "by_clock" | "by_opening"} GroupList */

/** @type {[GroupList, string][]} */
const GROUP_PREFIXES = [
  ["over_time", ""],
  ["by_color", "With "],
  ["by_phase", "With moves in the phase: "],
  ["by_clock", "With moves at this time left: "],
  ["by_opening", ""],
];

/** @type {(list: GroupList, index: number, part?: "errors") => string} */
export const groupSetName = (list, index, part) =>
  [list, index + 1, part].filter(Boolean).join("-");

/** @type {(view: View, name: string) => GameSet | undefined} */
export function gameSet({ report, review }, name) {
  if (!review) return undefined;
  const [kind, first = "", second = "", third] = name.split("-");
  const index = Number(first) - 1;
  const [list, prefix] = GROUP_PREFIXES.find(([list]) => list === kind) ?? [];
  const group = list && review[list][index];
  if (group && second === "errors")
    return {
      label: `With a mistake or a blunder: ${group.label}`,
      games: group.games_with_errors ?? [],
    };
  if (group) return { label: prefix + group.label, games: group.games };

  const statement = [...review.findings, ...review.facts][index];
  if (kind === "statement" && statement) return { label: statement.text, games: statement.games };
  const tree = review.opening_trees.find(({ color }) => color === first);
  const move = tree?.positions[Number(second)]?.moves.find(({ uci }) => uci === third);
  if (kind === "move" && move)
    return { label: `With ${move.san} in that position`, games: move.games };
  const repeated = review.repeated[index];
  if (kind === "repeated" && repeated) return { label: repeated.line, games: repeated.games };

  if (name === "all") return { label: "Your games", games: review.total.games };
  if (name === "not-converted")
    return { label: "Wins not converted", games: review.winning.turned };
  if (name === "saved") return { label: "Lost games saved", games: review.losing.turned };
  if (name === "new")
    return { label: "New since your last visit", games: report.source.news(report)?.games ?? [] };
  return undefined;
}

/** @type {(view: View, name: string) => PositionSet | undefined} */
export function positionSet({ review }, name) {
  const [kind, number] = name.split("-");
  const finding = review?.findings[Number(number) - 1];
  if (kind === "statement" && finding)
    return { label: "What stands out", text: finding.text, positions: finding.positions ?? [] };
  return review?.by_theme.find((count) => count.name === name);
}
