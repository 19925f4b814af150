import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { assertNear, playThrough } from "../support/playback.ts";
import { CORPUS } from "../support/run.ts";
import { corpusEntries } from "../support/shared.ts";

for (
  const { file, frames, digest, audioSeconds } of corpusEntries("media.json", "the corpus gives its frames and sound")
) {
  Deno.test(`${file} gives its expected frames and sound`, async () => {
    const { hashes, report } = await playThrough(`${CORPUS}/${file}`);
    assert.deepEqual([report.outcome, report.video.presented], ["ended", frames]);
    assert.equal(createHash("md5").update(hashes().map((hash) => `${hash}\n`).join("")).digest("hex"), digest);
    assertNear(report.audio.seconds, audioSeconds, 0.1);
  });
}
