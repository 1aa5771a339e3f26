// The latest review, loaded no more often than its size allows.

import { loadReport } from "./source.js";

/** @import { Loaded } from "./source.js" */
/** @import { Watch } from "./watch.js" */

/** It is loaded again after so many times as long as that took. */
const PAUSE_FACTOR = 10;
const QUICK_MS = 400;

export class Reports {
  /** @type {Loaded | null} */
  #latest = null;
  #loadMs = 0;
  #nextLoad = 0;
  #watch;

  /** @param {Watch} watch */
  constructor(watch) {
    this.#watch = watch;
  }

  /** @returns {boolean} Whether `current` may be called unasked. */
  get isRested() {
    return (
      this.#latest?.revision === this.#watch.state.revision || performance.now() > this.#nextLoad
    );
  }

  /** @returns {Promise<Loaded>} */
  async current() {
    if (this.#latest?.revision === this.#watch.state.revision) return this.#latest;
    const begun = performance.now();
    const loaded = await loadReport(this.#watch);
    this.#loadMs = performance.now() - begun;
    [this.#latest, this.#nextLoad] = [loaded, begun + PAUSE_FACTOR * this.#loadMs];
    return loaded;
  }

  /**
   * For a screen that the user waits for. A large review is renewed only if games have come or gone.
   * @returns {Promise<Loaded>}
   */
  async recent() {
    const kept = this.#latest;
    if (!kept) return this.current();
    const hasAllGames = kept.report.games.length === this.#watch.state.progress.games;
    return hasAllGames && this.#loadMs > QUICK_MS ? kept : this.current().catch(() => kept);
  }
}
