// The table of games. Its filters, its order and its length are in the address.

import { choice, element, fill } from "../../common/dom.js";
import { replaceAddress } from "../../common/history.js";
import { counted } from "../../common/words.js";
import { gameSet } from "../summary/sets.js";
import { COLUMNS } from "./columns.js";
import { matcher } from "./search.js";

/** @import { Address } from "../../common/address.js" */
/** @import { View } from "../view.js" */
/** @import { Column, Row } from "./columns.js" */

/** More rows come on request, since a browser takes long to lay out thousands. */
const FIRST_ROWS = 200;
const OWN_RESULTS = { "": "Any result", win: "Won", draw: "Drawn", loss: "Lost" };
const RESULTS = { "": "Any result", "1-0": "White won", "1/2-1/2": "Drawn", "0-1": "Black won" };
const SIDES = { "": "Either colour", white: "As White", black: "As Black" };

/** @type {(view: View, address: Address) => HTMLElement} */
export function tableScreen(view, { path, query }) {
  const { report } = view;
  const setName = path[1] ?? "";
  const set = gameSet(view, setName);
  /** @type {Row[]} */
  const all = (set?.games ?? report.games.map((_, index) => index + 1)).flatMap((number) => {
    const game = report.games[number - 1];
    return game ? [{ number, game, played: report.played(number) }] : [];
  });
  // A server numbers the games as they arrive, which is not their order in time.
  if (report.source.live)
    all.sort(
      (a, b) =>
        Number((a.game.date ?? "") < (b.game.date ?? "")) -
        Number((a.game.date ?? "") > (b.game.date ?? "")),
    );
  let sorted = COLUMNS.find(({ name }) => name === query.get("sort"));
  let isDescending = query.get("order") === "down";
  let limit = Math.max(FIRST_ROWS, Number(query.get("rows")) || 0);

  const placeholder = "Player, opening or date";
  const search = element("input", {
    id: "search",
    type: "search",
    placeholder,
    ariaLabel: placeholder,
    value: query.get("search") ?? "",
  });
  const result = choice(
    "result-filter",
    "Result",
    Object.entries(report.review ? OWN_RESULTS : RESULTS),
    query.get("result"),
  );
  const side = choice("side-filter", "Colour", Object.entries(SIDES), query.get("side"));
  const count = element("span", { id: "count", className: "faint unbroken", ariaLive: "polite" });
  const body = element("tbody", { id: "games" });
  const more = element("button", { id: "more", className: "button" }, "More games");
  const none = element("p", "card faint", "No game fits the search and the filters.");
  const headings = COLUMNS.map((column) => {
    const onclick = () => {
      isDescending = column === sorted && !isDescending;
      sorted = column;
      change();
    };
    return element("th", column.className, element("button", { onclick }, column.title));
  });

  function draw() {
    const rows = filtered(all, search.value, result.value, side.value);
    if (sorted) sort(rows, sorted, isDescending);
    count.textContent =
      (rows.length < all.length ? `${rows.length} of ` : "") + counted(all.length, "game");
    none.hidden = rows.length > 0;
    more.hidden = rows.length <= limit;
    for (const [index, heading] of headings.entries()) {
      heading.ariaSort =
        COLUMNS[index] !== sorted ? "none" : isDescending ? "descending" : "ascending";
    }
    fill(body, rows.slice(0, limit).map(rowView));
  }

  function change() {
    draw();
    const filters = { search: search.value, result: result.value, side: side.value };
    const order = {
      sort: sorted?.name ?? "",
      order: isDescending ? "down" : "",
      rows: limit > FIRST_ROWS ? String(limit) : "",
    };
    replaceAddress(view.address(set ? ["table", setName] : ["table"], { ...filters, ...order }));
  }

  search.oninput = result.oninput = side.oninput = change;
  more.onclick = () => {
    limit *= 5;
    change();
  };
  draw();
  return element(
    "main",
    "page games",
    set &&
      element(
        "p",
        { id: "set", className: "card" },
        element(
          "span",
          "",
          set.label,
          view.label && ` (${view.label})`,
          " ",
          element("a", { href: "#table", className: "unbroken" }, "Show all games"),
        ),
      ),
    element("div", "row", search, result, report.review && side, count),
    element("table", "", element("thead", "", element("tr", { id: "columns" }, headings)), body),
    none,
    more,
    all.some(({ game }) => game.isQuick) &&
      element("p", "faint", "≈ marks a quick look, whose figures may change."),
  );
}

/** @type {(rows: Row[], search: string, result: string, side: string) => Row[]} */
function filtered(rows, search, result, side) {
  const matches = matcher(search);
  return rows.filter(({ game, played }) => {
    const { players, event, date, variant, opening } = game;
    return (
      ["", game.result, played?.result].includes(result) &&
      ["", played?.color].includes(side) &&
      matches(
        [
          players.white.name,
          players.black.name,
          event,
          date,
          variant,
          opening?.eco,
          opening?.name,
          game.result,
        ].join(" "),
      )
    );
  });
}

/** @type {(rows: Row[], column: Column, isDescending: boolean) => void} */
function sort(rows, { key }, isDescending) {
  const { compare } = new Intl.Collator();
  rows.sort((first, second) => {
    const [a, b] = isDescending ? [key(second), key(first)] : [key(first), key(second)];
    return typeof a === "string" ? compare(a, String(b)) : a - Number(b);
  });
}

/** @type {(row: Row) => HTMLElement} */
function rowView(row) {
  const cells = COLUMNS.map(({ className, key, cell }) =>
    element("td", className, cell?.(row) ?? String(key(row))),
  );
  /** @type {(event: MouseEvent) => void} */
  const onclick = ({ target }) => {
    if (!(target instanceof HTMLAnchorElement)) location.hash = String(row.number);
  };
  return element("tr", { onclick }, cells);
}
