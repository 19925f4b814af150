// build/check-install.sh does the same through npm, with its registry.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { apiListing } from "../../build/api-listing.ts";
import { installOffline } from "../../build/install-offline.ts";
import { packageManifest } from "../../build/manifest.ts";
import { declarations } from "../../build/package.ts";
import { filesIn, publicModules } from "../../build/sources.ts";
import { suiteJsonSchema } from "../../conformance/suite/schema.ts";
import { makeTestClip } from "../../mod.ts";
import { decodePng, startDisplay, WINDOW_PACKAGES } from "../support/display.ts";
import { childOf } from "../support/processes.ts";
import { BIOSCOPE, mustRun, ROOT, run, start, tempFolder, until } from "../support/run.ts";
import { exists, testWith } from "../support/system.ts";

const STALE = "is out of date. Run: deno task generate";
const read = (path) => Deno.readTextFileSync(join(ROOT, path));
const manifest = JSON.parse(read("package.json"));
let made;
const types = () => made ??= declarations();

Deno.test("package.json and the suite's schema follow from the code", () => {
  assert.deepEqual(manifest, packageManifest(), `package.json ${STALE}`);
  assert.deepEqual(JSON.parse(read("schemas/suite.schema.json")), suiteJsonSchema(), `The suite's schema ${STALE}`);
});

Deno.test("the public API is the one that docs/api.txt lists", async () => {
  const [now, listed] = [apiListing(await types()), read("docs/api.txt")].map((text) => text.split("\n"));
  const changed = [...new Set(now).symmetricDifference(new Set(listed))].slice(0, 20).join("\n");
  assert(now.join() === listed.join(), `docs/api.txt ${STALE}\n${changed}`);
});

Deno.test("the listing shows a change in a type that is only mentioned by an export", async () => {
  const changed = new Map(await types());
  changed.set("engine/reel/open-title.ts", changed.get("engine/reel/open-title.ts").replace("keys?:", "keyring?:"));
  assert.match(apiListing(changed), /keyring\?: KeyProvider/);
});

testWith(WINDOW_PACKAGES, "the packed package works in another folder", async (t) => {
  using folder = tempFolder();
  const installed = await installOffline(folder.path, await types());
  const options = {
    cwd: folder.path,
    env: { PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`, XDG_CACHE_HOME: folder.file("cache") },
  };
  const launcher = join(installed, manifest.bin.bioscope);
  const write = (name, text) => Deno.writeTextFileSync(folder.file(name), text);
  Deno.writeFileSync(folder.file("movie.mp4"), await makeTestClip({ seconds: 1 }));

  await t.step("it has each export's code and declarations, and no path of the checkout", () => {
    const targets = Object.values(manifest.exports).filter((target) => target.types).flatMap(Object.values);
    assert.deepEqual(targets.filter((target) => !exists(join(installed, target))), []);
    const texts = filesIn(installed).filter((path) => /\.[jt]s$/.test(path));
    assert.deepEqual(texts.filter((path) => Deno.readTextFileSync(join(installed, path)).includes(ROOT)), []);
  });

  await t.step("an app imports every module by name, is type-checked against it, and plays", async () => {
    write(
      "app.ts",
      `${publicModules().map(({ name }) => `import "${name}";`).join("\n")}
      import { Playback, VirtualClock } from "bioscope";
      import { runSuite } from "bioscope/conformance";
      await using playback = await Playback.open("movie.mp4", { clock: new VirtualClock() });
      await playback.play();
      // @ts-expect-error A position is a number, so the declarations are in use.
      const _: string = playback.currentTime;
      const { passed } = await runSuite({ cases: [{ input: "movie.mp4", expect: { frames: 30 } }] });
      console.log((await playback.finished).video.presented, passed);`,
    );
    assert.equal((await mustRun([Deno.execPath(), "run", "--check", "-A", "app.ts"], options)).stdout, "30 true\n");
  });

  for (const [how, command] of [["from a shell", [launcher]], ["through Node", ["node", launcher]]]) {
    await t.step(`${how}, the command plays, and hands on the exit code`, async () => {
      const flags = "--renderer null --audio null --clock virtual --report -".split(" ");
      const { stdout } = await mustRun([...command, "play", "movie.mp4", ...flags], options);
      assert.equal(JSON.parse(stdout).video.presented, 30);
      assert.equal((await run([...command, "probe", "missing.mp4"], options)).code, 3);
    });

    await t.step(`${how}, the command names the file and the signal when native code crashes`, async () => {
      const flags = "--renderer null --audio null --loop --events events".split(" ");
      await using player = start(
        ["sh", "-c", 'ulimit -c 0; exec "$@"', "sh", ...command, "play", "movie.mp4", ...flags],
        options,
      );
      await until(() => exists(folder.file("events")), "the player to start", 90);
      Deno.kill(await childOf(player.pid), "SIGABRT");
      const { code, stderr } = await player.result;
      assert.equal(code, 134);
      assert.match(stderr, /^bioscope: Native code crashed \(SIGABRT\) while it read movie.mp4\. [^\n]+\n$/);
    });

    await t.step(`${how}, the command runs a renderer that imports the package, and hands on a signal`, async () => {
      write("suite.json", JSON.stringify({ cases: [{ input: "movie.mp4", expect: { frames: 30 } }] }));
      write(
        "renderer.ts",
        `import { NullRenderer } from "bioscope";
      export default class extends NullRenderer {
        present(): Promise<void> { Deno.writeTextFileSync("presenting", ""); return new Promise(() => {}); }
      }`,
      );
      await using running = start([...command, "conform", "suite.json", "--renderer", "renderer.ts"], options);
      let ended;
      running.result.then((result) => ended = result);
      await until(() => ended || exists(folder.file("presenting")), "the first frame", 90);
      running.kill("SIGTERM");
      assert.equal((await running.result).stderr, "bioscope: Interrupted.\n");
      Deno.removeSync(folder.file("presenting"));
    });

    await t.step(`${how}, the command reads its input from a pipe`, async () => {
      const piped = await mustRun(["sh", "-c", 'cat movie.mp4 | "$@" probe - --json', "sh", ...command], options);
      assert.equal(JSON.parse(piped.stdout).container, "mov");
    });
  }

  await t.step("the command draws subtitles over a stream in a window, as the checkout does", async () => {
    await using display = await startDisplay();
    // A pointer on the window would bring up the bar, which comes and goes in real time.
    await mustRun(["xdotool", "mousemove", "0", "0"], { env: display.env });
    await mustRun("ffmpeg -v error -f lavfi -i color=black:320x180:d=3 -f hls black.m3u8".split(" "), options);
    write("a.srt", "1\n00:00:00,000 --> 00:00:03,000\nनमस्ते, world\n");
    write(
      "a.ass",
      "[Script Info]\nScriptType: v4.00+\n\n[Events]\nFormat: Layer, Start, End, Style, Text\nDialogue: 0,0:00:00.00,0:00:03.00,Default,{\\pos(100,100)}Hello\n",
    );
    for (const subtitles of ["a.srt", "a.ass"]) {
      const pictures = [];
      for (const command of [[launcher], BIOSCOPE]) {
        const to = `${subtitles}${pictures.length}.png`;
        write("script.json", JSON.stringify([{ at: 2.5, do: "snapshot", to }, { at: 2.5, do: "quit" }]));
        const flags = `--renderer sdl2 --audio null --clock virtual --script script.json --subtitles ${subtitles}`;
        const env = { ...options.env, ...display.env, BIOSCOPE_STATE: folder.path };
        await mustRun([...command, "play", "black.m3u8", ...flags.split(" ")], { ...options, env });
        pictures.push((await decodePng(Deno.readFileSync(folder.file(to)))).data);
      }
      assert(pictures[0].some((value, at) => value > 200 && pictures[0][at + 1] > 200 && pictures[0][at + 2] > 200));
      assert(pictures[0].every((value, at) => value === pictures[1][at]), `${subtitles} is drawn otherwise`);
    }
  });

  await t.step("the command needs no Node, and a damaged code cache does no harm", async () => {
    const cached = filesIn(folder.file("cache/bioscope"));
    assert.notEqual(cached.length, 0);
    for (const path of cached) {
      const bytes = Deno.readFileSync(folder.file("cache/bioscope", path));
      Deno.writeFileSync(folder.file("cache/bioscope", path), bytes.fill(7, bytes.length / 2));
    }
    Deno.mkdirSync(folder.file("bin"));
    Deno.writeTextFileSync(folder.file("bin/node"), "#!/bin/sh\nexit 99\n", { mode: 0o755 });
    const env = { ...options.env, PATH: `${folder.file("bin")}:${options.env.PATH}` };
    const flags = "--renderer null --audio null --clock virtual --report -".split(" ");
    const { stdout } = await mustRun([launcher, "play", "movie.mp4", ...flags], { ...options, env });
    assert.equal(JSON.parse(stdout).video.presented, 30);
  });
});
