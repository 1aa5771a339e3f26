import assert from "node:assert/strict";
import { test } from "node:test";
import { Engine } from "../engine/engine.js";

/** An engine that is on and searches position `a`, with time that passes only on request. */
function searching({ mock }) {
  mock.timers.enable({ apis: ["setTimeout"] });
  const world = { sent: [], output: [], sockets: [], isBusy: false };
  world.engine = new Engine({
    openSocket() {
      world.sockets.push({ send: (command) => world.sent.push(command) });
      return world.sockets.at(-1);
    },
    isBusy: async () => world.isBusy,
    onStatus: (status) => Object.assign(world, { status }),
    onOutput: (line) => world.output.push(line),
  });
  world.say = (...lines) => {
    for (const data of lines) world.sockets.at(-1).onmessage({ data });
  };
  world.wait = async (seconds) => {
    for (let step = 0; step < 10 * seconds; step += 1) {
      mock.timers.tick(100);
      await new Promise(setImmediate);
    }
  };
  world.engine.setPosition(["go a"]);
  world.engine.turn(true);
  world.sockets[0].onopen();
  return world;
}

test("only the lines of the latest search are passed on", (context) => {
  const world = searching(context);
  world.engine.setPosition(["go b"]);
  world.say("info old", "bestmove e2e4", "info new");
  assert.deepEqual(
    [world.sent, world.output, world.status.kind],
    [["go a", "stop", "go b"], ["info new"], "searching"],
  );
});

test("it stays on through a position without moves", async (context) => {
  const world = searching(context);
  world.engine.setPosition([]);
  world.say("bestmove e2e4");
  await world.wait(120);
  assert.equal(world.status.kind, "idle");
  world.engine.setPosition(["go b"]);
  assert.deepEqual(world.sent, ["go a", "stop", "go b"]);
});

test("another board's turn is announced and waited for", async (context) => {
  const world = searching(context);
  world.isBusy = true;
  world.say("bestmove e2e4");
  await world.wait(60);
  assert.deepEqual([world.status.kind, world.sent], ["taken", ["go a"]]);
  world.isBusy = false;
  await world.wait(2);
  assert.deepEqual([world.status.kind, world.sent], ["searching", ["go a", "go a"]]);
});

test("an engine that ends its search by itself is not asked for ever", async (context) => {
  const world = searching(context);
  for (let round = 0; round < 2; round += 1) {
    world.say("bestmove e2e4");
    await world.wait(10);
  }
  assert.deepEqual(
    [world.status.kind, world.sent.length, world.engine.isOn],
    ["finished", 2, true],
  );
});

test("after a crash or an outage it searches again", async (context) => {
  const world = searching(context);
  world.say("info string the engine failed", "bestmove (none)");
  assert.deepEqual(world.status, { kind: "failed", reason: "the engine failed" });
  await world.wait(1);
  for (let outage = 1; outage < 9; outage += 1) {
    world.sockets.at(-1).onclose({ reason: "" });
    await world.wait(3);
    assert.deepEqual([world.status.kind, world.sockets.length], ["disconnected", outage + 1]);
  }
  world.sockets.at(-1).onopen();
  assert.deepEqual([world.status.kind, world.sent.length], ["searching", 3]);
});

test("once it is off, nothing starts it", async (context) => {
  const world = searching(context);
  world.sockets[0].onclose({ reason: "" });
  world.engine.turn(false);
  world.engine.setPosition(["go b"]);
  await world.wait(10);
  assert.deepEqual([world.status.kind, world.sent, world.sockets.length], ["off", ["go a"], 1]);
});
