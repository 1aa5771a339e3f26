import assert from "node:assert/strict";
import { test } from "node:test";
import { WorkHistory } from "../provider/work.js";

const GAME = "1. e4 e5 2. Nf3 Nc6 3. Bb5";

function withSideLine() {
  const history = new WorkHistory({ variant: "chess", text: GAME, added: [] });
  history.addMoves(["e2e4"], ["c7c5"], ["1"]);
  history.addMoves(["e2e4", "c7c5"], ["c2c3"], ["1", "1-1"]);
  return history;
}

test("moves that follow each other are one line, and each can be undone", () => {
  const history = withSideLine();
  assert.deepEqual(history.work.added, [{ after: ["e2e4"], moves: ["c7c5", "c2c3"] }]);
  assert.deepEqual([history.undo(), history.work.added[0].moves], [["1", "1-1"], ["c7c5"]]);
  assert.deepEqual([history.undo(), history.undo(), history.work.added], [["1"], undefined, []]);
});

test("an edit keeps the board's moves, and an undo takes back only the edit", () => {
  const history = withSideLine();
  for (const more of [" ", " a", " a6"]) history.setText(GAME + more, ["5"]);
  assert.equal(history.work.added.length, 1);
  history.undo();
  assert.deepEqual(history.work, withSideLine().work);
});

test("another game replaces them, until that is undone", () => {
  const history = withSideLine();
  history.setText("1. d4 d5 2. c4", ["5"]);
  assert.deepEqual(history.work.added, []);
  history.undo();
  assert.deepEqual(history.work, withSideLine().work);
});

test("a move from the board is deleted with all that follows it, and one of the text is not", () => {
  const history = withSideLine();
  history.addMoves(["e2e4", "c7c5", "c2c3"], ["d7d5"], []);
  history.addMoves(["e2e4", "c7c5", "c2c3"], ["g8f6"], []);
  history.addMoves([], ["d2d4"], []);
  const path = ["e2e4", "c7c5", "c2c3"];
  assert.deepEqual(
    [path, ["e2e4"], []].map((moves) => history.hasAdded(moves)),
    [true, false, false],
  );
  history.deleteFrom(path, []);
  assert.deepEqual(history.work.added, [
    { after: ["e2e4"], moves: ["c7c5"] },
    { after: [], moves: ["d2d4"] },
  ]);
});
