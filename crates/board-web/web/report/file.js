// The games and the review that a report's file holds.

import { Report } from "./report.js";
import { newsOf } from "./summary/news.js";

/** @import { GameDetails, StoredGame } from "../data.d.ts" */
/** @import { Review, StoredReview } from "../review.d.ts" */

const VERSION = 3;
/** A client of release 0.2 writes the review without these, also with a later server's games. */
const LATER_FIELDS = {
  work_on: [],
  by_theme: [],
  ratings: [],
  repeated: [],
  opening_trees: [],
  narrowed: { speed: [], color: [], period: [], choices: {}, reviews: [] },
};

/** @type {(games: StoredGame[], review: StoredReview | undefined) => Report} */
function reportOf(games, review) {
  if (games.some(({ version }) => version !== VERSION)) {
    throw new Error(
      "This page was written by two different releases of Rookery. Please make it again.",
    );
  }
  return new Report(games, review, {
    details: (number) => unpackDetails(games[number - 1]),
    async narrowed(choice) {
      const index = review?.narrowed.choices[choice];
      if (index === undefined) return review;
      if (index === null) return undefined;
      return /** @type {Review} */ (await unpack(review?.narrowed.reviews[index], "summary"));
    },
    news: newsOf,
  });
}

/** @type {(game: StoredGame | undefined) => Promise<GameDetails>} */
export const unpackDetails = async (game) =>
  /** @type {GameDetails} */ (await unpack(game?.details, "game"));

/** @type {(packed: string | undefined, what: string) => Promise<unknown>} */
async function unpack(packed, what) {
  if (!("DecompressionStream" in globalThis))
    throw new Error("This browser is too old to show the moves. Please update it.");
  try {
    const bytes = Uint8Array.from(atob(packed ?? ""), (char) => char.charCodeAt(0));
    return await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")),
    ).json();
  } catch (cause) {
    throw new Error(`This ${what} is damaged in the file. Please make the page again.`, { cause });
  }
}

/** @returns {Report} */
export function readReport() {
  /** @type {(className: string) => string[]} */
  const texts = (className) =>
    [...document.querySelectorAll(`script.${className}`)].map((data) => data.textContent ?? "");
  /** @type {StoredGame[]} */
  const games = [];
  for (const text of texts("game")) {
    try {
      games.push(JSON.parse(text));
    } catch {
      // A file that is still being written, or was cut off, ends inside a game.
      return reportOf(games, undefined);
    }
  }
  return reportOf(
    games,
    texts("review").map((text) => ({ ...LATER_FIELDS, ...JSON.parse(text) }))[0],
  );
}
