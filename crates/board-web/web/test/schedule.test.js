import assert from "node:assert/strict";
import { test } from "node:test";
import { cardAt, nextCard, sortOut } from "../report/practice/schedule.js";

test("a solved exercise comes back at growing intervals, and a failed one tomorrow", () => {
  let card = nextCard(undefined, true, 0);
  const intervals = [];
  for (let round = 0; round < 8; round++) {
    intervals.push(card.due - card.day);
    card = nextCard(card, true, card.due);
  }
  assert.deepEqual(intervals, [3, 7, 16, 35, 80, 180, 180, 180]);
  assert.deepEqual(nextCard(card, false, 900), { step: 0, day: 900, due: 901 });
});

test("solving an exercise before it is due does not put it off", () => {
  assert.deepEqual(nextCard(cardAt(0, 5), true, 5), cardAt(0, 5));
  assert.equal(nextCard(cardAt(2, 5), true, 8).due, 12);
});

test("the longest overdue comes first, and of the new ones the newest and costliest", () => {
  const exercises = [
    { key: "old and costly", loss: 90, date: "2025-01-01" },
    { key: "new", loss: 12, date: "2026-01-10" },
    { key: "costly", loss: 60, date: "2026-01-01" },
    { key: "due", loss: 90, date: "2026-01-10" },
    { key: "overdue", loss: 10, date: "" },
    { key: "waiting", loss: 90, date: "2026-01-10" },
  ];
  const cards = { due: cardAt(0, 9), overdue: cardAt(0, 2), waiting: cardAt(1, 9) };
  const lists = Object.values(sortOut(exercises, ({ key }) => cards[key], 10));
  assert.deepEqual(
    lists.map((list) => list.map(({ key }) => key)),
    [["overdue", "due"], ["costly", "new", "old and costly"], ["waiting"]],
  );
});
