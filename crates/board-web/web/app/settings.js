// The depth and the cores, a player's names, saving the review, deleting, and quitting.

import { choice, element, fill } from "../common/dom.js";
import { counted } from "../common/words.js";
import { action, card, form, mayJoin, question, refill, textField } from "./controls.js";
import { addressOf } from "./links.js";
import { send, wordsOf } from "./server.js";

/** @import { Command, Management } from "../app.d.ts" */
/** @import { Watch } from "./watch.js" */

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
export function settingsScreen(watch, signal) {
  const { role, name, management, progress, subject } = watch.state;
  const save = element(
    "a",
    {
      id: "save-review",
      className: "button",
      href: "review.html",
      download: `${name ?? "games"}.html`,
    },
    "Save as one file",
  );
  return element(
    "main",
    "page narrow",
    management && (role === "owner" || subject === "all") && analysisCard(watch, management),
    progress.games > 0 &&
      card(
        "This review",
        element(
          "p",
          "faint",
          "One page with all games, which opens in any browser without the app.",
        ),
        element("div", "row", save),
      ),
    role === "owner" &&
      card(
        "Quit",
        element(
          "p",
          "faint",
          "The analysis goes on after this page is closed, until you quit. The next start continues it.",
        ),
        action("quit", "Quit the app", () => quit(watch)),
      ),
    name !== null && namesCard(watch, signal),
    name !== null && deleteCard(watch),
    role === "coach" && subject === "all" && ownLinkCard(watch),
  );
}

/** @type {(watch: Watch, management: Management) => HTMLElement} */
function analysisCard(watch, { nodes, depths, cores, maxCores, engine }) {
  const note = element("p", { id: "saved", role: "status" });
  /** @type {(label: string, list: HTMLSelectElement, command: (value: number) => Command) => HTMLElement} */
  function setting(label, list, command) {
    list.onchange = async () => {
      const problem = await send(command(Number(list.value))).then(() => "", wordsOf);
      [note.className, note.textContent] = problem ? ["problem", problem] : ["best", "Saved."];
      watch.refresh();
    };
    return element("label", "setting", label, list);
  }
  const isOwner = watch.state.role === "owner";
  const depth = choice(
    "depth",
    "Depth",
    depths.map(({ nodes, label }) => [String(nodes), label]),
    String(nodes),
  );
  /** @type {[string, string][]} */
  const counts = Array.from({ length: maxCores }, (_, index) => [
    String(index + 1),
    `${index + 1} of ${maxCores}`,
  ]);
  return card(
    "Analysis",
    setting("Depth", depth, (nodes) => ({ kind: "setDepth", nodes })),
    isOwner &&
      setting(
        "Processor cores",
        choice("cores", "Processor cores", counts, String(cores)),
        (cores) => ({ kind: "setCores", cores }),
      ),
    element(
      "p",
      "faint",
      isOwner
        ? "A greater depth analyses all games again. "
        : "It counts for the games that are added from now on. ",
      engine.kind === "ready" && isOwner && `The engine is ${engine.name}.`,
    ),
    note,
  );
}

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
function namesCard(watch, signal) {
  /** @type {(command: Command) => Promise<void>} */
  const change = (command) => send(command).then(() => watch.refresh());
  const isCoach = watch.state.role === "coach";
  /** @param {string} name */
  async function split(name) {
    const words = `The games with the name ${name} will leave this review. They stay under People, and can be joined again.`;
    const link = isCoach ? " A link that was made for that name stops working." : "";
    if (await question(words + link, "Separate them")) await change({ kind: "split", name });
  }
  const list = element("div", { id: "names", className: "list" });
  watch.follow(() => {
    const { name, management } = watch.state;
    const alias = (/** @type {string} */ other) =>
      element(
        "div",
        "item",
        element("div", "", other),
        action("", "Another person", () => split(other), "link"),
      );
    refill(list, [name, management?.aliases], () => [
      element("div", "item", element("b", "", name)),
      management?.aliases.map(alias) ?? [],
    ]);
  }, signal);
  /** @type {(kind: "join" | "rename", placeholder: string, label: string) => HTMLElement} */
  function nameForm(kind, placeholder, label) {
    const field = textField(`${kind}-name`, placeholder);
    return form(kind, [field], label, async () => {
      const mustAsk = kind === "join" && isCoach && field.value.trim();
      if (mustAsk && !(await mayJoin(field.value, watch.state.name))) return;
      await change({ kind, name: field.value });
      field.value = "";
    });
  }
  return card(
    "Names",
    element("p", "faint", "The games under all these names count as one player's."),
    list,
    nameForm("join", "Another spelling in the games", "Join"),
    nameForm("rename", "What to call this player", "Rename"),
  );
}

/** @type {(watch: Watch) => HTMLElement} */
function deleteCard(watch) {
  async function remove() {
    const { name, progress, root } = watch.state;
    if (
      !(await question(
        `Delete ${name} and ${counted(progress.games, "game")} for good? The games also go from their opponents' reviews.`,
        "Delete",
      ))
    )
      return;
    await send({ kind: "deletePerson" });
    watch.stop();
    location.replace(new URL(root, location.href));
  }
  return card(
    "Delete",
    element("p", "faint", "A single game is deleted on its own screen."),
    action("delete-person", "Delete this player and all their games", remove),
  );
}

/** @type {(watch: Watch) => HTMLElement} */
function ownLinkCard(watch) {
  async function replace() {
    if (
      !(await question(
        "Every link of a coach stops working, and this page moves to the new one. Bookmark it there.",
        "Replace",
      ))
    )
      return;
    const address = addressOf(watch, { ...(await send({ kind: "newLink" })), base: null });
    watch.stop();
    location.replace(address);
  }
  return card(
    "Your link",
    element(
      "p",
      "faint",
      "Whoever has this page's address can see and change everything. Replace it if somebody else has seen it.",
    ),
    action("replace-link", "Replace my link", replace),
  );
}

/** @param {Watch} watch */
async function quit(watch) {
  await send({ kind: "quit" });
  watch.stop();
  fill(
    document.body,
    element(
      "main",
      "page narrow closed",
      card("The app is closed", element("p", "", "Everything is saved. You can close this page.")),
    ),
  );
}
