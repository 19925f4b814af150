import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { unpack } from "../../publish/mod.ts";
import { digestOf, identity, packed, played } from "../support/reels.ts";
import { CORPUS, tempFolder } from "../support/run.ts";
import { corpusEntries } from "../support/shared.ts";

for (const expected of corpusEntries("media.json", "the corpus plays the same from reels")) {
  Deno.test(`${expected.file} plays the same from a reel, and unpacks to the same bytes`, async () => {
    using folder = tempFolder();
    const file = join(CORPUS, expected.file);
    const { path, code, notices } = await packed(folder, { access: "code", periodSeconds: 0.3, titles: [{ file }] });
    assert.deepEqual(notices, []);
    const { outcome, frames, audio } = await played(path, { code });
    assert.deepEqual([outcome, frames.length, digestOf(frames)], ["ended", expected.frames, expected.digest]);
    assert(Math.abs(audio.seconds - expected.audioSeconds) < 0.05, `${audio.seconds} s of sound`);
    const [source] = await unpack(path, { folder: folder.file("sources"), identity });
    assert.equal(Buffer.compare(Deno.readFileSync(source), Deno.readFileSync(file)), 0);
  });
}
