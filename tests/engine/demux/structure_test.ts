import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { array, assert as holds, asyncProperty, nat, tuple } from "fast-check";
import { structureOf } from "../../../engine/demux/containers/structure.ts";
import { BytesSource } from "../../../engine/source/bytes.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { ffmpegClip } from "../../support/reels.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { runs } from "../../support/fuzz.ts";

const INDEXES = { mov: ["a.mp4", "moov"], matroska: ["a.mkv", "\x1c\x53\xbb\x6b"], avi: ["a.avi", "idx1"] };

for (const [container, [name, indexTag]] of Object.entries(INDEXES)) {
  testWith(["ffmpeg"], `the index at the end of ${name} is found, and damage never derails the walk`, async () => {
    using folder = tempFolder();
    const file = Buffer.from(Deno.readFileSync(await ffmpegClip(folder.file(name), 0.5, "-c:v mpeg4 -an")));
    const rangesIn = (bytes) => structureOf(new BytesSource(bytes), container, realWork());
    const { start, end } = (await rangesIn(file)).at(-1);
    assert.deepEqual([start, end], [
      file.lastIndexOf(indexTag, -1, "latin1") - (container === "mov" ? 4 : 0),
      file.length,
    ]);

    await holds(
      asyncProperty(array(tuple(nat(file.length - 1), nat(255))), nat(file.length), async (changes, cut) => {
        const damaged = Uint8Array.from(file);
        for (const [at, byte] of changes) damaged[at] = damaged[at % 64] = byte;
        const edges = [...(await rangesIn(damaged.subarray(0, cut))).flatMap(({ start, end }) => [start, end]), cut];
        assert.deepEqual(edges, edges.toSorted((a, b) => a - b));
      }),
      runs(300),
    );
  });
}
