// Showing the screen of each address, and giving it newer results without moving what is being read.

import { readAddress } from "../common/address.js";
import { followHistory } from "../common/history.js";
import { Frame } from "../report/frame.js";
import { errorView } from "../report/screens.js";
import { Reports } from "./reports.js";
import {
  describe,
  isSteady,
  menuView,
  OWN_SCREENS,
  ownScreenAt,
  reviewScreenAt,
} from "./screens.js";
import { StatusLine } from "./status.js";
import { copyTiles, hasOpenUpload, isHeld, landmarksIn } from "./steady.js";

/** @import { Address } from "../common/address.js" */
/** @import { Screen } from "../report/screens.js" */
/** @import { Loaded } from "./source.js" */
/** @import { Training } from "./training.js" */
/** @import { Watch } from "./watch.js" */

export class App {
  #frame = new Frame();
  #status = new StatusLine();
  /** It ends the shown screen. */
  #lifetime = new AbortController();
  /** @type {Loaded | null} What the screens are made from. */
  #shown = null;
  /** The revision that would have moved the shown screen. */
  #refused = "";
  #isUpdating = false;
  /** A player's first games arrive one by one. Until the user does something, the screen follows them. */
  #isFilling;
  #reports;
  #watch;

  /**
   * @param {Watch} watch
   * @param {Training} training
   */
  constructor(watch, training) {
    const { management, progress } = watch.state;
    this.#watch = watch;
    this.#reports = new Reports(watch);
    const isFirstFetch = management?.accounts.some(
      ({ isFetching, added }) => isFetching && added >= progress.games,
    );
    this.#isFilling = progress.games === 0 || Boolean(isFirstFetch);
    const stopFilling = () => {
      this.#isFilling &&= !this.#shown?.report.games.length;
    };
    for (const kind of ["pointerdown", "keydown", "wheel"])
      addEventListener(kind, stopFilling, { capture: true, passive: true });

    document.body.classList.add("app", management ? "managed" : "pupil");
    this.#frame.header.append(menuView(watch.state), this.#status.element);
    this.#status.update.onclick = () => this.#update("asked");
    followHistory((address) => this.#arrive(address));
    watch.follow(() => {
      this.#status.draw(watch, training.problem);
      describe(this.#frame, watch.state);
      if (!watch.error && !document.hidden) this.#follow();
    });
  }

  /** @param {Address} address */
  async #arrive(address) {
    this.#lifetime.abort();
    this.#lifetime = new AbortController();
    const { signal } = this.#lifetime;
    this.#frame.screen = null;
    const screen = await this.#screenAt(address, signal).catch((error) => ({
      tab: null,
      element: errorView(error),
    }));
    if (signal.aborted) return;
    this.#frame.show(screen);
    this.#offerUpdate();
  }

  /** @type {(address: Address, signal: AbortSignal) => Promise<Screen>} */
  async #screenAt(address, signal) {
    const own = ownScreenAt(this.#watch.state, address);
    if (own) return { tab: own, element: OWN_SCREENS[own](this.#watch, signal) };
    const loaded = this.#shown && !isSteady(address) ? this.#shown : await this.#reports.recent();
    signal.throwIfAborted();
    this.#shown = loaded;
    return reviewScreenAt(this.#watch.state, loaded.report, address, signal);
  }

  /** @returns {boolean} A round of practice never is. */
  get #isStale() {
    const [{ screen }, { state, game }] = [this.#frame, this.#watch];
    if (game) return state.gameStamp !== null && state.gameStamp !== game.stamp;
    if (!screen || (screen.tab && screen.tab in OWN_SCREENS)) return false;
    const isRound = screen.tab === "practise" && !screen.element.matches(".empty");
    return !isRound && this.#shown?.revision !== state.revision;
  }

  #offerUpdate() {
    this.#status.update.hidden = !this.#isStale || this.#isFilling;
  }

  /** Acts on a new state of the server. */
  #follow() {
    const [{ screen }, { state, game }, address] = [
      this.#frame,
      this.#watch,
      readAddress(location.hash),
    ];
    if (!screen || this.#isUpdating) return;
    if (screen.tab && screen.tab in OWN_SCREENS) {
      // The first games have arrived.
      if (ownScreenAt(state, address) !== screen.tab && !hasOpenUpload()) this.#arrive(address);
      return;
    }
    const isFree = game
      ? !game.isInUse()
      : address.path.length < 2 && screen.tab !== "openings" && state.revision !== this.#refused;
    if (!this.#isStale || !isFree || isHeld(screen.element)) this.#offerUpdate();
    else if (game || this.#reports.isRested) this.#update("unasked");
  }

  /** @param {"asked" | "unasked"} how */
  async #update(how) {
    const old = this.#frame.screen;
    if (!old || this.#isUpdating) return;
    this.#isUpdating = true;
    // The status line says so if the server fails.
    await (this.#watch.game ? this.#renewGame(old) : this.#renewList(old, how)).catch(() => {});
    this.#isUpdating = false;
    this.#offerUpdate();
  }

  /** Its board stays in its place, and the address has the position. @param {Screen} old */
  async #renewGame(old) {
    const loaded = await this.#reports.recent();
    if (this.#frame.screen !== old) return;
    const [address, top] = [readAddress(location.hash), scrollY];
    const [before, after] = [this.#shown, loaded].map(
      (from) => from?.report.games[Number(address.path[0]) - 1]?.key,
    );
    // A deletion elsewhere may have changed the numbers of the games.
    if (before === after) this.#shown = loaded;
    await this.#arrive(address);
    scrollTo(0, top);
  }

  /** @type {(old: Screen, how: "asked" | "unasked") => Promise<void>} */
  async #renewList(old, how) {
    const [loaded, lifetime] = [await this.#reports.current(), new AbortController()];
    if (this.#frame.screen !== old) return;
    const { state } = this.#watch;
    const screen = await reviewScreenAt(
      state,
      loaded.report,
      readAddress(location.hash),
      lifetime.signal,
    );
    const mayMove =
      how === "asked" || this.#isFilling || old.tab === null || old.element.matches(".empty");
    const isGone = this.#frame.screen !== old || (how === "unasked" && isHeld(old.element));
    if (isGone || !this.#swap(old, screen, mayMove)) {
      if (!isGone) this.#refused = loaded.revision;
      return lifetime.abort();
    }
    this.#lifetime.abort();
    [this.#lifetime, this.#shown] = [lifetime, loaded];
    const isFetching = state.management?.accounts.some((account) => account.isFetching);
    this.#isFilling &&= state.stage === "quick" || Boolean(isFetching);
  }

  /** Returns whether the new screen shows. Nothing is painted in between. @type {(old: Screen, screen: Screen, mayMove: boolean) => boolean} */
  #swap(old, screen, mayMove) {
    const [before, top] = [landmarksIn(old.element), scrollY];
    this.#frame.show(screen);
    scrollTo(0, top);
    const after = new Set(landmarksIn(screen.element));
    if (mayMove || before.every((mark) => after.has(mark))) return true;
    this.#frame.show(old);
    scrollTo(0, top);
    copyTiles(screen.element, old.element);
    return false;
  }
}
