import assert from "node:assert/strict";
import { decodePng, near, startDisplay, WINDOW_PACKAGES } from "../support/display.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { bioscope, mustRun, tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";

const PACKAGES = [...WINDOW_PACKAGES, "mkvtoolnix", "mesa-vulkan-drivers"];

testWith(PACKAGES, "a snapshot of a cropped picture outlives a quit and the end, or its failure is told", async () => {
  using folder = tempFolder();
  await using display = await startDisplay();
  await ffmpeg("-f lavfi -i color=lime:s=64x48:d=0.5,pad=96:64:16:8:red -c:v libx264 -qp 0", [folder.file("a.mp4")]);
  await mustRun(["mkvmerge", "-o", "a.mkv", "--cropping", "0:16,8,16,8", "a.mp4"], { cwd: folder.path });
  const play = (renderer, ...script) => {
    Deno.writeTextFileSync(folder.file("script"), JSON.stringify(script));
    const flags = ["--renderer", renderer, "--size", "160x120", "--audio", "null", "--script", "script"];
    return bioscope(["play", "a.mkv", ...flags], {
      cwd: folder.path,
      env: { ...display.env, BIOSCOPE_STATE: folder.path },
    });
  };
  const quit = { at: 0, do: "quit" };
  for (const [renderer, at, ...rest] of [["sdl2", 0, quit], ["webgpu", 0, quit], ["sdl2", 0.8]]) {
    const to = `${renderer}${at}.png`;
    const { code, stderr } = await play(renderer, { at, do: "snapshot", to }, ...rest);
    assert.equal(code, 0, stderr);
    const image = await decodePng(Deno.readFileSync(folder.file(to)));
    for (const x of [0, 159]) assert.ok(near(image.at(x, 0), [0, 255, 0], 8), `${to} has ${image.at(x, 0)}`);
  }
  assert.notEqual((await play("sdl2", { at: 0, do: "snapshot", to: "a.mkv/b.png" }, quit)).code, 0);
});
