// The line below the header. It says what is going on, and its height never changes.

import { element } from "../common/dom.js";
import { counted } from "../common/words.js";
import { action, refill } from "./controls.js";
import { Outage, send } from "./server.js";

/** @import { Command, State } from "../app.d.ts" */
/** @import { Watch } from "./watch.js" */

/**
 * @typedef {object} Status
 * @property {string} words
 * @property {boolean} [isProblem]
 * @property {number} [share] From 0 to 1.
 * @property {{ label: string, command: Command }} [step] What the user can do about it.
 */

/** So many fit into the line on a phone. */
const SHORT_CHARS = 36;

/** @type {(seconds: number) => string} */
function timeText(seconds) {
  if (seconds < 55) return `${Math.max(5, 5 * Math.round(seconds / 5))} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800
    ? `${Math.round(seconds / 3600)} hours`
    : `${Math.round(seconds / 86_400)} days`;
}

/** @type {(state: State) => Status | null} */
export function engineStatus({ role, management }) {
  const engine = role === "owner" ? management?.engine : undefined;
  if (engine?.kind === "downloading") {
    const [received, total] = [engine.received, engine.total].map((bytes) =>
      Math.round((bytes ?? 0) / 1e6),
    );
    return {
      words: `Downloading the engine: ${received}${total ? ` of ${total}` : ""} MB`,
      share: engine.received / (engine.total ?? Infinity),
    };
  }
  if (engine?.kind === "missing") {
    const lack = engine.offer
      ? "The analysis needs the free chess engine Stockfish, about 80 MB."
      : "The analysis needs the chess engine Stockfish. Install it, and try again.";
    return {
      words: engine.problem ?? lack,
      isProblem: true,
      step: {
        label: engine.offer ? `Download ${engine.offer}` : "Try again",
        command: { kind: "getEngine" },
      },
    };
  }
  return engine?.kind === "ready" && engine.problem
    ? { words: `${engine.problem} The app keeps trying.`, isProblem: true }
    : null;
}

/** @type {(state: State) => Status} */
export function statusOf(state) {
  const { role, management, progress, stage, stuck, secondsLeft } = state;
  if (management?.message)
    return {
      words: management.message,
      isProblem: true,
      step: { label: "OK", command: { kind: "dismiss" } },
    };
  const fetching = management?.accounts.find(({ isFetching }) => isFetching);
  if (fetching)
    return { words: `Fetching ${fetching.source}: ${counted(fetching.added, "new game")} so far` };
  const engine = engineStatus(state);
  if (engine) return engine;
  if (stage) {
    const done = stage === "quick" ? progress.first_look : progress.deep;
    const counts = `${stage === "quick" ? "Quick look" : "Deep analysis"}: ${done} of ${progress.games}`;
    const isPaused = Boolean(management?.isPaused);
    const rest = isPaused
      ? ", paused"
      : secondsLeft === null
        ? ""
        : `, about ${timeText(secondsLeft)} left`;
    /** @type {Status["step"]} */
    const step = {
      label: isPaused ? "Go on" : "Pause",
      command: { kind: "pause", isPaused: !isPaused },
    };
    return {
      words: counts + rest,
      share: done / progress.games,
      step: role === "owner" ? step : undefined,
    };
  }
  const failing = management?.accounts.find(({ problem }) => problem);
  if (failing?.problem)
    return {
      words: failing.problem,
      isProblem: true,
      step: failing.isUnknown
        ? { label: "Forget it", command: { kind: "removeAccount", source: failing.source } }
        : { label: "Try again", command: { kind: "fetch", source: failing.source } },
    };
  if (stuck > 0) {
    /** @type {Status["step"]} */
    const step = { label: "Try again", command: { kind: "retry" } };
    return {
      words: `${counted(stuck, "game")} could not be analysed.`,
      isProblem: true,
      step: management ? step : undefined,
    };
  }
  const analysed = progress.deep === progress.games ? "all" : progress.deep;
  return {
    words: progress.games > 0 ? `${counted(progress.games, "game")}, ${analysed} analysed` : "",
  };
}

/** @type {(error: Error, role: State["role"]) => string} */
export function errorWords(error, role) {
  if (!(error instanceof Outage)) return error.message;
  return role === "owner"
    ? "The app is closed. Start it again, and it opens a new page."
    : "The server does not answer. This page goes on when it is back.";
}

export class StatusLine {
  #words = element("span", { id: "status" });
  #whole = element("p", { id: "notice-words" });
  /** The line has room for only a few words. This lies over the page, and so moves nothing. */
  #notice = element(
    "div",
    { className: "notice card", role: "alert", hidden: true },
    this.#whole,
    element(
      "button",
      {
        className: "link",
        onclick: () => {
          this.#notice.hidden = true;
        },
      },
      "Close",
    ),
  );
  #step = element("span", "step");
  #meter = element("div", "meter");
  update = element(
    "button",
    { id: "update", className: "button primary", hidden: true },
    "Show new results",
  );
  element = element(
    "div",
    "status",
    this.#words,
    this.#step,
    this.update,
    this.#meter,
    this.#notice,
  );

  /** @type {(watch: Watch, problem: string) => void} */
  draw(watch, problem) {
    const trouble = watch.error
      ? `${errorWords(watch.error, watch.state.role)} ${problem}`
      : problem;
    /** @type {Status} */
    const { words, isProblem, share, step } = trouble
      ? { words: trouble, isProblem: true }
      : statusOf(watch.state);
    if (this.#words.textContent !== words) {
      this.#words.textContent = this.#words.title = this.#whole.textContent = words;
      this.#notice.hidden = !isProblem || words.length < SHORT_CHARS;
    }
    this.#words.onclick = () => {
      this.#notice.hidden = !this.#notice.hidden || !isProblem;
    };
    this.#words.className =
      trouble || watch.state.management?.message
        ? "mistake unrepeated"
        : isProblem
          ? "mistake"
          : "faint";
    this.#meter.style.width = `${100 * (share ?? 0)}%`;
    refill(this.#step, step ?? null, () => [
      step &&
        action(
          "status-step",
          step.label,
          () => send(step.command).then(() => watch.refresh()),
          "link",
        ),
    ]);
  }
}
