// The engine's switch, its state and its lines.

import { element, fill } from "../common/dom.js";
import { lineView } from "../tree/line.js";
import { Engine, pause } from "./engine.js";

/** @import { Arrow } from "../board/board.js" */
/** @import { Child } from "../common/dom.js" */
/** @import { EngineLine, Line, Move, Value } from "../data.d.ts" */
/** @import { EngineHost, Status } from "./engine.js" */
/**
 * @typedef {object} PanelHost
 * @property {(output: string[]) => Promise<EngineLine[]>} readOutput
 * @property {(reason: string) => Promise<string>} explainOutage
 * @property {() => void} onChange It is called when the lines or the switch have changed.
 * @property {(moves: Move[]) => void} onChoose
 */

const UPDATE_MS = 100;
/** An engine writes its first depths in a burst, and only the latest matter. */
const KEPT_OUTPUT = 30;

export class EnginePanel {
  #toggle = element("button", {
    id: "toggle",
    className: "button",
    title: "Turn the engine on or off (L)",
    onclick: () => this.toggle(),
  });
  #value = element("b", "big-value");
  #progress = element("span", { id: "progress", className: "faint" });
  #list = element("div", { id: "lines", className: "engine-lines" });
  #notice = element("p", { id: "notice", role: "status" });
  element = element(
    "section",
    "panel engine",
    element("div", "panel-head", this.#value, this.#progress, this.#toggle),
    this.#notice,
    this.#list,
  );
  /** @type {Line[]} */
  #lines = [];
  #depth = 0;
  /** @type {string[]} */
  #output = [];
  #isReading = false;
  #isPressed = false;
  /** @type {Status} */
  #status = { kind: "off" };
  /** @type {{ ply: number, commands: string[], note: string }} */
  #position = { ply: 0, commands: [], note: "" };
  #host;
  #engine;

  /** @param {PanelHost & Pick<EngineHost, "openSocket" | "isBusy">} host */
  constructor(host) {
    this.#host = host;
    this.#engine = new Engine({
      ...host,
      onStatus: (status) => this.#showStatus(status),
      onOutput: (line) => this.#collect(line),
    });
    // A click is lost if its button is replaced between press and release.
    this.#list.onpointerdown = () => {
      this.#isPressed = true;
    };
    this.#list.onpointerup = this.#list.onpointerleave = () => {
      this.#isPressed = false;
    };
    this.#draw();
  }

  /** @returns {boolean} */
  get isOn() {
    return this.#engine.isOn;
  }

  /** @returns {Value | undefined} */
  get value() {
    return this.#lines[0]?.value;
  }

  /** @returns {Arrow[]} The best move's is drawn last. */
  get arrows() {
    /** @type {Arrow[]} */
    const arrows = this.#lines.map((line, rank) => ({
      move: line.moves[0]?.uci ?? "",
      kind: rank === 0 ? "best" : "other",
    }));
    return arrows.reverse();
  }

  toggle() {
    this.#forgetLines();
    this.#engine.turn(!this.isOn);
    this.#draw();
    this.#host.onChange();
  }

  /** Call this when the board is gone. */
  close() {
    this.#engine.close();
  }

  /** @param {AbortSignal} signal */
  playOnSpace(signal) {
    /** @param {KeyboardEvent} event */
    const onKey = (event) => {
      // On a button, the space bar presses it.
      if (event.key !== " " || event.target !== document.body || !this.isOn) return;
      event.preventDefault();
      this.#playBestMove();
    };
    addEventListener("keydown", onKey, { signal });
  }

  #playBestMove() {
    const best = this.#lines[0]?.moves[0];
    if (best) this.#host.onChoose([best]);
  }

  /**
   * @param {number} ply
   * @param {string[]} commands Without any, the engine waits.
   * @param {string} note Why there are none.
   */
  setPosition(ply, commands, note = "") {
    this.#position = { ply, commands, note };
    this.#forgetLines();
    this.#engine.setPosition(commands);
    this.#draw();
  }

  #forgetLines() {
    [this.#lines, this.#output, this.#depth, this.#isPressed] = [[], [], 0, false];
  }

  /** @param {string} line */
  async #collect(line) {
    this.#output = [...this.#output.slice(1 - KEPT_OUTPUT), line];
    if (this.#isReading) return;
    this.#isReading = true;
    while (this.#output.length > 0) {
      const [position, output] = [this.#position, this.#output.splice(0)];
      // An outage shows as the engine's status.
      const read = await this.#host.readOutput(output).catch(() => []);
      if (position !== this.#position || !this.isOn) continue;
      for (const { rank, depth, line } of read) {
        this.#lines[Math.min(rank, this.#lines.length)] = line;
        if (rank === 0) this.#depth = depth;
      }
      if (!this.#isPressed) this.#draw();
      this.#host.onChange();
      await pause(UPDATE_MS);
    }
    this.#isReading = false;
  }

  /** @param {Status} status */
  async #showStatus(status) {
    const previous = this.#status;
    this.#status = status;
    if (status.kind === "disconnected") {
      const reason = await this.#host.explainOutage(status.reason);
      if (this.#status !== status) return;
      this.#status = { ...status, reason };
    } else if (status.kind === "searching" && previous.kind !== "searching") {
      this.#forgetLines();
    }
    this.#draw();
  }

  #draw() {
    const { ply, note } = this.#position;
    this.#toggle.textContent = this.isOn ? "Stop" : "Analyse";
    this.#toggle.classList.toggle("primary", !this.isOn);
    this.#value.textContent = this.value?.text ?? "";
    const depth =
      this.#depth > 0
        ? `depth ${this.#depth}${this.#status.kind === "finished" ? ", done" : ""}`
        : "";
    this.#progress.textContent = this.isOn ? depth || "The engine is on" : "The engine is off";
    const notice = this.#noticeOf(this.#status) ?? (note ? [note] : []);
    // A screen reader would say the same notice again.
    if (element("p", "", notice).textContent !== this.#notice.textContent)
      fill(this.#notice, notice);
    this.#list.hidden = notice.length > 0;
    const rows = this.#lines.map((line) => {
      /** @type {(index: number) => void} */
      const onChoose = (index) => this.#host.onChoose(line.moves.slice(0, index + 1));
      return lineView({ line, ply, onChoose });
    });
    fill(this.#list, rows);
  }

  /** @type {(status: Status) => Child[] | null} */
  #noticeOf(status) {
    switch (status.kind) {
      case "taken":
        return [
          "Another board has taken the engine. The analysis goes on here when it is free. ",
          element(
            "button",
            { id: "take-back", className: "link", onclick: () => this.#engine.search() },
            "Take it back",
          ),
        ];
      case "failed":
        return [`No analysis${status.reason && `: ${status.reason}`}.`];
      case "disconnected":
        return [status.reason];
      default:
        return null;
    }
  }
}
