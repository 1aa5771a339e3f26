// The review of one player. Each figure leads to its games.

const SHOWN_OPENINGS = 14;

/** @type {GameSet[]} */
const gameSets = [];

/** The address of a table of these games. @type {(label: string, games: number[]) => string} */
const addressOf = (label, games) => `#table/${gameSets.push({ label, games })}`;

/** @type {(href: string, label: string, figure: string, note: string) => HTMLElement} */
const tile = (href, label, figure, note) =>
  link(href, "card tile", element("span", "faint", label), element("b", "", figure), element("span", "faint", note));

/** @type {(review: Review) => HTMLElement[]} */
function tiles({ total, winning, losing }) {
  /** @type {(label: string, chances: Chances, note: string) => HTMLElement} */
  const turned = (label, { games, turned }, note) =>
    tile(addressOf(label, turned), label, String(turned.length), `of ${counted(games.length, "game")} ${note}`);
  const all = addressOf("Your games", total.games);
  return [
    tile(all, "Score", percent(total.score), `${total.wins} won, ${total.draws} drawn, ${total.losses} lost`),
    tile(all, "Accuracy", percent(total.accuracy), `in ${counted(total.games.length, "game")}`),
    turned("Wins not converted", winning, "well ahead"),
    turned("Lost games saved", losing, "well behind"),
  ];
}

/** @type {(review: Review) => HTMLElement[]} */
function findings({ findings, facts, total, min_games }) {
  /** @type {(kind: string, statement: {text: string, games: number[]}) => HTMLElement} */
  const item = (kind, { text, games }) =>
    element("li", kind, text, " ", link(addressOf(text, games), "unbroken", `See ${counted(games.length, "game")}`));
  const items = findings.map((finding) => item(finding.is_strength ? "strength" : "weakness", finding));
  const nothing = total.games.length < min_games
    ? `No conclusion is drawn from fewer than ${min_games} games.`
    : "No pattern is clearer than chance would explain. Most show only in 50 games or more.";
  return [...items, ...facts.map((fact) => item("", fact)), ...(items.length > 0 ? [] : [element("li", "faint", nothing)])];
}

/** @type {(group: Group) => HTMLElement} */
function resultBar({ wins, draws, losses }) {
  const parts = Object.entries({ win: wins, draw: draws, loss: losses }).map(([result, count]) => {
    const part = element("span", result);
    part.style.flexGrow = String(count);
    return part;
  });
  return Object.assign(element("span", "results", ...parts), { title: `${wins} won, ${draws} drawn, ${losses} lost` });
}

/** @type {(id: string, groups: Group[], minGames: number, prefix?: string) => void} */
function fillGroups(id, groups, minGames, prefix = "") {
  const headings = ["", "Games", "", "Score", "Accuracy", "Errors"];
  /** @type {(tag: string, cells: Child[]) => HTMLElement[]} */
  const cellsIn = (tag, cells) => cells.map((cell, index) => element(tag, index === 2 ? "wide" : index > 0 ? "figure" : "", cell));
  const rows = groups.map((group) => {
    const { label, games, score, accuracy, moves, errors } = group;
    const figures = [score, accuracy, moves > 0 ? (100 * errors) / moves : null].map(percent);
    // A disc says the colour in less room than the words.
    const [, name, side] = label.match(/^(.*) as (White|Black)$/) ?? ["", label, ""];
    const anchor = Object.assign(link(addressOf(prefix + label, games), side && `as-${side.toLowerCase()}`, name), { title: label, ariaLabel: label });
    const cells = [anchor, String(games.length), resultBar(group), ...figures];
    return element("tr", games.length < minGames ? "few" : "", ...cellsIn("td", cells));
  });
  byId(id).hidden = groups.length === 0;
  byId(id).querySelector("table")?.append(element("tr", "faint", ...cellsIn("th", headings)), ...rows);
}

/** Two lines, over a column for each period. @type {(periods: Group[]) => void} */
function drawTrend(periods) {
  byId("over-time").hidden = periods.length === 0;
  const lines = /** @type {const} */ (["score", "accuracy"]).map((figure) => {
    const points = periods.flatMap((period, index) => {
      const value = period[figure];
      return value === null ? [] : [`${(100 * (index + 0.5)) / periods.length},${100 - value}`];
    });
    return shape("polyline", { points: points.join(" "), class: figure });
  });
  byId("trend-lines").replaceChildren(...lines);
  byId("periods").replaceChildren(...periods.map(({ label, games, score, accuracy }) => {
    const dots = Object.entries({ score, accuracy }).flatMap(([figure, value]) => {
      if (value === null) return [];
      const isLower = figure === "score" ? value <= (accuracy ?? 100) : value < (score ?? 0);
      const dot = element("span", `${figure} ${isLower ? "below" : "above"}`, element("span", "", String(Math.round(value))));
      dot.style.bottom = `${value}%`;
      return [dot];
    });
    const title = `${label}: ${counted(games.length, "game")}, score ${percent(score)}, accuracy ${percent(accuracy)}`;
    return Object.assign(link(addressOf(label, games), "", ...dots), { title, ariaLabel: title });
  }));
  const days = periods.flatMap((period) => period.label.split(" to "));
  const sizes = [...new Set(periods.map((period) => period.games.length))].sort((a, b) => a - b);
  byId("trend-axis").replaceChildren(...[days[0], `${sizes.join(" or ")} games for each point`, days.at(-1)].map((text) => element("span", "", text ?? "")));
}

/** @type {(review: Review) => void} */
function buildSummary(review) {
  byId("tiles").replaceChildren(...tiles(review));
  byId("findings").replaceChildren(...findings(review));
  drawTrend(review.over_time);
  fillGroups("by-color", review.by_color, review.min_games, "With ");
  fillGroups("by-phase", review.by_phase, review.min_games, "With moves in the phase: ");
  fillGroups("by-clock", review.by_clock, review.min_games, "With moves at this time left: ");
  fillGroups("by-opening", review.by_opening, review.min_games);
  const rarer = [...byId("by-opening").querySelectorAll("tr")].slice(1 + SHOWN_OPENINGS);
  /** @type {(areShown: boolean) => void} */
  const showRarer = (areShown) => {
    for (const row of rarer) row.hidden = !areShown;
    byId("all-openings").hidden = areShown || rarer.length === 0;
  };
  showRarer(false);
  byId("all-openings").onclick = () => showRarer(true);
  byId("legend").textContent = `Errors are mistakes and blunders, as a share of the moves. A disc shows your colour. A pale row has fewer than ${review.min_games} games, too few to tell.`;
}

