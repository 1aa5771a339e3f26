// What is new since the last visit to a page of the same player.

import { today } from "../../common/days.js";
import { loadJson, save } from "../../common/storage.js";

/** @import { Report } from "../report.js" */
/** @typedef {{ day: number, games: number[] }} News The day of that visit, and the games that no page had then. */

const MAX_KNOWN_GAMES = 20_000;

/**
 * The first call notes this visit. A reload is the same visit.
 * @param {Report} report
 * @returns {News | null} It is `null` at a first visit.
 */
export function newsOf({ review, games }) {
  if (!review) return null;
  const name = `rookery.visit.${review.player.toLowerCase()}`;
  const keys = review.games.map(({ number }) => games[number - 1]?.key ?? "");
  const page = `${today()} ${keys.length} ${keys[0]} ${keys.at(-1)}`;
  const shown = /** @type {{ page?: string, news: News | null } | null} */ (
    loadJson("sessionStorage", name)
  );
  if (shown?.page === page) return shown.news;

  const last = /** @type {{ day?: unknown, keys?: unknown } | null} */ (
    loadJson("localStorage", name)
  );
  const known = new Set(typeof last?.keys === "string" ? last.keys.split(" ") : []);
  const fresh = review.total.games.filter((number) => !known.has(games[number - 1]?.key ?? ""));
  const news = typeof last?.day === "number" ? { day: last.day, games: fresh } : null;
  const all = [...new Set([...keys, ...known])].slice(0, MAX_KNOWN_GAMES);
  save("localStorage", name, JSON.stringify({ day: today(), keys: all.join(" ") }));
  save("sessionStorage", name, JSON.stringify({ page, news }));
  return news;
}
