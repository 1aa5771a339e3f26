// The header with its tabs, and the place of the screen below it.

import { element, fill } from "../common/dom.js";

/** @import { Screen } from "./screens.js" */

export class Frame {
  #heading = element("h1", { id: "title" });
  #tabs = {
    summary: element("a", { id: "summary-tab", href: "#summary" }, "Summary"),
    games: element("a", { id: "games-tab", href: "#table" }),
    openings: element("a", { id: "openings-tab", href: "#openings" }, "Openings"),
    practise: element("a", { id: "practise-tab", href: "#practise" }, "Practise"),
  };
  header = element(
    "header",
    "top",
    this.#heading,
    element("nav", "tabs", Object.values(this.#tabs)),
  );
  content = element("div", "");
  /** @type {Screen | null} */
  screen = null;
  #isSingle = false;

  constructor() {
    addEventListener("click", () => this.#noteWayBack(), { capture: true });
  }

  /**
   * @param {string} title
   * @param {{ summary: boolean, games: string | false, openings: boolean, practise: boolean, isSingle?: boolean }} tabs Which ones show. That of the games has its words.
   */
  describe(title, { isSingle = false, ...tabs }) {
    this.#isSingle = isSingle;
    if (this.#heading.title !== title) this.#heading.textContent = this.#heading.title = title;
    if (!this.#tabs.games.text) this.#tabs.games.text = tabs.games || "";
    if (isSingle) this.#tabs.games.href = "#1";
    for (const name of /** @type {const} */ (["summary", "games", "openings", "practise"]))
      this.#tabs[name].hidden = !tabs[name];
  }

  /** @param {Screen} screen */
  show(screen) {
    this.screen = screen;
    document.title = screen.title ?? this.#heading.title;
    for (const tab of this.header.querySelectorAll("a"))
      tab.ariaCurrent = tab.id === `${screen.tab}-tab` ? "page" : null;
    // The header's width depends on the screen, so alone it would jump.
    if (!this.header.isConnected) document.body.prepend(this.header, this.content);
    if (screen.element.parentNode !== this.content) fill(this.content, screen.element);
  }

  /** A tab leads back to where the user has left it. That of many games always leads to the table. */
  #noteWayBack() {
    const [name, tab] =
      Object.entries(this.#tabs).find(([name]) => name === this.screen?.tab) ?? [];
    const isTable = location.hash === "#table" || location.hash.startsWith("#table?");
    const isWholeTab =
      name === "games"
        ? this.#isSingle || isTable
        : !/^#(practise|positions)\//.test(location.hash);
    if (tab && isWholeTab && location.hash) tab.href = location.hash;
  }
}
