// The people in the games. A coach sees how each is doing.

import { readAddress, writeAddress } from "../common/address.js";
import { dayText } from "../common/days.js";
import { element, fill } from "../common/dom.js";
import { replaceAddress } from "../common/history.js";
import { counted, percent } from "../common/words.js";
import { action, mayJoin } from "./controls.js";
import { linkView } from "./links.js";
import { get, send, wordsOf } from "./server.js";

/** @import { ListedPerson, Overview } from "../app.d.ts" */
/** @import { Child } from "../common/dom.js" */
/** @import { Watch } from "./watch.js" */

const RESULTS = { win: ["W", "Won"], draw: ["D", "Drew"], loss: ["L", "Lost"] };
/** While the games change, the figures are loaded again so often. */
const REFRESH_MS = 5000;

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
export function peopleScreen(watch, signal) {
  const placeholder = "Find a name";
  const search = element("input", {
    id: "find-person",
    type: "search",
    placeholder,
    ariaLabel: placeholder,
    value: readAddress(location.hash).query.get("search") ?? "",
  });
  const [list, rest] = [element("div", { id: "people" }), element("p", "faint")];
  /** @type {(() => Promise<void>)[]} Each loads the figures of one person. */
  let loaders = [];
  let [revision, loadedAt] = [watch.state.revision, Infinity];

  // One at a time, so that the server's other visitors come in between.
  async function loadFigures() {
    const own = loaders;
    [revision, loadedAt] = [watch.state.revision, Infinity];
    for (const load of own) if (own === loaders && !signal.aborted) await load();
    if (own === loaders) loadedAt = performance.now();
  }
  async function loadList() {
    const { value } = search;
    /** @type {{ people: ListedPerson[], more: number } | Error} */
    const found = await get(`people?${new URLSearchParams({ search: value })}`).catch(
      (error) => error,
    );
    if (value !== search.value) return;
    if (found instanceof Error) return fill(rest, wordsOf(found));
    const rows = found.people.map((person) => personView(watch, person, loadList));
    fill(
      list,
      rows.map(({ row }) => row),
    );
    const none = value ? "Nobody has such a name." : "No game has a player's name yet.";
    fill(
      rest,
      rows.length === 0 ? none : found.more > 0 && `${found.more} more. Type a name to find one.`,
    );
    loaders = watch.state.role === "coach" ? rows.map(({ load }) => load) : [];
    loadFigures();
  }
  search.oninput = () => {
    replaceAddress(writeAddress(["people"], { search: search.value }));
    loadList();
  };
  watch.follow(
    () =>
      watch.state.revision !== revision &&
      performance.now() > loadedAt + REFRESH_MS &&
      loadFigures(),
    signal,
  );
  loadList();
  const all =
    watch.state.subject !== "all" &&
    element(
      "a",
      { className: "unbroken", href: `${watch.state.root}players/all/#table` },
      "All games",
    );
  return element("main", "page", element("div", "row", search, all), list, rest);
}

/** @type {(watch: Watch, person: ListedPerson, reload: () => Promise<void>) => { row: HTMLElement, load: () => Promise<void> }} */
function personView(watch, { id, name, aliases, games, hasLink, similar }, reload) {
  const { role, root } = watch.state;
  const page = `${root}players/${id}/`;
  const figures = element("div", "figures");
  /** @type {(other: string) => HTMLElement} */
  const hint = (other) =>
    element(
      "p",
      "mistake",
      `Is ${other} the same person? `,
      action(
        "",
        "Join them",
        async () => {
          if (!(await mayJoin(other, name))) return;
          await send({ kind: "join", name: other }, page);
          await reload();
        },
        "link",
      ),
    );
  async function choose() {
    await send({ kind: "choose", name });
    await watch.refresh();
    location.assign(`${root}#summary`);
  }
  const heading = element(
    "div",
    "item",
    element(
      "div",
      "",
      element("a", { className: "person-name", href: page }, name),
      element("p", "faint", [counted(games, "game"), ...aliases].join(" · ")),
    ),
    element("a", { href: `${page}#settings` }, "Names"),
    role === "owner" && name !== watch.state.name && action("", "Open at start", choose, "link"),
  );
  const row = element(
    "section",
    "card person",
    heading,
    role === "coach" && [figures, ...similar.map(hint), linkView(watch, { page, name, hasLink })],
  );
  async function load() {
    /** @type {Overview | Error} */
    const overview = await get(`${page}overview`).catch((error) => error);
    fill(
      figures,
      overview instanceof Error
        ? element("p", "problem", overview.message)
        : overviewView(overview, page),
    );
  }
  return { row, load };
}

/** @type {(overview: Overview, page: string) => Child[]} */
function overviewView(
  { latest, recentScore, score, accuracy, weakness, isProvisional, tried, solved, lastTrainingDay },
  page,
) {
  const results = latest.map(({ number, opponent, date, result }) => {
    const [letter, verb] = result ? RESULTS[result] : ["?", "Played"];
    const title = [`${verb} against ${opponent ?? "somebody"}`, date].filter(Boolean).join(", ");
    return element(
      "a",
      { className: result ?? "draw", href: `${page}#${number}`, title, ariaLabel: title },
      letter,
    );
  });
  const training =
    lastTrainingDay === null
      ? "None yet"
      : `${solved} of ${tried} solved, last ${dayText(lastTrainingDay)}`;
  /** @type {[string, Child | Child[]][]} */
  const rows = [
    ["Latest games", element("span", "form", results)],
    ["Form", `${percent(recentScore)} in those, ${percent(score)} in all`],
    ["Accuracy", percent(accuracy) + (isProvisional && accuracy !== null ? " so far" : "")],
    [
      "Costs most",
      weakness
        ? element(
            "a",
            { href: `${page}#positions/${weakness.name}` },
            `${weakness.label} (${weakness.count}${isProvisional ? " so far" : ""})`,
          )
        : "–",
    ],
    ["Training", training],
  ];
  return [
    element(
      "dl",
      "",
      rows.flatMap(([label, value]) => [element("dt", "faint", label), element("dd", "", value)]),
    ),
  ];
}
