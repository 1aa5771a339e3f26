// The review as the address narrows it, by speed, colour and period.

import { writeAddress } from "../common/address.js";
import { choice, element } from "../common/dom.js";

/** @import { Filter, Review } from "../review.d.ts" */
/** @import { Report } from "./report.js" */

/** @type {[Filter, string, string][]} Each with its name, and the words for no choice. */
const FILTERS = [
  ["speed", "Speed", "All speeds"],
  ["color", "Colour", "Both colours"],
  ["period", "Period", "All time"],
];

/** A change of a filter draws a new screen, in which its list should keep the focus. */
let changedFilter = "";

export class View {
  /** @type {Record<string, string>} */
  #chosen = {};
  /** @type {Review | undefined} There is none without a player, or if no game fits. */
  review;

  /** @param {Report} report */
  constructor(report) {
    this.report = report;
  }

  /** @type {(report: Report, query: URLSearchParams) => Promise<View>} */
  static async open(report, query) {
    const view = new View(report);
    for (const [filter] of FILTERS) {
      const option = report.review?.narrowed[filter].find(({ name }) => name === query.get(filter));
      view.#chosen[filter] = option?.name ?? "";
    }
    view.review = await report.source.narrowed(Object.values(view.#chosen).join("/"));
    return view;
  }

  /** @returns {string} The choices in words. It is empty if there are none. */
  get label() {
    const options = FILTERS.flatMap(
      ([filter]) =>
        this.report.review?.narrowed[filter].find(({ name }) => name === this.#chosen[filter]) ??
        [],
    );
    return options.map(({ label }) => label).join(", ");
  }

  /** An address that keeps the choices. @type {(path: (string | number)[], query?: Record<string, string>) => string} */
  address(path, query = {}) {
    return writeAddress(path, { ...this.#chosen, ...query });
  }

  /**
   * @param {() => string[]} path Where a change leads.
   * @returns {HTMLElement | null}
   */
  filters(path) {
    const lists = FILTERS.flatMap(([filter, name, any]) => {
      const options = this.report.review?.narrowed[filter] ?? [];
      if (options.length === 0) return [];
      const pairs = options.map(
        ({ name, label }) => /** @type {[string, string]} */ ([name, label]),
      );
      const list = choice(`${filter}-filter`, name, [["", any], ...pairs], this.#chosen[filter]);
      list.onchange = () => {
        changedFilter = filter;
        location.assign(this.address(path(), { [filter]: list.value }));
      };
      if (changedFilter === filter) setTimeout(() => list.focus());
      return [list];
    });
    changedFilter = "";
    return lists.length > 0 ? element("div", "row filters", lists) : null;
  }
}
