// The page of a report's file.

import { followHistory } from "../common/history.js";
import { counted } from "../common/words.js";
import { readReport } from "./file.js";
import { Frame } from "./frame.js";
import { errorView, isSingle, screenAt } from "./screens.js";

try {
  const [report, frame] = [readReport(), new Frame()];
  const [{ review, games, exercises }, single] = [report, isSingle(report)];
  frame.describe(review?.player ?? (single ? "Game report" : "Game reports"), {
    summary: Boolean(review) && !single,
    games: single ? "Game" : counted(games.length, "game"),
    openings: Boolean(review?.opening_trees.length) && !single,
    practise: exercises.all.length > 0,
    isSingle: single,
  });
  followHistory(async (address, signal) => {
    frame.screen = null;
    const screen = await screenAt(report, address, signal).catch((error) => ({
      tab: null,
      element: errorView(error),
    }));
    if (!signal.aborted) frame.show(screen);
  });
} catch (error) {
  document.body.prepend(errorView(error));
}
