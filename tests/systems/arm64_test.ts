import "./rigs.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { elfNeeds } from "../../publish/carrier/elf.ts";
import { RUNTIME_FLAGS } from "../../publish/carrier/shell.ts";
import { HEADLESS, namesIn, publisher } from "../support/carriers.ts";
import { hashesIn } from "../support/ffmpeg.ts";
import { BIOSCOPE, mustRun } from "../support/run.ts";
import { testWith } from "../support/system.ts";

const BASE = /^(ld-linux.*|lib(c|m|mvec|dl|rt|pthread|resolv|util|gcc_s))\.so/;

testWith(["arm64-rig", "qemu-user", "ffmpeg"], "under qemu, the Linux arm64 carrier", async (t) => {
  using made = await publisher();
  const [root, stick, bare] = [Deno.env.get("ARM64_ROOT"), made.file("stick"), made.file("bare")];
  const sdl = join(root, "usr/lib/aarch64-linux-gnu/libSDL2-2.0.so.0");
  const flags = ["--identity", made.key, "--target", "aarch64-unknown-linux-gnu", "--sdl", sdl];
  const built = await mustRun([...BIOSCOPE, "carrier", made.reel, "-o", stick, ...flags]);

  await t.step("carries all that SDL2 needs, with PulseAudio's private library", () => {
    assert.doesNotMatch(built.stderr, /viewer must have/);
    const carried = namesIn(join(stick, "player/lib"));
    assert(carried.some((name) => name.startsWith("libpulsecommon")), carried.join(" "));
    const needed = carried.flatMap((name) => elfNeeds(join(stick, "player/lib", name))?.libraries ?? []);
    assert.deepEqual(needed.filter((name) => !BASE.test(name) && !carried.includes(name)), []);
  });

  await t.step("gives the expected frames, and loads its SDL2, on a system with only the C library", async () => {
    const libraries = "lib/aarch64-linux-gnu";
    Deno.mkdirSync(join(bare, libraries), { recursive: true });
    for (const name of namesIn(join(root, libraries)).filter((name) => BASE.test(name))) {
      Deno.copyFileSync(join(root, libraries, name), join(bare, name.startsWith("ld-") ? "lib" : libraries, name));
    }
    // The launcher is a script for the target's own shell, so the runtime is started as it would start it.
    const qemu = ["qemu-aarch64", "-cpu", "cortex-a72", "-L", bare, join(stick, "player/deno"), "run"];
    const play = (...args) =>
      mustRun([...qemu, ...RUNTIME_FLAGS, join(stick, "player/start.js"), ...args], {
        env: { DENO_DIR: made.file("cache"), SDL_AUDIODRIVER: "dummy" },
        timeoutSeconds: 300,
      });
    const [headless, sounding] = await Promise.all([
      play(...HEADLESS, "--bitexact", "--framemd5", "-"),
      play("--renderer", "null", "--audio", "sdl2", "--frames", 1, "--report", "-"),
    ]);
    assert.deepEqual(hashesIn(headless.stdout), made.hashes);
    assert.equal(JSON.parse(sounding.stdout).error, null);
  });
});
