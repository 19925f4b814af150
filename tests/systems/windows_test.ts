import "./rigs.ts";
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { build as bundle, stop } from "esbuild";
import { packageManifest } from "../../build/manifest.ts";
import { writePackage } from "../../build/package.ts";
import { SYMBOLS } from "../../platform/sdl/symbols.ts";
import { nodeApiBridge } from "../../publish/carrier/node-api-bridge.ts";
import { RUNTIME_FLAGS } from "../../publish/carrier/shell.ts";
import { pack } from "../../publish/mod.ts";
import { filesUnder, flipped, HEADLESS, namesIn, publisher, removed, untilClipShows } from "../support/carriers.ts";
import { near } from "../support/display.ts";
import { ffmpeg, hashesIn, tone } from "../support/ffmpeg.ts";
import { BIOSCOPE, mustRun, ROOT, run, until } from "../support/run.ts";
import { testWith } from "../support/system.ts";
import { startWine, textOf, WINDOWS, windowsPath, WINE_PACKAGES } from "./wine.ts";

const SDL = Deno.env.get("WINDOWS_SDL");
const MAGENTA = [255, 0, 255];
const BITEXACT = [...HEADLESS, "--bitexact", "--framemd5", "-"];

const eventsIn = async (path) => (await textOf(path)).split("\n").slice(0, -1).map((line) => JSON.parse(line));
const recording = (path) => ({ env: { SDL_AUDIODRIVER: "disk", SDL_DISKAUDIOFILE: windowsPath(path) } });
const isShowing = async ({ env }, title) =>
  (await run(["xdotool", "search", "--onlyvisible", "--name", title], { env })).stdout !== "";

/** The box around the magenta on the screen. */
function magentaBox(display) {
  const image = display.screenshot();
  const box = { left: Infinity, top: Infinity, right: -1, bottom: -1 };
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      if (image.data[(y * image.width + x) * 3] < 200 || !near(image.at(x, y), MAGENTA, 12)) continue;
      Object.assign(box, { left: Math.min(box.left, x), top: Math.min(box.top, y) });
      Object.assign(box, { right: Math.max(box.right, x), bottom: y });
    }
  }
  return box.right < 0 ? undefined : box;
}

/** The pitch of the sound in a file of stereo floats at 48 kHz, its loudest sample and its length, without silence. */
function toneIn(path) {
  const bytes = Deno.readFileSync(path);
  const left = new Float32Array(bytes.buffer, 0, bytes.length >> 2).filter((one, at) => at % 2 === 0 && one !== 0);
  const rises = left.filter((one, at) => one > 0 && left[at - 1] < 0).length;
  const seconds = left.length / 48000;
  return { hz: rises / seconds, seconds, peak: left.reduce((most, one) => Math.max(most, one), 0) };
}

testWith(WINE_PACKAGES, "under Wine, a Windows carrier", async (t) => {
  using made = await publisher();
  const stick = made.file("Clé USB (1) & côté");
  const on = (path) => join(stick, path);
  const build = (output, ...more) =>
    mustRun([...BIOSCOPE, "carrier", made.reel, "-o", output, "--identity", made.key, "--target", WINDOWS, ...more], {
      env: { BIOSCOPE_CACHE: made.file("cache") },
    });
  const [long, locked] = [made.file("long.reel"), made.file("locked.reel")];
  const [wine] = await Promise.all([
    startWine(),
    build(stick, "--sdl", SDL),
    ffmpeg("-f lavfi -i color=magenta:160x120:5:120", tone(120), "-c:a flac", [made.file("long.mkv")]),
  ]);
  await using _wine = wine;
  const { display } = wine;
  await pack({ titles: [{ file: made.file("long.mkv") }] }, { output: long, identity: made.identity });
  // `call` keeps cmd from stripping the quotes of a path with brackets.
  const launcher = (folder = stick) => ["cmd", "/c", "call", windowsPath(join(folder, "play.cmd"))];
  const play = (args, options) => wine.start([...launcher(), ...args], { readOnly: stick, ...options });
  const home = join(dirname(SDL), "prefix/drive_c/users");
  const litter = () => [...filesUnder(home), ...namesIn(wine.file("state"))].sort();
  const before = litter();
  // Each function of this library jumps to address zero.
  Deno.writeFileSync(made.file("crashing.dll"), nodeApiBridge("x86_64", Object.keys(SYMBOLS)));

  await t.step("has a decoder that may be handed out, and names what is in it", () => {
    const notices = Deno.readTextFileSync(on("licences/NOTICES.txt"));
    assert.match(notices, /node-av-win32-x64-mingw[^]*fdk-aac, the Fraunhofer[^]*x264 \(GPL[^]*--enable-gpl/);
    assert.doesNotMatch(notices, /nonfree|its licence is in its source|OpenSSL/);
  });

  await t.step("gives the expected frames from a read-only folder with spaces and accents", async () => {
    const { code, stdout, stderr } = await play(BITEXACT).result;
    assert.deepEqual([code, stderr, hashesIn(stdout)], [0, "", made.hashes]);
    assert.deepEqual(litter(), before);
  });

  await t.step("finds its decoder whatever the executable is called", async () => {
    const renamed = made.file("Ma leçon v1.2.exe");
    Deno.linkSync(on("player/deno.exe"), renamed);
    const command = [renamed, "run", ...RUNTIME_FLAGS, windowsPath(on("player/start.js")), ...BITEXACT];
    const { stdout } = await wine.run(command, { env: { DENO_DIR: windowsPath(made.file("deno")) } });
    assert.deepEqual(hashesIn(stdout), made.hashes);
  });

  await t.step("shows the picture, takes keys and a code, plays the tone, and leaves nothing", async () => {
    const titles = [{ file: made.clip, access: "code" }];
    const { codes: [{ codes: [code] }] } = await pack({ titles, codes: [{ count: 1 }] }, {
      output: locked,
      identity: made.identity,
    });
    const [events, sound] = [made.file("events"), made.file("sound.raw")];
    const flags = ["--size", "480x360", "--window", "--no-splash", "--loop", "--events", windowsPath(events)];
    await using player = play([windowsPath(locked), ...flags], recording(sound));
    const seen = (type) => until(async () => (await eventsIn(events)).some((event) => event.type === type), type, 60);
    await seen("screen");
    const window = await display.window("clip");
    await window.move(5, 5);
    await window.type(code.toLowerCase());
    await window.key("Return");
    await seen("unlocked");
    await untilClipShows(window);
    await until(() => toneIn(sound).seconds > 0.8, "the sound");
    await window.key("space");
    await seen("pause");
    await window.key("Escape");
    assert.equal((await player.result).code, 0);
    const { hz, peak } = toneIn(sound);
    assert(Math.abs(hz - 440) < 10 && peak > 0.08 && peak < 0.16, `${hz} Hz, with a peak of ${peak}`);
    // The form offers to remember the code, and was sent so.
    Deno.removeSync(wine.file("state/viewer.json"));
    assert.deepEqual(litter(), before);
  });

  await t.step("goes on playing while its window is held, moved and resized", async () => {
    const [events, sound] = [made.file("drag"), made.file("drag.raw")];
    // Inside a desktop of its own, Wine draws each frame and handles it as Windows does.
    const flags = ["--size", "320x240", "--window", "--no-splash", "--events", windowsPath(events)];
    await using player = wine.start(
      ["explorer", "/desktop=drag,800x600", ...launcher(), windowsPath(long), ...flags],
      recording(sound),
    );
    const settled = (what, test) => until(() => [magentaBox(display)].find((box) => box && test(box)), what, 60);
    const first = await settled("the picture", ({ left, right }) => right - left === 319);
    const drag = async (x, y, dx, dy, test) => {
      await display.xdotool("mousemove", x, y, "mousedown", 1, "sleep", 0.1, "mousemove", x + dx, y + dy);
      const box = await settled("the window to follow the mouse", test);
      const { seconds } = toneIn(sound);
      await until(() => toneIn(sound).seconds > seconds + 1, "a second of sound while the button is down", 15);
      await display.xdotool("mouseup", 1);
      return box;
    };
    const moved = await drag(first.left + 100, first.top - 10, -90, -60, ({ left, top }) => {
      return left === first.left - 90 && top === first.top - 60;
    });
    await drag(
      moved.right + 3,
      moved.top + 241,
      80,
      60,
      ({ left, right }) => left === moved.left && right - left > 390,
    );
    await display.xdotool("key", "Escape");
    await until(() => !magentaBox(display), "the end");
    assert(!(await eventsIn(events)).some(({ type }) => type === "audiolost"));
    await player.result;
  });

  await t.step("after a double click plays with no console, and keeps a failure on the screen", async () => {
    const doubleClick = (options) => wine.run(["start", "/wait", ...launcher()], options);
    {
      using _own = removed(on("lesson.reel"));
      Deno.copyFileSync(long, on("lesson.reel"));
      assert.equal((await doubleClick()).code, 0);
      const window = await display.window("long");
      await until(async () => near((await window.screenshot()).at(400, 100), MAGENTA, 12), "the full screen");
      assert(!await isShowing(display, "cmd"));
      await window.key("q");
      await until(async () => !await isShowing(display, "long"), "the window to close");
    }
    const dismiss = async () => {
      await (await display.window("^Bioscope$")).key("Return");
      await until(async () => !await isShowing(display, "^Bioscope$"), "the message to close");
    };
    {
      using _damage = flipped(on("player/bioscope.js"), 300);
      await doubleClick();
      await dismiss();
    }
    await doubleClick({ env: { BIOSCOPE_SDL: windowsPath(made.file("crashing.dll")) } });
    await dismiss();
  });

  await t.step("takes BIOSCOPE_SDL first, and names the file and the cause when that crashes", async () => {
    const env = { BIOSCOPE_SDL: windowsPath(made.file("crashing.dll")) };
    const { code, stderr } = await play(["--window"], { env }).result;
    assert.notEqual(code, 0);
    assert.match(stderr, /crashed \(access violation, 0xC0000005\) while it played "lesson.reel"/);
  });

  await t.step("ends in good order when its console is closed", async () => {
    // Windows calls this routine on a new thread, and ends the process when it returns.
    const closer = `const { CtrlRoutine } = Deno.dlopen("kernel32.dll", {
        CtrlRoutine: { parameters: ["usize"], result: "u32", nonblocking: true },
      }).symbols;
      const timer = setInterval(async () => {
        if (!(await Deno.readTextFile("closing").catch(() => "")).includes("playing")) return;
        clearInterval(timer);
        await CtrlRoutine(2n);
        Deno.exit(99);
      }, 50);
      await import("./start.js");`;
    Deno.writeTextFileSync(on("player/closer.js"), closer);
    const flags = ["--renderer", "null", "--loop", "--events", "closing", "--report", "-"];
    const script = windowsPath(on("player/closer.js"));
    const { code, stdout } = await wine.run([on("player/deno.exe"), "run", ...RUNTIME_FLAGS, script, ...flags], {
      cwd: made.path,
      env: { DENO_DIR: windowsPath(made.file("deno")) },
    });
    assert.deepEqual([code, JSON.parse(stdout).outcome], [0, "quit"]);
  });

  await t.step("as a single file removes what it unpacked, also a library that is loaded", async () => {
    const contents = `import { makeTemporaryFolder } from "./cli/standalone/temporary-folder.ts";
      const { path } = makeTemporaryFolder();
      Deno.copyFileSync(Deno.args[0], path + "/a.dll");
      Deno.dlopen(path + "/a.dll", {});
      console.log(path);`;
    // Wine may not see the checkout.
    const stdin = { contents, resolveDir: ROOT };
    await bundle({ stdin, outfile: made.file("unpack.js"), bundle: true, format: "esm", platform: "node" }).finally(
      stop,
    );
    const args = ["run", ...RUNTIME_FLAGS, ...[made.file("unpack.js"), made.file("crashing.dll")].map(windowsPath)];
    const env = { DENO_DIR: windowsPath(made.file("deno")) };
    const { stdout, stderr } = await wine.run([on("player/deno.exe"), ...args], { env });
    assert.match(stdout, /^C:\\users\\.*bioscope/, stderr);
    await until(() => Promise.try(litter).then((now) => now.join() === before.join(), () => false), "the folder to go");
  });

  await t.step("notices an empty or changed start script, and a cut runtime", async () => {
    const refused = async () => {
      const { code, stderr } = await play(HEADLESS).result;
      assert.deepEqual([code, /damaged/.test(stderr)], [4, true], stderr);
    };
    for (const path of ["player/start.js", "player/deno.exe"]) {
      using _whole = removed(on(path));
      Deno.writeTextFileSync(on(path), "");
      await refused();
    }
    for (const [path, place] of [["player/start.js", -9], ["player/libnode.dll", 0]]) {
      using _damage = flipped(on(path), place);
      await refused();
    }
  });

  await t.step("without SDL2 says which file to get and exits 6, though the working folder has one", async () => {
    const bare = made.file("bare");
    const wanted = /SDL2-2\.32\.10-win32-x64\.zip/;
    assert.match((await build(bare)).stderr, wanted);
    Deno.copyFileSync(SDL, made.file("SDL2.dll"));
    const { code, stderr } = await wine.run([...launcher(bare), "--window"], { cwd: made.path });
    assert.equal(code, 6);
    assert.match(stderr, wanted);
    assert.doesNotMatch(stderr, /\\x0d/);
    await using player = wine.start(launcher(bare));
    await (await display.window("^Bioscope$")).key("Return");
    assert.equal((await player.result).code, 6);
  });
});

testWith(WINE_PACKAGES, "under Wine, the installed package", async (t) => {
  using made = await publisher();
  const installed = made.file("node_modules/bioscope");
  const [wine] = await Promise.all([
    startWine(),
    mustRun(["cp", "-R", "--link", Deno.env.get("WINDOWS_MODULES"), made.file("node_modules")])
      .then(() => writePackage(join(installed, "dist"), new Map())),
  ]);
  await using _wine = wine;
  const manifest = packageManifest();
  Deno.writeTextFileSync(join(installed, "package.json"), JSON.stringify(manifest));
  Deno.writeTextFileSync(made.file("package.json"), JSON.stringify({ dependencies: { bioscope: manifest.version } }));
  const options = { cwd: made.path, env: { DENO_DIR: windowsPath(made.file("deno")) } };
  const deno = [made.file("node_modules/@deno/win32-x64/deno.exe"), "run", "-A", "--node-modules-dir=manual"];
  const command = (line) => [...deno, "node_modules/bioscope/dist/cli/launcher.js", ...line.split(" ")];
  const succeeds = async (line) => {
    const result = await wine.run(command(line), options);
    assert.equal(result.code, 0, result.stderr);
    return result.stdout;
  };

  await t.step("makes an identity, a reel and a carrier, which plays with the MinGW decoder", async () => {
    await succeeds("keygen -o windows.key");
    await succeeds("pack clip.mp4 -o windows.reel --identity windows.key");
    await succeeds(`carrier windows.reel -o stick --identity windows.key --sdl ${windowsPath(SDL)}`);
    assert.match(Deno.readTextFileSync(made.file("stick/licences/NOTICES.txt")), /node-av-win32-x64-mingw/);
    const { stdout } = await wine.run(["cmd", "/c", "stick\\play.cmd", ...BITEXACT], options);
    assert.deepEqual(hashesIn(stdout), made.hashes);
  });

  await t.step("says in doctor which file to get for SDL2", async () => {
    assert.match(await succeeds("doctor"), /software SDL2 +unavailable.*SDL2-2\.32\.10-win32-x64\.zip/);
  });

  await t.step("passes a right suite, and exits 1 for a wrong one in 20 of 20 runs", async () => {
    for (const [name, frames] of [["right", made.hashes.length], ["wrong", 1]]) {
      const suite = { cases: [{ input: "clip.mp4", expect: { frames } }] };
      Deno.writeTextFileSync(made.file(`${name}.json`), JSON.stringify(suite));
    }
    await succeeds("conform right.json");
    const tenRuns = async () => {
      const results = [];
      while (results.length < 10) results.push(await wine.run(command("conform wrong.json"), options));
      return results.map(({ code, stdout }) => [code, stdout.includes("1 failed")]);
    };
    assert.deepEqual((await Promise.all([tenRuns(), tenRuns()])).flat(), Array(20).fill([1, true]));
  });

  await t.step("serves, and stops on Ctrl-C", async () => {
    const main = "node_modules/bioscope/dist/cli/main.js";
    await using server = wine.start([...deno, main, "serve", "--data", "data", "--port", 0], options);
    const url = await until(async () => /http:\S+/.exec(await server.said())?.[0], "the server", 60);
    try {
      const response = await fetch(`${url.replace(/\/$/, "")}/healthz`);
      assert.equal(response.status, 200, await response.text());
    } finally {
      await server.interrupt();
    }
    assert.equal((await server.result).code, 0);
  });
});
