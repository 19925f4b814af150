import "./rigs.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { sdlItems } from "../../publish/carrier/sdl.ts";
import { targetNamed } from "../../publish/carrier/targets.ts";
import { startPuppet } from "../renderers/puppet.ts";
import { bareComputer, MEDIUM, namesIn, publisher, SANDBOX_PACKAGES, untilClipShows } from "../support/carriers.ts";
import { startDisplay, WINDOW_PACKAGES } from "../support/display.ts";
import { BIOSCOPE, mustRun, ROOT, run, start, tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";

const COMPAT = join(Deno.env.get("SDL2_COMPAT") ?? "", "libSDL2-2.0.so.0");
const WINDOW_TESTS = [
  "tests/platform/sdl/events_test.ts",
  "tests/renderers/window_test.ts",
  "tests/renderers/colour_test.ts",
  "tests/player/desktop/window_test.ts",
];

testWith(["sdl2-compat-rig", ...WINDOW_PACKAGES], "the window tests pass on sdl2-compat", async () => {
  const env = { BIOSCOPE_SDL: COMPAT };
  await using puppet = startPuppet(env);
  assert(await puppet.call(async ({ load }) => (await load("platform/sdl/sdl3.ts")).isSdl2Compat()));
  const command = [Deno.execPath(), "test", "-A", "--no-check", ...WINDOW_TESTS];
  const { code, stdout } = await run(command, { env, cwd: ROOT, timeoutSeconds: 900 });
  assert.equal(code, 0, stdout);
});

testWith(["sdl2-compat-rig", ...SANDBOX_PACKAGES], "a carrier with sdl2-compat takes SDL3 along", async () => {
  using made = await publisher();
  const stick = made.file("stick");
  await mustRun([...BIOSCOPE, "carrier", made.reel, "-o", stick, "--identity", made.key, "--sdl", COMPAT]);
  assert(namesIn(join(stick, "player/lib")).includes("libSDL3.so.0"));
  assert.match(Deno.readTextFileSync(join(stick, "licences/THIRD-PARTY.txt")), /sdl2-compat and SDL3/);

  using computer = await bareComputer(stick);
  const flags = ["--renderer", "null", "--audio", "sdl2", "--frames", 1];
  const more = ["--setenv", "SDL_AUDIODRIVER", "dummy"];
  const { code, stderr } = await computer.start([`${MEDIUM}/play.sh`, ...flags], { more }).result;
  assert.deepEqual([code, stderr], [0, ""]);

  await using display = await startDisplay();
  const env = { ...display.env, BIOSCOPE_SDL: join(stick, "player/lib/libSDL2-2.0.so.0") };
  await using _player = start([join(stick, "play.sh"), "--size", "320x240", "--no-splash", "--loop"], { env });
  await untilClipShows(await display.window("clip"));
});

testWith(["sdl2-compat-rig"], "sdl2-compat without SDL3 is refused, as it would abort", async () => {
  using folder = tempFolder();
  Deno.copyFileSync(COMPAT, folder.file("sdl.so"));
  await assert.rejects(sdlItems(targetNamed(), folder.file("sdl.so"), {}), /sdl2-compat.*Put libSDL3.so.0 beside it/);
});
