import assert from "node:assert/strict";
import { randomCode } from "../../engine/reel/code.ts";
import { fixture, namesIn } from "../support/reels.ts";
import { BIOSCOPE, bioscope, run, start, tempFolder, until } from "../support/run.ts";
import { testWith } from "../support/system.ts";

const [SAMPLE, IDENTITY, CLIP] = ["sample.reel", "identity.json", "clip.mp4"].map(fixture);
const HEADLESS = ["--renderer", "null", "--audio", "null", "--clock", "virtual", "--report", "-"];

async function play(args, options) {
  using state = tempFolder();
  const { code, stdout } = await bioscope(["play", ...args, ...HEADLESS], {
    ...options,
    env: { BIOSCOPE_STATE: state.path, ...options?.env },
  });
  const { outcome, video, error } = JSON.parse(stdout);
  return [code, error?.code ?? outcome, video.presented];
}

/** A long silent WAV file that takes no room. */
function sparseWav(path, bytes) {
  Deno.writeFileSync(
    path,
    Uint8Array.fromHex("52494646ffffffff57415645666d7420100000000100010080bb00000077010002001000" + "64617461ffffffff"),
  );
  Deno.truncateSync(path, bytes);
  return path;
}

Deno.test("a publisher makes an identity, packs, verifies and unpacks, and a viewer plays with a code", async () => {
  using folder = tempFolder();
  const here = { cwd: folder.path };
  const fingerprint = (await bioscope(["keygen", "-o", "id"], here)).stdout.trim();
  const saved = Deno.readTextFileSync(folder.file("id"));
  assert.equal(Deno.statSync(folder.file("id")).mode & 0o777, 0o600);
  assert.equal((await bioscope(["keygen", "-o", "id"], here)).code, 1);
  assert.equal((await bioscope(["pack", CLIP, "-o", "id", "--identity", "id", "--force"], here)).code, 2);
  assert.equal(Deno.readTextFileSync(folder.file("id")), saved);

  const flags = ["--access", "code", "--preview", "0:01", "--codes", "3", "--codes-out", "codes.txt"];
  const made = await bioscope(["pack", CLIP, "-o", "a.reel", ...flags], { ...here, env: { BIOSCOPE_IDENTITY: saved } });
  assert.match(
    made.stdout,
    /Title 1: +clip \(0:04, .*access code, preview 1 s, poster, 1 subtitle file\)\nWrote 3 codes/,
  );
  assert.match(made.stderr, /Took the subtitles clip.de.srt from beside/);
  const codes = Deno.readTextFileSync(folder.file("codes.txt")).trim().split("\n");
  assert.equal((await bioscope(["verify", "a.reel", "--publisher", fingerprint], here)).code, 0);

  assert.deepEqual(await play(["a.reel"], here), [5, "title-locked", 4]);
  assert.deepEqual(await play(["a.reel", "--code", codes[2].toLowerCase()], here), [0, "ended", 16]);
  assert.deepEqual(await play(["a.reel", "--code", randomCode()], here), [5, "code-wrong", 0]);
  const input = Deno.readFileSync(folder.file("a.reel"));
  assert.deepEqual(await play(["-", "--code-file", "codes.txt"], { ...here, input }), [0, "ended", 16]);

  assert.equal((await bioscope(["unpack", "a.reel", "-o", "out", "--identity", IDENTITY], here)).code, 5);
  assert.equal((await bioscope(["unpack", "a.reel", "-o", "out", "--identity", "id"], here)).code, 0);
  assert.deepEqual(Deno.readFileSync(folder.file("out", "clip.mp4")), Deno.readFileSync(CLIP));
});

Deno.test("the identity plays every title that is not hidden, also from a web server", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(Deno.readFileSync(SAMPLE)),
  );
  assert.deepEqual(await play([`http://127.0.0.1:${server.addr.port}/get?id=1`, "--identity", IDENTITY]), [
    0,
    "ended",
    64,
  ]);
});

Deno.test("a damaged or foreign reel ends with exit code 4", async () => {
  using folder = tempFolder();
  Deno.writeFileSync(folder.file("cut.reel"), Deno.readFileSync(SAMPLE).subarray(0, -200));
  const { code, stderr } = await bioscope(["verify", folder.file("cut.reel")]);
  assert.equal(code, 4);
  assert.match(stderr, /cut.reel is damaged at 0:0\d in title 5 \("Hidden"\) \(it is cut short/);
  assert.deepEqual(await play([SAMPLE, "--publisher", "0".repeat(64)]), [4, "wrong-publisher", 0]);
});

Deno.test("probe lists a reel's publisher, titles and access", async () => {
  const { stdout } = await bioscope(["probe", SAMPLE]);
  assert(stdout.includes(`Publisher: ${JSON.parse(Deno.readTextFileSync(IDENTITY)).fingerprint}`));
  assert.match(stdout, /Title 4: +Online \(0:04, .*access online, preview 1 s\)\nTitle 5: .*hidden/);
});

Deno.test("a pack that is killed harms no reel, and what it leaves is swept up by the next", async () => {
  using folder = tempFolder();
  const output = folder.file("a.reel");
  const flags = ["-o", output, "--identity", IDENTITY, "--force"];
  const large = sparseWav(folder.file("large.wav"), 2e9);
  Deno.writeTextFileSync(output, "the earlier reel");
  for (const [signal, leftOver] of [["SIGTERM", 0], ["SIGKILL", 1]]) {
    await using packing = start([...BIOSCOPE, "pack", large, ...flags]);
    await until(() => namesIn(folder.path).length > 2, "a draft", 90);
    packing.kill(signal);
    assert.notEqual((await packing.result).code, 0);
    assert.deepEqual([Deno.readTextFileSync(output), namesIn(folder.path).length], ["the earlier reel", 2 + leftOver]);
  }
  assert.equal((await bioscope(["pack", CLIP, ...flags])).code, 0);
  assert.deepEqual(namesIn(folder.path), ["a.reel", "large.wav"]);
});

testWith(["bubblewrap"], "a pack that fills the disk says so, and leaves the earlier reel alone", async () => {
  using folder = tempFolder();
  const disk = folder.file("disk");
  Deno.mkdirSync(disk);
  const packing = [
    ...BIOSCOPE,
    "pack",
    sparseWav(folder.file("large.wav"), 5e6),
    "-o",
    "a.reel",
    "--identity",
    IDENTITY,
  ];
  const script = 'echo earlier > a.reel; "$@" --force --access code --codes-out codes; echo $?; ls -A; cat a.reel';
  const sandbox = ["bwrap", "--dev-bind", "/", "/", "--size", "1000000", "--tmpfs", disk, "--chdir", disk];
  const { stdout, stderr } = await run([...sandbox, "sh", "-c", script, "sh", ...packing]);
  assert.match(stderr, /a.reel cannot be written: No space left on device\.\n$/);
  assert.equal(stdout, "1\na.reel\nearlier\n");
});
