// An analysis board for any text, with the provider's engine.

import { AnalysisBoard } from "../analysis/analysis-board.js";
import { readAddress } from "../common/address.js";
import { element, onFirstClick, onKeys } from "../common/dom.js";
import { EnginePanel } from "../engine/panel.js";
import {
  fetchLines,
  fetchOptions,
  fetchSessions,
  fetchStudy,
  openSocket,
  Refusal,
} from "../engine/server.js";
import { nodeAfter, nodeAt, placeOf, spellingsOf } from "../tree/tree.js";
import { Editor } from "./editor.js";
import { keep } from "./kept.js";
import { WorkHistory } from "./work.js";

/** @import { Move, Place } from "../data.d.ts" */
/** @import { TreeNode } from "../tree/tree.js" */
/** @import { Kept } from "./kept.js" */
/** @typedef {(root: TreeNode) => TreeNode} Choice It picks the position to show in a new tree. */

const OUTAGE = "The provider does not answer. Start it again, and this page goes on by itself.";

/** @type {Choice} */
const lastMove = (root) => root.onwards().at(-1) ?? root;

export class ProviderScreen {
  /** @type {Place} The board's position. */
  #place = { variant: "", fen: "", moves: [] };
  /** @type {Move[]} */
  #legal = [];
  /** Why the board does not show the user's work, if it does not. */
  #obstacle = "";
  /** @type {Choice | null} It is set until the board has the latest work. */
  #choice = null;
  #delete = element(
    "button",
    {
      id: "delete",
      className: "worded",
      title: "Delete this move and those after it (Del)",
      onclick: onFirstClick(() => this.#deleteMove()),
    },
    "Delete move",
  );
  #secret;
  #history;
  #editor;
  #panel;
  #board;

  /**
   * @param {{ variant: HTMLSelectElement, secret: HTMLInputElement, info: Element[] }} parts What the server has written.
   * @param {Partial<Kept>} kept
   */
  constructor({ variant, secret, info }, kept) {
    const [address, { signal }] = [readAddress(location.hash), new AbortController()];
    const session = `page-${Math.random().toString(36).slice(2)}`;
    this.#secret = secret;
    const work = kept.work ?? { variant: variant.value, text: "", added: [] };
    // The provider may have had another engine then.
    const isOffered = [...variant.options].some(({ value }) => value === work.variant);
    this.#history = new WorkHistory(isOffered ? work : { ...work, variant: variant.value });
    this.#history.earlier = kept.earlier ?? [];
    this.#editor = new Editor(variant, {
      onText: (text) => this.#edit((place) => this.#history.setText(text, place), lastMove),
      onVariant: (name) =>
        this.#edit((place) => this.#history.change({ variant: name }, place), lastMove),
      onReset: () =>
        this.#edit((place) => this.#history.change({ text: "", added: [] }, place), lastMove),
      onUndo: () => this.#undo(),
    });
    this.#panel = new EnginePanel({
      openSocket: () => openSocket(secret.value.trim(), session),
      isBusy: async () => (await fetchSessions())?.includes("searching") ?? false,
      readOutput: (output) => fetchLines(this.#place, output),
      explainOutage,
      onChange: () => this.#board.draw(),
      onChoose: (moves) => this.#play(moves.map(({ uci }) => uci)),
    });
    this.#board = new AnalysisBoard(
      {
        path: [],
        isFlipped: false,
        onPosition: (node) => this.#loadOptions(node),
        extras: () => ({
          legal: this.#legal.flatMap(spellingsOf),
          arrows: this.#panel.arrows,
          value: this.#panel.value,
        }),
        onNewMove: (uci) =>
          this.#play([this.#legal.find((move) => move.otherUci === uci)?.uci ?? uci]),
      },
      address,
      signal,
    );
    this.element = this.#board.layout({
      panel: this.#panel.element,
      button: this.#delete,
      info: [this.#editor.element, ...info],
    });

    secret.value ||= kept.secret ?? "";
    if (kept.isEngineOn) this.#panel.toggle();
    onKeys({ l: () => this.#panel.toggle(), Delete: () => this.#delete.click() }, signal);
    this.#panel.playOnSpace(signal);
    addEventListener("popstate", () =>
      this.#board.goTo(nodeAt(this.#board.root, readAddress(location.hash).path)),
    );
    addEventListener("pagehide", () => this.#keep());
    this.#loadStudy(address.path.length > 0 ? (root) => nodeAt(root, address.path) : lastMove);
  }

  /** Call this whenever the server answers, to make up for what an outage has cost. */
  recover() {
    if (this.#obstacle !== OUTAGE) return;
    if (this.#choice) this.#loadStudy(this.#choice);
    else this.#loadOptions(this.#board.node);
  }

  /** @param {string[]} moves They begin at the board's position. */
  #play(moves) {
    const after = this.#board.node.moves();
    const path = [...after, ...moves];
    const known = nodeAfter(this.#board.root, path);
    if (known.moves().length === path.length) this.#board.goTo(known);
    else
      this.#edit(
        (place) => this.#history.addMoves(after, moves, place),
        (root) => nodeAfter(root, path),
      );
  }

  #deleteMove() {
    const path = this.#board.node.moves();
    this.#edit(
      (place) => this.#history.deleteFrom(path, place),
      (root) => nodeAfter(root, path.slice(0, -1)),
    );
  }

  #undo() {
    const place = this.#history.undo();
    if (place) this.#loadStudy((root) => nodeAt(root, place));
  }

  /** @type {(change: (place: string[]) => void, choice: Choice) => void} */
  #edit(change, choice) {
    change(placeOf(this.#board.node));
    this.#loadStudy(choice);
  }

  /** @param {Choice} choice */
  async #loadStudy(choice) {
    const { work, earlier } = this.#history;
    this.#choice = choice;
    this.#legal = [];
    this.#delete.disabled = true;
    this.#board.draw();
    this.#editor.show(work, earlier.length > 0);
    this.#keep();
    const study = await fetchStudy(work).catch((/** @type {Error} */ error) => error);
    if (work !== this.#history.work) return;
    if (study instanceof Error) {
      this.#editor.showVariant(null, work.variant);
      this.#editor.showProblem(study instanceof Refusal ? study.message : OUTAGE);
      this.#stop(
        study instanceof Refusal
          ? "The text cannot be read, so nothing is analysed. Correct it, or press Undo."
          : OUTAGE,
      );
      return;
    }
    this.#choice = null;
    this.#place = { variant: study.variant, fen: study.fen, moves: [] };
    this.#editor.showProblem(study.problem ?? "");
    this.#editor.showVariant(study.variantOfText, work.variant);
    this.#editor.title.textContent = study.title;
    this.#editor.pgn.value = study.pgn;
    this.#board.setTree(study.tree, study.players, choice);
  }

  /** @param {TreeNode} node */
  async #loadOptions(node) {
    // The board still has the tree of an earlier text.
    if (this.#choice) return;
    const place = { ...this.#place, moves: node.moves() };
    [this.#place, this.#legal] = [place, []];
    this.#delete.disabled = !this.#history.hasAdded(place.moves);
    this.#panel.setPosition(node.ply, [], this.#obstacle === OUTAGE ? OUTAGE : "");
    const options = await fetchOptions(place).catch(() => null);
    if (place !== this.#place || this.#choice) return;
    if (!options) return this.#stop(OUTAGE);
    [this.#legal, this.#obstacle] = [options.legal, ""];
    this.element.classList.remove("stale");
    this.#editor.fen.value = options.fen;
    this.#panel.setPosition(
      node.ply,
      options.commands,
      options.commands.length > 0 ? "" : node.position.ending,
    );
    this.#board.draw();
  }

  /** @param {string} obstacle */
  #stop(obstacle) {
    this.#obstacle = obstacle;
    this.element.classList.toggle("stale", this.#choice !== null);
    this.#panel.setPosition(this.#board.node.ply, [], obstacle);
    this.#board.draw();
  }

  #keep() {
    const { work, earlier } = this.#history;
    // A secret that the server has given is not the browser's to keep.
    const secret = this.#secret.type === "hidden" ? "" : this.#secret.value;
    keep({ work, earlier, secret, isEngineOn: this.#panel.isOn });
  }
}

/** @type {(reason: string) => Promise<string>} */
async function explainOutage(reason) {
  if (!(await fetchSessions())) return OUTAGE;
  if (reason) return `The provider has closed the connection: ${reason}. Trying again…`;
  return "The provider refuses the connection; is the secret right? Trying again…";
}
