import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { Adaptation } from "../../../engine/adaptive/abr/adaptation.ts";
import { meansOf, simulate } from "../../support/abr-model.ts";
import { runs } from "../../support/fuzz.ts";
import { CORPUS } from "../../support/run.ts";
import { testWithCorpus } from "../../support/shared.ts";
import { step } from "../../support/streams.ts";

const RULES = ["default", "bola", "throughput"];

function movieOf(kbps, seconds, count) {
  const sizes = kbps.map((rate) => rate * 1000 * seconds);
  return { bitrates_kbps: kbps, segment_duration_ms: seconds * 1000, segment_sizes_bits: Array(count).fill(sizes) };
}

for (const set of ["3g", "fcc"]) {
  testWithCorpus(
    [],
    `on Sabre's ${set} traces the default rule matches the best with far fewer switches, and bola is Sabre's`,
    () => {
      const read = (...path) => JSON.parse(Deno.readTextFileSync(join(CORPUS, "traces", ...path)));
      const [movie, baseline] = [read("bbb.json"), read("baseline.json")[set]];
      const traces = [...Deno.readDirSync(join(CORPUS, "traces", set))].map(({ name }) => read(set, name));
      const [ours, bola] = ["default", "bola"].map((rule) =>
        meansOf(traces.map((trace) => simulate(rule, movie, trace)))
      );
      const [best] = Object.values(baseline).sort((a, b) => b.score - a.score);
      assert(ours.score >= 0.98 * best.score && ours.switches <= 0.5 * best.switches, JSON.stringify(ours));
      assert(Math.abs(bola.score / baseline.bola.score - 1) < 0.05, JSON.stringify(bola));
    },
  );
}

Deno.test("on a steady link the default rule never stalls and uses most of it, whatever the segments and the buffer", () => {
  const ladder = [300, 750, 1200, 2400, 4800];
  for (const [seconds, buffer] of [[1, 4], [2, 6], [2, 30], [4, 60], [6, 30], [10, 30]]) {
    for (const kbps of ladder) {
      const { rebufferSeconds, score, switches } = simulate("default", movieOf(ladder, seconds, 600 / seconds), [
        step(1, kbps * 1.35, 50),
      ], buffer);
      const where =
        `${seconds} s, buffer ${buffer}, ${kbps} kbit/s: ${score}, ${switches} switches, ${rebufferSeconds} s`;
      assert(rebufferSeconds === 0 && score >= 0.93 * Math.log(kbps / ladder[0]) && switches <= 4, where);
    }
  }
});

Deno.test("every rule gives a rung of any ladder in any state", () => {
  const amount = fc.oneof(fc.constant(0), fc.double({ min: 1e-3, max: 1e4, noNaN: true }));
  const ladders = fc.array(fc.nat(1e8), { minLength: 2, maxLength: 12 }).map((all) =>
    all.sort((a, b) => a - b).map((bandwidth) => ({ bandwidth }))
  );
  const download = fc.record({
    rendition: fc.nat(1),
    bytes: fc.nat(1e7),
    latencySeconds: amount,
    transferSeconds: amount,
  });
  const positive = amount.map((value) => value + 0.01);
  const buffer = fc.record({
    bufferSeconds: amount,
    maxBufferSeconds: positive,
    segmentSeconds: positive,
    fetchedSeconds: amount,
    remainingSeconds: amount,
  });
  fc.assert(
    fc.property(
      fc.constantFrom(...RULES),
      ladders,
      fc.array(download),
      buffer,
      download,
      (rule, ladder, downloads, state, latest) => {
        const adaptation = new Adaptation(rule, false);
        for (const one of downloads) adaptation.record(ladder, one);
        assert(ladder[adaptation.choose(ladder, state)]);
        assert([undefined, 0].includes(adaptation.abandon(ladder, state, { ...latest, totalBytes: 1e7 })));
      },
    ),
    runs(300),
  );
});

Deno.test("a rule that throws, or gives no number, is named as the cause", () => {
  const ladder = [{ bandwidth: 1 }, { bandwidth: 2 }];
  for (const choose of [() => "high", () => undefined, () => null.x]) {
    assert.throws(() => new Adaptation({ choose }, false).choose(ladder, {}), { code: "invalid-abr" });
  }
  assert.throws(() => new Adaptation("fastest", false), { code: "invalid-abr" });
});
