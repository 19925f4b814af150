import assert from "node:assert/strict";
import * as fc from "fast-check";
import { patchFrame } from "../../../conformance/contract/patches.ts";
import { FilterChain } from "../../../engine/filter/filter-chain.ts";
import { Effort } from "../../../engine/filter/picture-effort.ts";
import { PictureProcessor } from "../../../engine/filter/picture-processor.ts";
import { near, psnr } from "../../support/display.ts";
import { ffmpeg, picture } from "../../support/ffmpeg.ts";
import { playThrough, smallClip } from "../../support/playback.ts";
import { bioscope, tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { runs } from "../../support/fuzz.ts";

/** The bytes of each frame as a renderer gets it. */
async function shown(input, options = {}) {
  const frames = [];
  const present = (frame, work) => {
    assert.ok(frame.format.matrix === "rgb" || frame.planes.length === 3);
    frames.push(frame.toBytes());
    return options.cost?.(frames.length, work);
  };
  const { report } = await playThrough(input, { renderer: { present }, hash: false, ...options });
  assert.equal(report.outcome, "ended", report.error?.message);
  return frames;
}

const joined = (frames) => new Uint8Array(frames.flatMap((frame) => [...frame]));
const raw = async (path, filters = "null") => (await ffmpeg("-i", [path], `-vf ${filters} -f rawvideo -`)).bytes;

Deno.test("a conversion that changes nothing costs nothing", async () => {
  using frame = await patchFrame({});
  using processor = new PictureProcessor({});
  const conversion = { pixelFormat: "yuv420p", width: 128, height: 64, matrix: "bt709", range: "limited", sdr: true };
  assert.equal(processor.process(frame, { conversion, behind: false }), undefined);
});

Deno.test("any format converts to any other, at any size, and keeps its colour", async () => {
  const layouts = [
    "yuv420p",
    "yuv422p10le",
    "yuv444p",
    "yuv411p",
    "nv12",
    "yuyv422",
    "rgba",
    "bgr0",
    "rgb24",
    "rgb48be",
  ];
  const side = fc.integer({ min: 1, max: 70 });
  const kind = fc.record({
    pixelFormat: fc.constantFrom(...layouts),
    width: side,
    height: side,
    matrix: fc.constantFrom("bt601", "bt709", "bt2020"),
    range: fc.constantFrom("limited", "full"),
  });
  const keeps = async (from, conversion, cheap) => {
    const rgb = /rgb|bgr/.test(from.pixelFormat) ? { matrix: "rgb", range: "full" } : {};
    using frame = await patchFrame({ ...from, ...rgb }, [[[200, 120, 40]]]);
    using processor = new PictureProcessor({});
    using middle = await processor.process(frame, { conversion: { ...conversion, cheap } }) ?? frame.clone();
    using last = await processor.process(middle, { conversion: { pixelFormat: "rgba" } }) ?? middle.clone();
    const bytes = last.toBytes();
    assert.equal(bytes.length, conversion.width * conversion.height * 4);
    assert.ok(
      near([200, 120, 40], bytes, 6) && near([200, 120, 40], bytes.slice(-4), 6),
      `${bytes.slice(0, 3)} ${bytes.slice(-4)}`,
    );
  };
  await fc.assert(fc.asyncProperty(kind, kind, fc.boolean(), keeps), runs(100, 5));
});

Deno.test("HDR is tone-mapped much alike by the good and the cheap way, also at odd sizes", async () => {
  for (const changes of [{ transfer: "pq" }, { transfer: "hlg", width: 33, height: 17 }]) {
    const wide = { pixelFormat: "yuv420p10le", matrix: "bt2020", primaries: "bt2020", ...changes };
    using frame = await patchFrame(wide, [[[140, 130, 120]]]);
    using processor = new PictureProcessor({});
    using good = await processor.process(frame, { conversion: { pixelFormat: "rgba", sdr: true } });
    using cheap = await processor.process(frame, { conversion: { pixelFormat: "rgba", sdr: true, cheap: true } });
    assert.deepEqual([good.format.transfer, good.format.primaries], ["sdr", "bt709"]);
    assert.ok(psnr(good.toBytes(), cheap.toBytes()) > 22 && good.toBytes()[0] > 160);
  }
});

testWith(["ffmpeg"], "flagged frames are deinterlaced as FFmpeg does it, and others only when asked", async () => {
  using folder = tempFolder();
  const [flagged, plain] = [folder.file("flagged.mkv"), folder.file("plain.mkv")];
  await ffmpeg(picture(0.8, "96x64", 50), "-vf interlace=scan=bff -flags +ildct -c:v libx264 -qp 1", [flagged]);
  await ffmpeg(picture(0.2), "-c:v ffv1", [plain]);
  const [woven, whole] = [await raw(flagged), await raw(flagged, "bwdif=0")];
  assert.ok(psnr(woven, whole) < 40);
  assert.ok(psnr(joined(await shown(flagged)), whole) > 45);
  assert.deepEqual(joined(await shown(flagged, { deinterlace: false })), woven);
  assert.deepEqual(joined(await shown(plain)), await raw(plain));
  assert.notDeepEqual(joined(await shown(plain, { deinterlace: true })), await raw(plain));

  const play = async (...flags) =>
    (await bioscope(["play", flagged, "--renderer", "terminal", "--clock", "virtual", "--frames", 3, ...flags])).stdout;
  assert.notEqual(await play(), await play("--deinterlace", "off"));
});

testWith(["ffmpeg"], "deblocking and deringing bring low-bitrate video nearer to its source", async () => {
  using folder = tempFolder();
  const [source, coded] = [folder.file("source.nut"), folder.file("coded.avi")];
  await ffmpeg("-f lavfi -i mandelbrot=size=160x128 -frames:v 3 -vf gblur=1,format=yuv420p -c:v rawvideo", [source]);
  await ffmpeg("-i", [source], "-c:v mpeg4 -q:v 20", [coded]);
  const original = await raw(source);
  const quality = async (options) => psnr(joined(await shown(coded, options)), original);
  const plain = await quality();
  for (const options of [{ deblock: true }, { dering: true }]) assert.ok(await quality(options) > plain + 0.05);
});

Deno.test("planes that are stored bottom-up reach the renderer the right way up", async () => {
  using frame = await patchFrame({});
  using flip = new FilterChain("video", "vflip", "video_size=128x64:pix_fmt=yuv420p:time_base=1/1");
  flip.push(frame.native);
  using flipped = new frame.constructor(flip.pullSync(), frame.format, 0, 0);
  using processor = new PictureProcessor({});
  using upright = await processor.process(flipped, { behind: false });
  assert.equal(upright.planes.length, 3);
  assert.deepEqual(upright.toBytes(), flipped.toBytes());
});

Deno.test("cleaning is shed while playback is behind", async () => {
  const clip = await smallClip({ seconds: 2 });
  const digest = (bytes) => bytes.toBase64();
  const decoded = new Set((await shown(clip)).map(digest));
  const cost = (count, work) => count > 10 ? work.sleep(0.08) : undefined;
  const untouched = (await shown(clip, { dering: true, deblock: true, cost })).map((frame) =>
    decoded.has(digest(frame))
  );
  assert.deepEqual([untouched[5], untouched.at(-1)], [false, true]);
});

Deno.test("work is shed in order, not for a lone hiccup, and comes back ever more slowly", () => {
  const effort = new Effort();
  const wanted = ["deinterlace", "deblock", "dering", "good-scaler"];
  const after = (frames, behind) => Array.from({ length: frames }, () => effort.allow(wanted, behind)).at(-1).join();
  for (let hiccup = 0; hiccup < 20; hiccup++) after(1, true) && assert.equal(after(30, false), wanted.join());
  assert.equal(after(4, true), "deinterlace,deblock,good-scaler");
  assert.equal(after(8, true), "deinterlace");
  assert.equal(after(300, false), "deinterlace,good-scaler");
  assert.equal(after(300, false), "deinterlace,good-scaler");
  assert.equal(after(300, false), "deinterlace,deblock,good-scaler");
});
