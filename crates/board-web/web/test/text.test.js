import assert from "node:assert/strict";
import { test } from "node:test";
import { cellsOf } from "../board/squares.js";
import { readAddress, writeAddress } from "../common/address.js";
import { clockText, durationText } from "../common/words.js";
import { movesMeant } from "../report/practice/typed.js";
import { gameSet } from "../report/summary/sets.js";
import { matcher } from "../report/table/search.js";
import { options, review } from "./sample.js";

const meant = (text) =>
  movesMeant(text, options.legal, cellsOf(options.fen))
    .map(({ san }) => san)
    .sort()
    .join(" ");

test("each legal move is found by its own spellings, and no other", () => {
  for (const { san, uci } of options.legal) assert.deepEqual([meant(san), meant(uci)], [san, san]);
});

test("a move may be typed in any usual way", () => {
  const ways = {
    Bxb3: ["Ba2xb3", "Ba2-b3", "♗xb3", "♝b3", "B:b3", "bxb3", "1. Bb3!?", "Ｂxb3", " a2 b3 "],
    cxb3: ["cb3", "CXB3", "c2xb3", "♙c2×b3"],
    Nce4: ["Nc3-e4", "nce4", "12… Nce4"],
    "O-O-O": ["0-0-0", "o-o-o", "OOO", "e1a1", "Ke1-c1"],
    exd6: ["ed6", "exd6 e.p.", "e5d6ep"],
    "cxd8=N": ["cd8N", "c7xd8(N)", "cxd8=♘", "c7d8n"],
  };
  for (const [san, texts] of Object.entries(ways)) {
    for (const text of texts) assert.equal(meant(text), san, text);
  }
});

test("an ambiguous move gives all that it can mean, and an illegal one nothing", () => {
  assert.deepEqual(["Ne4", "N3e4", "c8"].map(meant), [
    "Nce4 Nge4",
    "Nce4 Nge4",
    "c8=B c8=N c8=Q c8=R",
  ]);
  for (const text of ["Ke9", "Qd1", "Nb3", "e4", "O-O", "hello", "?"])
    assert.equal(meant(text), "", text);
});

test("a search ignores case, accents and the kind of apostrophe", () => {
  const text = "Réti, R. Sørensen Łasker O’Kelly King's Indian Defense: Sämisch 2026-03-01";
  for (const query of [
    "reti",
    "RE\u0301TI,",
    "sorensen lasker",
    "o'kelly",
    "king’s",
    "kings indian defence",
    "King´s samisch",
    "2026.03",
    "",
  ]) {
    assert.ok(matcher(query)(text), query);
  }
  assert.ok(matcher("Réti")("Reti") && !matcher("reti queen")(text));
});

test("an address keeps any text", () => {
  const search = "a/b?c#d&e=f% é";
  const { path, query } = readAddress(writeAddress(["table", "all"], { search, side: "" }));
  assert.deepEqual([path, [...query]], [["table", "all"], [["search", search]]]);
  assert.deepEqual(readAddress("#%?%").path, ["%"]);
});

test("times are written with the parts that they need", () => {
  assert.deepEqual([48.9, 600, 5345].map(clockText), ["0:48", "10:00", "1:29:05"]);
  assert.deepEqual(
    [0.44, 59.7, 125].map((time) => durationText(time).replaceAll("\u00a0", " ")),
    ["0.4 s", "1 min 0 s", "2 min 5 s"],
  );
});

test("a summary from release 0.2 has its sets of games too", () => {
  const old = {
    ...review,
    by_color: review.by_color.map(({ games_with_errors, color, ...group }) => group),
  };
  assert.deepEqual(
    [old, review].map((summary) => gameSet({ review: summary }, "by_color-1").games),
    [
      [1, 2],
      [1, 2],
    ],
  );
});
