// The progress of the training, which the server keeps.

import { keepProgressIn } from "../report/practice/progress.js";
import { get, Outage, post } from "./server.js";

/** @import { Card } from "../report/practice/schedule.js" */
/** @import { Watch } from "./watch.js" */

export class Training {
  /** Why the latest tries are not saved, if they are not. */
  problem = "";
  /** @type {Record<string, Card>} */
  #unsent = {};
  #isSending = false;

  /** @param {Watch} watch */
  async load(watch) {
    const cards = new Map(
      Object.entries(/** @type {Record<string, Card>} */ (await get("training"))),
    );
    keepProgressIn({
      cards,
      save: (changed) => {
        // A coach may try a pupil's exercises, and that is not the pupil's training.
        if (watch.state.role !== "coach") Object.assign(this.#unsent, changed);
        this.#send();
      },
    });
    watch.follow(() => this.#send());
    addEventListener("pagehide", () => {
      if (this.#hasUnsent())
        fetch("training", {
          method: "POST",
          body: JSON.stringify(this.#unsent),
          keepalive: true,
        }).catch(() => {});
    });
  }

  /** @returns {boolean} */
  #hasUnsent() {
    return Object.keys(this.#unsent).length > 0;
  }

  async #send() {
    if (this.#isSending) return;
    this.#isSending = true;
    try {
      while (this.#hasUnsent()) {
        const sent = { ...this.#unsent };
        await post("training", sent);
        for (const [key, card] of Object.entries(sent)) {
          if (this.#unsent[key] === card) delete this.#unsent[key];
        }
      }
      this.problem = "";
    } catch (error) {
      const cause =
        error instanceof Error && !(error instanceof Outage)
          ? error.message
          : "Keep this page open.";
      this.problem = `Your latest answers are not saved yet. ${cause}`;
    }
    this.#isSending = false;
  }
}
