// The table of games, which sorts and filters.

/** @typedef {{label: string, games: number[]}} GameSet */
/** @typedef {{title: string, className: string, key: (number: number) => string | number, cell?: (number: number) => Child}} Column */

/** More rows come on request, since a browser takes long to lay out thousands. */
const ROWS_AT_ONCE = 200;

const table = { set: /** @type {?GameSet} */ (null), column: -1, direction: 1, limit: ROWS_AT_ONCE };

/** The player's figures, or else both sides'. @type {(number: number) => (?Side)[]} */
function sidesOf(number) {
  const [own, { sides }] = [playersGames.get(number), games[number - 1]];
  return own ? [sides[own.side]] : sides;
}

/** @type {(title: string, className: string, figure: (side: Side) => number, write: (value: number) => string) => Column} */
const figureColumn = (title, className, figure, write) => ({
  title,
  className,
  key: (number) => sidesOf(number).reduce((sum, side, _, sides) => sum + (side ? figure(side) : -1) / sides.length, 0),
  cell: (number) => sidesOf(number).map((side) => (side ? write(figure(side)) : "–")).join(" / "),
});

/** @type {(side: number) => Column} */
const playerColumn = (side) => ({
  title: SIDES[side],
  className: "",
  key: (number) => games[number - 1].names[side],
  cell(number) {
    const name = games[number - 1].names[side];
    return link(`#${number}`, playersGames.get(number)?.side === side ? "faint" : "", name);
  },
});

/** @type {Column[]} */
const COLUMNS = [
  { title: "No.", className: "wide faint", key: (number) => number },
  { title: "Date", className: "wide unbroken", key: (number) => games[number - 1].date ?? "" },
  playerColumn(0),
  playerColumn(1),
  {
    title: "Result",
    className: "unbroken",
    key: (number) => playersGames.get(number)?.result ?? games[number - 1].result,
    cell(number) {
      const { result, caveats } = games[number - 1];
      return element("span", playersGames.get(number)?.result ?? "", result.replaceAll("1/2", "½") + (caveats.length > 0 ? " (in part)" : ""));
    },
  },
  { title: "Opening", className: "wide", key: (number) => games[number - 1].opening?.name.split(":")[0] ?? "" },
  figureColumn("Accuracy", "figure", (side) => side.accuracy, percent),
  figureColumn("Errors", "figure wide", (side) => side.mistakes + side.blunders, String),
];

/** @type {(number: number) => boolean} */
function passesFilters(number) {
  const [game, own] = [games[number - 1], playersGames.get(number)];
  const text = [...game.names, game.event, game.date, game.opening?.eco, game.opening?.name].join(" ").toLowerCase();
  return (
    byId("search").value.toLowerCase().split(/\s+/).every((word) => text.includes(word)) &&
    ["", game.result, own?.result].includes(byId("result-filter").value) &&
    ["", String(own?.side)].includes(byId("side-filter").value)
  );
}

/** @type {() => void} */
function drawTable() {
  const all = table.set?.games ?? games.map((_, index) => index + 1);
  const numbers = all.filter(passesFilters);
  if (table.column >= 0) {
    const [{ key }, { compare }] = [COLUMNS[table.column], new Intl.Collator()];
    numbers.sort((first, second) => {
      const [a, b] = [key(first), key(second)];
      return table.direction * (typeof a === "string" ? compare(a, String(b)) : a - Number(b));
    });
  }
  byId("count").textContent = (numbers.length < all.length ? `${numbers.length} of ` : "") + counted(all.length, "game");
  byId("more").hidden = numbers.length <= table.limit;
  [...byId("columns").children].forEach((heading, index) =>
    heading.setAttribute("aria-sort", index !== table.column ? "none" : table.direction > 0 ? "ascending" : "descending"));
  fill(byId("games"), numbers.slice(0, table.limit).map((number) => {
    const cells = COLUMNS.map(({ className, key, cell }) => element("td", className, cell?.(number) ?? String(key(number))));
    return Object.assign(element("tr", "", ...cells), { onclick: () => (location.hash = String(number)) });
  }));
}

/** @type {(set: ?GameSet) => void} */
function showTable(set) {
  if (set !== table.set) {
    Object.assign(table, { set, column: -1, limit: ROWS_AT_ONCE });
    for (const id of ["search", "result-filter", "side-filter"]) byId(id).value = "";
  }
  byId("set").hidden = !set;
  byId("set-label").textContent = set?.label ?? "";
  drawTable();
}

byId("columns").append(...COLUMNS.map(({ title, className }, column) => {
  const button = element("button", "", title);
  button.onclick = () => {
    Object.assign(table, { column, direction: column === table.column ? -table.direction : 1 });
    drawTable();
  };
  return element("th", className, button);
}));
const RESULT_CHOICES = review ? { win: "Won", draw: "Drawn", loss: "Lost" } : { "1-0": "White won", "1/2-1/2": "Drawn", "0-1": "Black won" };
byId("result-filter").append(...Object.entries(RESULT_CHOICES).map(([value, text]) => new Option(text, value)));
byId("side-filter").hidden = !review;
for (const id of ["search", "result-filter", "side-filter"]) byId(id).oninput = drawTable;
byId("more").onclick = () => {
  table.limit *= 5;
  drawTable();
};

