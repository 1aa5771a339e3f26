// The server's state, asked for again and again.

import { get } from "./server.js";
import { hasOpenUpload } from "./steady.js";

/** @import { State } from "../app.d.ts" */

const BUSY_MS = 500;
const IDLE_MS = 2000;
const HIDDEN_MS = 10_000;

export class Watch {
  /** @type {Error | null} Why the state is not known just now. */
  error = null;
  /** @type {{ id: number, stamp: string, isInUse: () => boolean } | null} The game on the board. */
  game = null;
  #events = new EventTarget();
  #timer = 0;
  /** Only the answer to the latest request counts. */
  #requests = 0;
  #isStopped = false;

  /** @param {State} state */
  constructor(state) {
    this.state = state;
    document.addEventListener("visibilitychange", () => this.refresh());
    this.#wait();
  }

  /** Calls `draw` now and after each answer. @type {(draw: () => void, signal?: AbortSignal) => void} */
  follow(draw, signal) {
    this.#events.addEventListener("change", draw, { signal });
    draw();
  }

  /** Call this after a change, to show it at once. */
  async refresh() {
    if (this.#isStopped) return;
    clearTimeout(this.#timer);
    this.#requests += 1;
    const [request, game] = [this.#requests, this.game];
    /** @type {State | Error} */
    const state = await get(`state?game=${game?.id ?? ""}`).catch((error) => error);
    if (request !== this.#requests) return;
    this.error = state instanceof Error ? state : null;
    if (!(state instanceof Error)) {
      if (state.subject !== this.state.subject || state.release !== this.state.release) {
        if (hasOpenUpload()) return this.#wait();
        this.stop();
        return location.replace(location.pathname);
      }
      this.state = game === this.game ? state : { ...state, gameStamp: null };
    }
    this.#wait();
    this.#events.dispatchEvent(new Event("change"));
  }

  stop() {
    this.#isStopped = true;
    this.#requests += 1;
    clearTimeout(this.#timer);
  }

  #wait() {
    const { stage, management } = this.state;
    const isBusy =
      stage ||
      management?.accounts.some(({ isFetching }) => isFetching) ||
      ["starting", "downloading"].includes(management?.engine.kind ?? "");
    const pause = document.hidden ? HIDDEN_MS : isBusy && !this.error ? BUSY_MS : IDLE_MS;
    this.#timer = setTimeout(() => this.refresh(), pause);
  }
}
