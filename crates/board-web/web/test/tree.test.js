import assert from "node:assert/strict";
import { test } from "node:test";
import { cellsOf, originsOf } from "../board/squares.js";
import { plyAt } from "../report/game/aim.js";
import { arrowsAt } from "../report/game/verdict.js";
import { buildTree, moveText, nextWhere, nodeAfter, nodeAt, placeOf } from "../tree/tree.js";
import { crazyhouse, details } from "./sample.js";

const root = buildTree(details.tree);
const everyNode = (node) => [node, ...node.children.flatMap(everyNode)];

test("every position has a place that leads back to it", () => {
  const nodes = everyNode(root);
  assert.ok(nodes.length > 15);
  for (const node of nodes) assert.equal(nodeAt(root, placeOf(node)), node);
});

test("a place that does not exist leads as far as it can", () => {
  const places = {
    99: "4",
    x: "0",
    "-1": "0",
    1.5: "0",
    "0/9-1": "0",
    "0/1-99": "0/1-3",
    "0/1-x": "0",
    "2/": "2",
  };
  for (const [wanted, found] of Object.entries(places)) {
    assert.equal(placeOf(nodeAt(root, wanted.split("/"))).join("/"), found, wanted);
  }
});

test("a side line keeps its moves, and belongs to the move that it replaces", () => {
  const inner = nodeAfter(root, ["e2e4", "c7c5"]);
  assert.equal(moveText(inner.move, inner.parent.ply, true), "1…\u00a0c5");
  assert.equal(inner.parent.next.move.san, "e5");
  assert.equal(inner.inGame().move.san, "f3");
  assert.equal(inner.cells, cellsOf("rnbqkbnr/pp1ppppp/8/2p5/4P3/8/PPPP1PPP/RNBQKBNR"));
});

test("a drop takes its board from the data", () => {
  const last = buildTree(crazyhouse.tree).onwards().at(-1);
  assert.equal(last.cells, cellsOf("rnb1kbnr/ppp1pppp/8/3q4/4P3/8/PPPP1PPP/RNBQKBNR"));
  assert.equal(last.position.pockets, "p");
});

test("every arrow starts at a man of the side to move", () => {
  const arrowAt = (node) => arrowsAt(node).find(({ kind }) => kind !== "concerned");
  const nodes = everyNode(root).filter(arrowAt);
  assert.ok(nodes.length > 3);
  for (const node of nodes) {
    const [file, rank] = arrowAt(node).move;
    const man = node.cells[8 * (8 - rank) + "abcdefgh".indexOf(file)];
    assert.match(man, node.turn === "white" ? /[A-Z]/ : /[a-z]/);
  }
});

test("every ring is around a man", () => {
  const ringsAt = (node) => arrowsAt(node).filter(({ kind }) => kind === "concerned");
  const rings = everyNode(root).flatMap((node) => ringsAt(node).map(({ move }) => [node, move]));
  assert.ok(rings.length > 1);
  for (const [{ cells }, [file, rank]] of rings)
    assert.match(cells[8 * (8 - rank) + "abcdefgh".indexOf(file)], /[a-z]/i);
});

test("the next mistake is found from anywhere, and after the last comes the first", () => {
  const next = (node, direction) =>
    nextWhere(node, ({ move }) => move?.mark?.isFault, direction).move.san;
  const [, first, , blunder] = root.onwards();
  assert.deepEqual(
    [next(root), next(first), next(blunder), next(first, "back")],
    ["f3", "g4", "f3", "g4"],
  );
  assert.equal(next(first.ownBranches("better")[0].nodes[1]), "g4");
});

test("castling moves two men, and a capture one", () => {
  const origins = (before, after) =>
    Object.fromEntries(
      originsOf(cellsOf(`8/8/8/8/8/8/8/${before}`), cellsOf(`8/8/8/8/8/8/8/${after}`)),
    );
  assert.deepEqual(origins("R3K2R", "R4RK1"), { f1: "h1", g1: "e1" });
  assert.deepEqual(origins("R2r4", "3R4"), { d1: "a1" });
});

test("a tap beside a dot of the graph means that dot", () => {
  const at = (x) => plyAt(x, 300, 150, [50, 58]);
  assert.deepEqual([at(103), at(90), at(110), at(70), at(-5), at(400)], [50, 50, 58, 35, 0, 150]);
});
