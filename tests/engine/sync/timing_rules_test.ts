import assert from "node:assert/strict";
import * as fc from "fast-check";
import { HeldWork, sleep } from "../../../engine/sync/clock.ts";
import { Continuity } from "../../../engine/demux/continuity.ts";
import { decide } from "../../../engine/sync/decide.ts";
import { FrameTimes } from "../../../engine/decode/frame-times.ts";
import { RealClock, VirtualClock } from "../../../mod.ts";
import { assertNear } from "../../support/playback.ts";
import { runs } from "../../support/fuzz.ts";

const seconds = (min, max) => fc.double({ min, max, noNaN: true });

Deno.test("an early frame waits, and a late one is dropped only for a newer one that is due", () => {
  assert.equal(decide(0.01, 0.04, 0), "wait");
  assert.equal(decide(-0.02, 0.01, 0), "present");
  assert.equal(decide(-0.05, -0.01, 0), "drop");
  assert.equal(decide(-5, undefined, 0), "present");
  assert.equal(decide(-0.05, -0.01, 1), "present");
});

Deno.test("frames get rising positions whatever their timestamps", async () => {
  const stamp = fc.option(seconds(-100, 100), { nil: undefined });
  await fc.assert(
    fc.property(fc.array(fc.tuple(stamp, stamp)), (stamps) => {
      const times = new FrameTimes();
      const positions = stamps.map(([pts, dts]) => times.place(pts, dts, 0.04));
      assert.ok(
        positions.every((position, at) => Number.isFinite(position) && (at === 0 || position > positions[at - 1])),
      );
    }),
    runs(),
  );
});

Deno.test("streams that jump together run on, and keep their distance", async () => {
  await fc.assert(
    fc.property(fc.array(seconds(-9000, 9000), { minLength: 1, maxLength: 5 }), seconds(0, 0.5), (starts, lead) => {
      const continuity = new Continuity({ discontinuous: true, durationSeconds: null, fromStart: true });
      let stamp = 0;
      let last = -0.1;
      for (const jump of [0, ...starts.map((start) => Math.round(start) + Math.sign(start || 1) * 20)]) {
        stamp += jump;
        // Timestamps that come back to where they would have been are taken for the end of a stray run.
        fc.pre(jump === 0 || Math.abs(stamp - last) > 3);
        for (let count = 0; count < 10; count++, stamp += 0.1) {
          const video = stamp + continuity.offsetFor(0, stamp, 0.1);
          const audio = stamp + lead + continuity.offsetFor(1, stamp + lead, 0.1);
          assertNear(video, last + 0.1, 1e-6);
          assertNear(audio - video, lead, 1e-6);
          last = video;
        }
      }
    }),
    runs(100, 2),
  );
});

Deno.test("the virtual clock fires timers in order, at their exact times", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(20), fc.boolean())), async (timers) => {
      const clock = new VirtualClock();
      const fired = [];
      timers.forEach(([at, cancelled], index) => {
        const cancel = clock.setTimer(at, () => fired.push([clock.now(), index]));
        if (cancelled) cancel();
      });
      await sleep(clock, 21);
      const kept = timers.flatMap(([at, cancelled], index) => cancelled ? [] : [[at, index]]);
      assert.deepEqual(fired, kept.toSorted(([a], [b]) => a - b));
    }),
    runs(100, 3),
  );
});

Deno.test("the virtual clock stands still for real work, and moves for its simulated delays", async () => {
  const clock = new VirtualClock();
  const later = sleep(clock, 10);
  await new HeldWork(clock, new AbortController().signal).run(async (work) => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    assert.equal(clock.now(), 0);
    await work.sleep(2);
    await new Promise((resolve) => setTimeout(resolve, 20));
    assert.equal(clock.now(), 2);
  });
  await later;
  assert.equal(clock.now(), 10);
});

Deno.test("the real clock never fires early", async () => {
  const clock = new RealClock();
  for (const precise of [false, true, false, true]) {
    const due = clock.now() + 0.0123;
    const fired = await new Promise((resolve) => clock.setTimer(due, () => resolve(clock.now()), precise));
    assert.ok(fired >= due - 1e-4);
  }
});
