import assert from "node:assert/strict";
import { previewAt } from "../../../engine/extract/preview.ts";
import { BytesSource } from "../../../engine/source/bytes.ts";
import { frameAt } from "../../../mod.ts";
import { ffmpeg, picture } from "../../support/ffmpeg.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

testWith(["ffmpeg"], "a preview is a frame from the key frame up to the position, for one opening", async () => {
  using folder = tempFolder();
  for (const path of [folder.file("a.mp4"), folder.file("a.ts")]) {
    await ffmpeg(picture(4, "64x36", 4), "-c:v libx264 -preset ultrafast -g 4 -sc_threshold 0", [path]);
    let closings = 0;
    const source = Object.assign(new BytesSource(Deno.readFileSync(path)), { close: () => void closings++ });
    const { data } = await previewAt(source, 2.5, { width: 32 });
    const allowed = await Promise.all([2, 2.25, 2.5].map((seconds) => frameAt(path, seconds, { width: 32 })));
    assert(allowed.some((image) => image.data.join() === data.join()));
    assert.equal(closings, 1);
  }
});
