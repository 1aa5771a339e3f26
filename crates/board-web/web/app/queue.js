// What waits for an analysis, what has failed, and what each worker does.

import { element } from "../common/dom.js";
import { counted } from "../common/words.js";
import { action, card, refill } from "./controls.js";
import { get, send } from "./server.js";

/** @import { Queue } from "../app.d.ts" */
/** @import { Child } from "../common/dom.js" */
/** @import { Watch } from "./watch.js" */

/** Counting a long queue takes the server a while, so the pause is so many times as long. */
const PAUSE_FACTOR = 10;

/** @type {(watch: Watch, signal: AbortSignal) => HTMLElement} */
export function queueScreen(watch, signal) {
  const screen = element("main", { id: "queue", className: "page narrow" });
  let nextLoad = 0;
  watch.follow(async () => {
    const begun = performance.now();
    if (begun < nextLoad) return;
    nextLoad = Infinity;
    // The status line says so if the server fails.
    const queue = await /** @type {Promise<Queue>} */ (get("queue")).catch(() => null);
    nextLoad = begun + PAUSE_FACTOR * (performance.now() - begun);
    if (!queue) return;
    const workers = queue.workers.map((worker) => ({
      ...worker,
      last_seen: Math.floor(worker.last_seen / 60),
    }));
    const shown = [queue.single, queue.bulk].map(({ waiting, running, failed }) => [
      waiting,
      running,
      failed,
    ]);
    refill(screen, [shown, workers, queue.failing_workers.map(({ worker }) => worker)], () => [
      jobsCard(watch, queue),
      workersCard(queue),
    ]);
  }, signal);
  return screen;
}

/** @type {(watch: Watch, queue: Queue) => HTMLElement} */
function jobsCard(watch, { single, bulk, failures }) {
  const [waiting, running, failed] = [
    single.waiting + bulk.waiting,
    single.running + bulk.running,
    single.failed + bulk.failed,
  ];
  return card(
    "Games",
    element("p", { id: "jobs" }, `${waiting} waiting, ${running} being analysed, ${failed} failed`),
    failures.map(({ game_id, cause }) => element("p", "mistake", `Game ${game_id}: ${cause}`)),
    failed > 0 &&
      action("retry", `Try ${counted(failed, "game")} again`, () =>
        send({ kind: "retry" }).then(() => watch.refresh()),
      ),
  );
}

/** @type {(queue: Queue) => HTMLElement} */
function workersCard({ workers, failing_workers, single, bulk }) {
  /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
  const row = (tag, cells) =>
    element(
      "tr",
      tag === "th" ? "faint" : "",
      cells.map((cell, index) => element(tag, index > 0 ? "figure" : "", cell)),
    );
  const rows = workers.map(({ key, address, running, done, last_seen }) =>
    row("td", [
      `${key} ${address}`,
      String(running),
      String(done),
      last_seen < 60 ? "now" : `${Math.floor(last_seen / 60)} min ago`,
    ]),
  );
  /** @type {Child} */
  const none =
    single.waiting + bulk.waiting > 0
      ? element(
          "p",
          "mistake",
          "No worker has taken a job yet, so no game is analysed. Whoever runs the server starts fishnet-worker for that.",
        )
      : element(
          "p",
          "faint",
          "No worker has taken a job yet. A worker shows here once there are games to analyse.",
        );
  return card(
    "Workers",
    rows.length > 0
      ? element("table", { id: "workers" }, row("th", ["", "Jobs now", "Done", "Last job"]), rows)
      : none,
    failing_workers.map(({ worker, cause }) =>
      element(
        "p",
        "mistake",
        `${worker} keeps failing, and is paused for a while each time: ${cause}`,
      ),
    ),
  );
}
