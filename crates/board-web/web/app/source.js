// A report whose parts come from the server.

import { today } from "../common/days.js";
import { element } from "../common/dom.js";
import { loadJson, save } from "../common/storage.js";
import { unpackDetails } from "../report/file.js";
import { Report } from "../report/report.js";
import { action, question } from "./controls.js";
import { GameEngine } from "./game-engine.js";
import { get, post, send } from "./server.js";

/** @import { OpenedGame, Snapshot, Visit } from "../app.d.ts" */
/** @import { Answer } from "../data.d.ts" */
/** @import { OpenGame } from "../report/report.js" */
/** @import { Review } from "../review.d.ts" */
/** @import { Watch } from "./watch.js" */

/** @typedef {{ report: Report, revision: string }} Loaded */

/** @type {(watch: Watch) => Promise<Loaded>} */
export async function loadReport(watch) {
  /** @type {Snapshot} */
  const { revision, games, review, narrowed: filters } = await get("review");
  const earlier = await earlierVisit(watch, games.at(-1)?.id);
  /** @type {(number: number) => number} */
  const idOf = (number) => games[number - 1]?.id ?? -1;
  const details = remembered(async (/** @type {number} */ number) =>
    unpackDetails(await get(`games/${idOf(number)}`)),
  );
  const narrowed = remembered(async (/** @type {string} */ choice) => {
    /** @type {Review | null} */
    const part =
      choice === "//" ? review : await get(`narrowed?${new URLSearchParams({ choice })}`);
    return part ?? undefined;
  });
  const news = earlier && {
    day: earlier.day,
    games: review?.total.games.filter((number) => idOf(number) > earlier.lastGame) ?? [],
  };
  /** @type {(number: number, ply: number, uci: string) => Promise<Answer | null>} */
  const judge = (number, ply, uci) => post(`games/${idOf(number)}/judge`, { ply, uci });
  const report = new Report(
    games,
    review && filters ? { ...review, narrowed: filters } : undefined,
    {
      details,
      narrowed,
      news: () => news,
      live: {
        open: (number, signal) => openGame(watch, idOf(number), signal),
        judge: (number, ply, uci) => judge(number, ply, uci).catch(() => null),
      },
    },
  );
  return { report, revision };
}

/** A failure is not remembered. @type {<Key, Value>(load: (key: Key) => Promise<Value>) => (key: Key) => Promise<Value>} */
function remembered(load) {
  const known = new Map();
  return async (key) => {
    if (!known.has(key)) known.set(key, await load(key));
    return known.get(key);
  };
}

/** It notes this visit too. A reload is the same visit. @type {(watch: Watch, lastGame: number | undefined) => Promise<Visit | null>} */
async function earlierVisit({ state }, lastGame) {
  if (state.role === "coach" || lastGame === undefined) return null;
  const name = `rookery.visit.${state.subject}.${today()}`;
  const kept = /** @type {{ earlier: Visit | null, lastGame: number } | null} */ (
    loadJson("sessionStorage", name)
  );
  if (kept?.lastGame === lastGame) return kept.earlier;
  /** @type {Visit | null} */
  const noted = await /** @type {Promise<Visit | null>} */ (
    post("visit", { day: today(), lastGame })
  ).catch(() => null);
  const earlier = kept ? kept.earlier : noted;
  save("sessionStorage", name, JSON.stringify({ earlier, lastGame }));
  return earlier;
}

/** @type {(watch: Watch, id: number, signal: AbortSignal) => Promise<OpenGame>} */
async function openGame(watch, id, signal) {
  /** @type {OpenedGame} */
  const game = await get(`games/${id}`);
  // If that fails, the game comes in its turn.
  if (watch.state.stage) post(`games/${id}/front`).catch(() => {});
  async function remove() {
    if (!(await question("Delete this game and its analysis for good?", "Delete"))) return;
    await send({ kind: "deleteGame", id });
    await watch.refresh();
    location.replace("#table");
  }
  return {
    game,
    details: await unpackDetails(game),
    actions: [
      watch.state.management &&
        element("p", "", action("delete-game", "Delete this game", remove, "link")),
    ],
    attach(board, verdict) {
      const engine = new GameEngine(
        board,
        verdict,
        { watch, variant: game.rules, fen: game.fen },
        signal,
      );
      const own = { id, stamp: game.stamp, isInUse: () => engine.isInUse };
      [watch.game, watch.state.gameStamp] = [own, null];
      signal.addEventListener("abort", () => {
        if (watch.game === own) watch.game = null;
      });
      return engine;
    },
  };
}
