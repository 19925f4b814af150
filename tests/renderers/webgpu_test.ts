import assert from "node:assert/strict";
import { Playback, VirtualClock } from "../../mod.ts";
import { WebGpuOffscreenRenderer, WebGpuTextureRenderer } from "../../renderers/webgpu/mod.ts";
import { near, psnr, startDisplay, WINDOW_PACKAGES } from "../support/display.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { smallClip } from "../support/playback.ts";
import { bioscope, CORPUS, ROOT, run, tempFolder, until } from "../support/run.ts";
import { testWithCorpus } from "../support/shared.ts";
import { testWith } from "../support/system.ts";
import { startPuppet } from "./puppet.ts";

const GPU = ["mesa-vulkan-drivers", "ffmpeg"];
const TONE_MAP = "zscale=t=linear:npl=203:p=709,format=gbrpf32le,tonemap=mobius:desat=0:peak=4.926,zscale=t=709";
const FRACTAL = "-f lavfi -i mandelbrot=size=192x128 -frames:v 1";

async function render(input, options) {
  const renderer = await WebGpuOffscreenRenderer.open(options);
  await using playback = await Playback.open(input, { renderer, clock: new VirtualClock() });
  await playback.seek(0);
  return await renderer.readPixels();
}

const byFfmpeg = async (path, filters) =>
  (await ffmpeg("-i", [path], `-frames:v 1 -vf ${filters},format=gbrp,format=rgba -f rawvideo -`)).bytes;

async function assertLike(path, filters, leastDecibels, options) {
  const decibels = psnr((await render(path, options)).data, await byFfmpeg(path, filters));
  assert.ok(decibels >= leastDecibels, `${path} is at ${decibels} dB`);
}

testWith(GPU, "a picture matches zscale's conversion, wherever its chroma is sited", async () => {
  using folder = tempFolder();
  for (const [site, layout] of [["left", "420p"], ["center", "420p"], ["topleft", "420p10le"], ["left", "422p"]]) {
    const path = folder.file(`${site}-${layout}.mkv`);
    const encode = `-vf format=gbrp,zscale=m=709:r=tv:c=${site},format=yuv${layout} -chroma_sample_location ${site}`;
    await ffmpeg(FRACTAL, encode, "-c:v ffv1", [path]);
    await assertLike(path, `zscale=cin=${site}`, 48);
  }
});

testWith(GPU, "PQ, HLG and wide gamuts match FFmpeg's mapping", async () => {
  using folder = tempFolder();
  for (const [transfer, primaries] of [["smpte2084", "2020"], ["arib-std-b67", "2020"], ["709", "smpte432"]]) {
    const path = folder.file(`${transfer}.mkv`);
    const encode = `zscale=tin=709:pin=709:t=${transfer}:p=${primaries}:m=2020_ncl:r=tv:npl=800,format=yuv444p10le`;
    await ffmpeg(FRACTAL, `-vf format=gbrp,${encode} -c:v ffv1`, [path]);
    await assertLike(path, transfer === "709" ? "zscale=p=709" : TONE_MAP, 45);
  }
});

testWithCorpus(GPU, "real pictures are within 40 dB of FFmpeg's conversion", async () => {
  await assertLike(`${CORPUS}/media/mp4-bt601.mov`, "zscale", 40);
  await assertLike(`${CORPUS}/media/mp4-sample.mp4`, "zscale=min=709:rin=tv", 40);
  await assertLike(`${CORPUS}/media/mp4-hlg10-color-test.mp4`, TONE_MAP, 40);
});

testWith(GPU, "the good scaler is bicubic both ways, and the cheap one is not", async () => {
  using folder = tempFolder();
  const path = folder.file("a.mkv");
  await ffmpeg(FRACTAL, "-vf format=gbrp,zscale=m=709:r=tv,format=yuv444p -c:v ffv1", [path]);
  for (const size of [{ width: 480, height: 320 }, { width: 48, height: 32 }]) {
    const bicubic = await byFfmpeg(
      path,
      `zscale,format=gbrp,zscale=${size.width}:${size.height}:f=bicubic:param_a=0:param_b=0.5`,
    );
    const good = psnr((await render(path, { size })).data, bicubic);
    const cheap = psnr((await render(path, { size, scaler: "cheap" })).data, bicubic);
    assert.ok(good > 45 && cheap < good - 5 && cheap > 20, `good ${good} dB, cheap ${cheap} dB`);
  }
});

testWith(GPU, "dithering keeps a level that lies between two of eight bits", async () => {
  using folder = tempFolder();
  await ffmpeg("-f lavfi -i nullsrc=64x64,format=yuv420p10le,geq=502:512:512 -frames:v 1 -c:v ffv1", [
    folder.file("a.mkv"),
  ]);
  const reds = (await render(folder.file("a.mkv"))).data.filter((_, at) => at % 4 === 0);
  assert.ok(Math.abs(reds.reduce((sum, red) => sum + red, 0) / reds.length - 127.5) < 0.1);
});

testWith(GPU, "a lost device is opened again, but not for ever", async () => {
  const renderer = await WebGpuOffscreenRenderer.open();
  await using playback = await Playback.open(await smallClip(), { renderer, clock: new VirtualClock() });
  await playback.seek(1);
  const before = await renderer.readPixels();
  const lose = () => (renderer.device.destroy(), renderer.device.lost);
  for (let loss = 0; loss < 3; loss++) {
    await lose();
    assert.deepEqual(await renderer.readPixels(), before);
  }
  await lose();
  await assert.rejects(renderer.readPixels(), { code: "gpu-lost", message: /keeps being lost/ });
  await assert.rejects(WebGpuOffscreenRenderer.open({ size: { width: 1e6, height: 1 } }), { code: "out-of-range" });
});

/** Reads a texture whose rows are 256 bytes long. */
async function readTexture(device, texture) {
  const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
  const buffer = device.createBuffer({ size: 256 * texture.height, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 256 }, [64, texture.height]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return new Uint8Array(buffer.getMappedRange()).slice();
}

testWith(GPU, "the app's texture or canvas gets the picture, also on a new device after a loss", async () => {
  const clip = await smallClip({ width: 64, height: 48 });
  const wanted = (await render(clip)).data;
  const newDevice = async () => await (await navigator.gpu.requestAdapter()).requestDevice();
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  let device = await newDevice();
  const target = device.createTexture({ size: [64, 48], format: "rgba8unorm-srgb", usage });
  let drawings = 0;
  const renderer = new WebGpuTextureRenderer({ device, target, onDraw: () => drawings++ });
  await using playback = await Playback.open(clip, { renderer, clock: new VirtualClock() });
  await playback.seek(0);
  assert.ok(psnr(await readTexture(device, target), wanted) > 48);
  const unfit = device.createTexture({ size: [8, 8], format: "rgba8unorm", usage: GPUTextureUsage.COPY_SRC });
  assert.throws(() => renderer.setTarget({ device, target: unfit }), /RENDER_ATTACHMENT/);

  device.destroy();
  await playback.play();
  assert.equal((await playback.finished).outcome, "ended");
  await playback.seek(0);
  device = await newDevice();
  const context = new OffscreenCanvas(64, 48).getContext("webgpu");
  context.configure({ device, format: "rgba8unorm", usage });
  drawings = 0;
  renderer.setTarget({ device, target: context });
  await until(() => drawings > 0, "a drawing");
  assert.ok(psnr(await readTexture(device, context.getCurrentTexture()), wanted) > 48);
});

testWith([...WINDOW_PACKAGES, ...GPU], "a window draws again by itself after its device is lost", async () => {
  await using screen = await startDisplay();
  await using puppet = startPuppet(screen.env);
  await puppet.call(async (scope) => {
    const { WebGpuRenderer } = await scope.load("renderers/webgpu/mod.ts");
    scope.display = await WebGpuRenderer.open({ title: "Loss", size: { width: 64, height: 64 } });
  });
  for (const colour of [[255, 0, 0], [0, 0, 255]]) {
    await puppet.call(({ display }, colour) => {
      display.device.destroy();
      display.setLayer("dot", { x: 5, y: 5, image: { width: 1, height: 1, data: Uint8Array.of(...colour, 255) } });
    }, colour);
    const window = await screen.window("Loss");
    await until(async () => near((await window.screenshot()).at(5, 5), colour), `${colour}`);
  }
});

testWith(WINDOW_PACKAGES, "a missing flag or adapter is named, with the fix", async () => {
  const open = `(await import(${
    JSON.stringify(`file://${ROOT}renderers/webgpu/mod.ts`)
  })).WebGpuOffscreenRenderer.open()`;
  const input = `await ${open}.catch((error) => console.log(error.kind, error.message));`;
  const { stdout } = await run([Deno.execPath(), "run", "-A", "--no-config", "-"], { input });
  assert.match(stdout, /^unavailable .*--unstable-webgpu/);

  await using screen = await startDisplay();
  const env = { ...screen.env, VK_ICD_FILENAMES: "/nowhere.json", DENO_WEBGPU_BACKEND: "vulkan" };
  const result = await bioscope(["play", "-", "--renderer", "webgpu"], { env, input: await smallClip() });
  assert.equal(result.code, 6);
  assert.match(result.stderr, /no adapter.*mesa-vulkan-drivers/);
});
