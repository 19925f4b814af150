import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { assertNear } from "../../support/playback.ts";
import { CORPUS } from "../../support/run.ts";
import { corpusEntries } from "../../support/shared.ts";
import { playStream, streamHost } from "../../support/streams.ts";

for (
  const { manifest, frames, digest, audioSeconds, keys = [] } of corpusEntries("streams.json", "the public streams")
) {
  Deno.test(`${manifest} gives its values, from the disc and over loopback`, async () => {
    const known = new Map(keys.map((pair) => pair.split(":")));
    const getKey = ({ keyId }) => known.has(keyId) ? Uint8Array.fromHex(known.get(keyId)) : undefined;
    await using host = streamHost(CORPUS);
    for (const input of [join(CORPUS, manifest), host.url + manifest]) {
      const { hashes, report } = await playStream(input, { rendition: "highest", keys: { getKey } });
      assert.equal(report.error, null);
      assert.equal(hashes().length, frames);
      assert.equal(createHash("md5").update(hashes().map((hash) => `${hash}\n`).join("")).digest("hex"), digest);
      // FFmpeg 5.1, whose values these are, plays the frame of AAC that an edit list cuts.
      assertNear(report.audio.seconds, audioSeconds, 0.025);
    }
  });
}
