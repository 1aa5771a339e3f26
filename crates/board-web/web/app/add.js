// Adding games: by a user name, or as PGN. Without any games it is the first screen.

import { choice, element, fill } from "../common/dom.js";
import { counted } from "../common/words.js";
import { action, card, form, refill, textField } from "./controls.js";
import { post, send, wordsOf } from "./server.js";
import { engineStatus } from "./status.js";

/** @import { Account, Upload } from "../app.d.ts" */
/** @import { Child } from "../common/dom.js" */
/** @import { Watch } from "./watch.js" */

const MAX_FILE_BYTES = 32 << 20;
/** @type {[string, string][]} */
const SITES = [
  ["lichess", "Lichess"],
  ["chess.com", "chess.com"],
];
/** @type {[string, string][]} */
const COUNTS = ["30", "100", "300", "1000"].map((count) => [count, `The last ${count} games`]);

/** @type {File[]} Those that were dropped, until the screen takes them. */
const dropped = [];

/** A file may be dropped on any screen. */
export function catchDrops() {
  addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    dropped.push(...event.dataTransfer.files);
    if (document.getElementById("uploads")) dispatchEvent(new Event("dropped"));
    else location.assign("#add");
  });
}

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
export function addScreen(watch, signal) {
  const { role, name, progress } = watch.state;
  const isFirst = role === "owner" && progress.games === 0 && name === null;
  const engine = element("section", "card");
  watch.follow(() => {
    const status = engineStatus(watch.state);
    const { step } = status ?? {};
    engine.hidden = !status;
    refill(engine, status, () => [
      element("h2", "", "The engine"),
      element("p", "", status?.words),
      step &&
        action(
          "get-engine",
          step.label,
          () => send(step.command).then(() => watch.refresh()),
          "button primary",
        ),
    ]);
  }, signal);
  const welcome = element(
    "section",
    "welcome",
    element("h2", "", "Review your chess games"),
    element(
      "p",
      "faint",
      "See what your mistakes have in common, and practise them. Everything stays on this computer.",
    ),
  );
  const cards = [accountsCard(watch, signal), filesCard(watch, signal)];
  return element(
    "main",
    "page narrow",
    isFirst && welcome,
    role === "coach" && name === null ? cards.reverse() : cards,
    engine,
  );
}

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
function accountsCard(watch, signal) {
  const [user, site, count] = [
    textField("user-name", "User name"),
    choice("site", "Site", SITES, "lichess"),
    choice("max", "How many games", COUNTS, "100"),
  ];
  async function add() {
    await send({
      kind: "addAccount",
      site: site.value,
      text: user.value,
      max: Number(count.value),
    });
    user.value = "";
    await watch.refresh();
  }
  const list = element("div", { id: "accounts", className: "list" });
  watch.follow(() => {
    const accounts = watch.state.management?.accounts ?? [];
    refill(list, accounts, () => accounts.map((account) => accountView(watch, account)));
  }, signal);
  const { name, role } = watch.state;
  const whose = name && `They count as games of ${name}. `;
  const other =
    role === "owner" &&
    name &&
    element("a", { href: `${watch.state.root}players/all/#add` }, "Add another player");
  return card(
    "From Lichess or chess.com",
    form("add-account", [user, site, count], "Get the games", add, "button primary"),
    element(
      "p",
      "faint",
      whose,
      "No password is needed, and new games come by themselves. ",
      other,
    ),
    list,
  );
}

/** @type {(watch: Watch, account: Account) => HTMLElement} */
function accountView(watch, { source, isFetching, added, problem }) {
  /** @type {(kind: "fetch" | "removeAccount") => () => Promise<void>} */
  const order = (kind) => () => send({ kind, source }).then(() => watch.refresh());
  const words = isFetching
    ? `Fetching: ${counted(added, "new game")} so far`
    : `Up to date${added > 0 ? `, with ${counted(added, "new game")}` : ""}`;
  return element(
    "div",
    "item",
    element(
      "div",
      "",
      element("b", "", source),
      element("p", problem ? "mistake" : "faint", problem ?? words),
    ),
    !isFetching && action("", "Fetch now", order("fetch"), "link"),
    action("", "Stop fetching", order("removeAccount"), "link"),
  );
}

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
function filesCard(watch, signal) {
  const results = element("div", { id: "uploads", className: "list", ariaLive: "polite" });
  /** @type {Promise<void>} */
  let turn = Promise.resolve();
  /** @type {(label: string, data: Blob) => Promise<boolean>} The server takes one at a time. */
  async function upload(label, data) {
    const row = element(
      "div",
      "unanswered",
      element("b", "", label),
      element("p", "faint", "Reading…"),
    );
    results.prepend(row);
    const earlier = turn;
    /** @type {() => void} */
    let finish = () => {};
    turn = new Promise((resolve) => {
      finish = resolve;
    });
    await earlier;
    try {
      if (data.size > MAX_FILE_BYTES)
        throw new Error("It has more than 32 MB. Split it, or pack it with gzip.");
      /** @type {Upload} */
      const outcome = await post("games", data);
      // The links below must lead to the new games.
      await watch.refresh();
      fill(row, element("b", "", label), outcomeView(watch, outcome));
      row.classList.toggle(
        "unanswered",
        outcome.faultCount + outcome.withoutPlayer > 0 || watch.state.role === "coach",
      );
      watch.refresh();
      return outcome.faultCount === 0;
    } catch (error) {
      row.className = "";
      fill(
        row,
        element("b", "", label),
        element("p", { className: "problem", role: "alert" }, wordsOf(error)),
      );
      return false;
    } finally {
      row.scrollIntoView({ block: "nearest" });
      finish();
    }
  }
  /** @param {File[]} files */
  function uploadAll(files) {
    for (const file of files) upload(file.name, file);
  }
  const input = element("input", { id: "pgn-file", type: "file", multiple: true, hidden: true });
  input.onchange = () => {
    uploadAll([...(input.files ?? [])]);
    input.value = "";
  };
  addEventListener("dropped", () => uploadAll(dropped.splice(0)), { signal });
  uploadAll(dropped.splice(0));
  const text = element("textarea", {
    id: "pgn-text",
    rows: 3,
    placeholder: "Or paste games here",
    ariaLabel: "Games as PGN",
    required: true,
    spellcheck: false,
  });
  async function paste() {
    if (await upload("The pasted text", new Blob([text.value]))) text.value = "";
  }
  const chooser = element(
    "button",
    { id: "choose-file", className: "drop", onclick: () => input.click() },
    "Drop PGN files here, or ",
    element("span", "link", "choose them"),
  );
  return card("From a PGN file", chooser, input, form("paste", [text], "Add", paste), results);
}

/** @type {(watch: Watch, outcome: Upload) => Child[]} */
function outcomeView(
  watch,
  { added, replaced, unchanged, faults, faultCount, withoutPlayer, names },
) {
  const { name, role, root } = watch.state;
  const counts = [
    `${counted(added, "new game")}`,
    replaced > 0 && `${replaced} corrected`,
    unchanged > 0 && `${unchanged} here already`,
    faultCount > 0 && `${faultCount} left out`,
  ];
  /** @type {(other: string) => HTMLElement} */
  const offer = (other) =>
    action("", other, async () => {
      await send({ kind: name ? "join" : "choose", name: other });
      for (const row of document.querySelectorAll(".unanswered")) row.className = "";
      await watch.refresh();
      if (name) location.assign("#summary");
    });
  const who = name
    ? `${name} is not in ${withoutPlayer} of them. Is one of these names ${role === "owner" ? "yours" : "theirs"} too?`
    : "Which of these players are you?";
  return [
    element(
      "p",
      "",
      `${counts.filter(Boolean).join(", ")}. `,
      added + replaced + unchanged > withoutPlayer &&
        element("a", { href: "#table" }, "See the games"),
    ),
    ...faults.map((fault) => element("p", "mistake", fault)),
    withoutPlayer > 0 &&
      element(
        "p",
        "",
        names.length > 0 ? who : "They have no players' names, so they count in nobody's summary.",
      ),
    withoutPlayer > 0 &&
      element(
        "div",
        "row names",
        names.map(offer),
        element("a", { href: `${root}players/all/#table` }, "Show all games"),
      ),
  ];
}
