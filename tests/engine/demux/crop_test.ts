import assert from "node:assert/strict";
import { fitCrop } from "../../../engine/ffmpeg/crop.ts";
import { frameAt, probe } from "../../../mod.ts";
import { ffmpeg, peerHashes } from "../../support/ffmpeg.ts";
import { playThrough } from "../../support/playback.ts";
import { mustRun, tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

/** Green of 48x20 in a red frame of 64x36. */
const FRAMED = "-f lavfi -i color=lime:s=48x20:d=0.3:r=10,format=yuv444p,pad=64:36:5:3:red -c:v libx264 -qp 0";
const CROP = { top: 3, bottom: 13, left: 5, right: 11 };

/** Checks what a renderer that converts nothing is given, what `frameAt` gives, and the hashes. */
async function assertCropped(path, whole, shownWidth = 48) {
  assert.deepEqual((await probe(path)).streams[0].crop, CROP);
  const seen = [];
  const present = ({ format, planes: [luma] }) => {
    const corners = [0, 47, 19 * luma.strideBytes, 19 * luma.strideBytes + 47].map((at) => luma.data[at]);
    seen.push([
      format.width,
      format.height,
      format.width * format.pixelAspect,
      new Set(corners).size,
      corners[0] > 128,
    ]);
  };
  const { hashes, eventsOf } = await playThrough(path, { renderer: { present } });
  assert.deepEqual(seen, Array(3).fill([48, 20, shownWidth, 1, true]));
  assert.deepEqual([hashes(), eventsOf("resize").length], [await peerHashes(whole), 1]);
  const { width, height, data } = await frameAt(path, 0);
  assert.deepEqual([width, height], [shownWidth, 20]);
  assert.ok(data.every((value, at) => at % 2 === 0 ? value < 8 : value > 247));
}

testWith(["ffmpeg", "mkvtoolnix"], "Matroska's crop is applied, whichever size the file says to display", async () => {
  using folder = tempFolder();
  const [whole, path] = [folder.file("a.mp4"), folder.file("a.mkv")];
  await ffmpeg(FRAMED, [whole]);
  for (const [display, shownWidth] of [["64x36", 48], ["48x20", 48], ["96x20", 96]]) {
    await mustRun(["mkvmerge", "-o", path, "--cropping", "0:5,3,11,13", "--display-dimensions", `0:${display}`, whole]);
    await assertCropped(path, whole, shownWidth);
  }
});

testWith(["ffmpeg"], "MP4's clean aperture is applied", async () => {
  using folder = tempFolder();
  const [whole, path] = [folder.file("a.mp4"), folder.file("b.mp4")];
  await ffmpeg(FRAMED, [whole]);
  const file = Buffer.from(Deno.readFileSync(whole));
  // Its size, and the offset of its middle from the picture's, as fractions.
  const clap = Buffer.alloc(40);
  [40, 0x636c6170, 48, 1, 20, 1, -3, 1, -5, 1].forEach((value, index) => clap.writeInt32BE(value, index * 4));
  for (const at of ["moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1"].map((type) => file.lastIndexOf(type) - 4)) {
    file.writeUInt32BE(file.readUInt32BE(at) + clap.length, at);
  }
  const at = file.lastIndexOf("avcC") - 4;
  Deno.writeFileSync(path, Buffer.concat([file.subarray(0, at), clap, file.subarray(at)]));
  await assertCropped(path, whole);
});

Deno.test("padding that the codec has cut is not cut again, and a crop that does not fit is ignored", () => {
  const rows = (top, bottom) => ({ top, bottom, left: 0, right: 0 });
  const [padded, full] = [{ width: 1920, height: 1088 }, { width: 1920, height: 1080 }];
  assert.deepEqual(fitCrop(rows(140, 148), padded, full), rows(140, 140));
  assert.equal(fitCrop(rows(0, 8), padded, full), undefined);
  assert.equal(fitCrop(rows(540, 540), full, full), undefined);
  assert.equal(fitCrop(rows(8, 8), full, { width: 640, height: 360 }), undefined);
});
