import assert from "node:assert/strict";
import { join } from "node:path";
import { frameMd5, makeTestClip, NullAudio, NullRenderer, Playback } from "../../mod.ts";
import { mustRun, ROOT, run, tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";

const MOD = JSON.stringify(new URL("../../mod.ts", import.meta.url));
const DENO = [Deno.execPath(), "run", "--no-prompt", "--config", join(ROOT, "deno.json")];
const small = await makeTestClip({ seconds: 1, width: 64, height: 48 });

Deno.test("a thousand rounds of open, play, seek and dispose leave nothing behind, and the process ends", async () => {
  using folder = tempFolder();
  Deno.writeFileSync(folder.file("clip.mp4"), small);
  const script = join(ROOT, "tests/embedding/rounds.ts");
  // V8's young generation would otherwise double at some round, and add up to 30 MiB that are no leak.
  const command = [
    ...DENO,
    "-A",
    "--v8-flags=--expose-gc,--max-semi-space-size=1",
    script,
    folder.file("clip.mp4"),
    1000,
  ];
  const { stdout } = await mustRun(command, { timeoutSeconds: 400 });
  const [, early, , , late] = JSON.parse(stdout);
  assert.equal(late.handles, early.handles, stdout);
  // Deno keeps a few idle threads; a decoder left open would add some in every round.
  assert(late.threads <= early.threads + 20, stdout);
  assert(late.heapMiB < early.heapMiB + 1, stdout);
  // node-av loses about 9 KiB with each of these 720 openings.
  assert(late.nativeMiB < early.nativeMiB + 10, stdout);
  assert(late.rssMiB < early.rssMiB + 12, stdout);
});

testWith(["ffmpeg"], "sixteen SD playbacks run at once, each with its own frames", async () => {
  using folder = tempFolder();
  const ffmpeg = (args) => mustRun(["ffmpeg", "-v", "error", ...args.split(" ")]);
  const path = folder.file("sd.mp4");
  await ffmpeg(`-f lavfi -i testsrc2=640x480:d=2 -f lavfi -i sine=d=2 -c:v mpeg4 -bf 2 ${path}`);
  const hashes = (await ffmpeg(`-flags +bitexact -i ${path} -an -vsync 0 -f framemd5 -`)).stdout.match(/\w{32}$/gm);
  await using stack = new AsyncDisposableStack();
  const seen = Array.from({ length: 16 }, () => []);
  const playbacks = await Promise.all(seen.map(async (own, index) =>
    stack.use(
      await Playback.open(path, {
        renderer: new NullRenderer(),
        audio: new NullAudio(),
        startSeconds: index * 0.04,
        maxFrames: 20,
        bitexact: true,
        skipWhenLate: false,
        onFrame: (frame) => own.push(frameMd5(frame)),
      }),
    )
  ));
  await Promise.all(playbacks.map((playback) => playback.play()));
  await Promise.all(playbacks.map((playback) => playback.finished));
  assert.deepEqual(seen, seen.map((_, index) => hashes.slice(index, index + 20)));
});

Deno.test("playbacks run in workers, and one that is terminated in mid-play harms nothing", async () => {
  using folder = tempFolder();
  Deno.writeFileSync(folder.file("clip.mp4"), small);
  Deno.writeTextFileSync(
    folder.file("worker.js"),
    `import { NullAudio, Playback } from ${MOD};
    await using playback = await Playback.open("clip.mp4", { audio: new NullAudio(), skipWhenLate: false });
    await playback.play();
    if (self.name === "cut") postMessage("playing");
    postMessage((await playback.finished).video.decoded);`,
  );
  Deno.writeTextFileSync(
    folder.file("app.js"),
    `const ask = (name) => new Promise((resolve) => {
      const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module", name });
      worker.onmessage = ({ data }) => (worker.terminate(), resolve(data));
    });
    console.log((await Promise.all(["one", "cut", "two"].map(ask))).join());`,
  );
  assert.equal((await mustRun([...DENO, "-A", "app.js"], { cwd: folder.path })).stdout, "30,playing,30\n");
});

Deno.test("the documented permissions are enough, and damaged media makes the library print nothing", async () => {
  using folder = tempFolder();
  Deno.writeFileSync(folder.file("clip.mp4"), small.slice().fill(9, small.length >> 2, small.length >> 1));
  Deno.writeTextFileSync(
    folder.file("app.js"),
    `import { frameAt, NullAudio, Playback, probe, VirtualClock } from ${MOD};
    await using playback = await Playback.open("clip.mp4", { audio: new NullAudio(), clock: new VirtualClock() });
    let warned = false;
    playback.addEventListener("warning", () => warned = true);
    await playback.play();
    await playback.finished;
    await (await frameAt("clip.mp4", 0)).toPng();
    const { code } = await probe(new Uint8Array(5000).fill(1)).catch((error) => error);
    Deno.exitCode = warned && code === "not-media" ? 7 : 8;`,
  );
  const modules = join(ROOT, "node_modules");
  // Once it is installed, the engine is in node_modules too.
  const permissions = [
    `--allow-read=clip.mp4,${modules},${join(ROOT, "engine")}`,
    `--allow-ffi=${modules}`,
    "--allow-env=AV_FROM_SOURCE",
  ];
  const { code, stdout, stderr } = await run([...DENO, ...permissions, "app.js"], { cwd: folder.path });
  assert.deepEqual({ code, stdout, stderr }, { code: 7, stdout: "", stderr: "" });
});
