// What the tests of carriers and executables share: a publisher with a reel, and a computer with nothing installed.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packageManifest } from "../../build/manifest.ts";
import { writePackage } from "../../build/package.ts";
import { Identity, pack } from "../../publish/mod.ts";
import { near, WINDOW_PACKAGES } from "./display.ts";
import { ffmpeg, hashesIn, peerHashes, picture, tone } from "./ffmpeg.ts";
import { mustRun, ROOT, start, tempFolder, until } from "./run.ts";

export const SANDBOX_PACKAGES = ["bubblewrap", ...WINDOW_PACKAGES];
export const HEADLESS = "--renderer null --audio null --clock virtual".split(" ");
/** The colour of the clip's top left quarter. */
const CORNER = [255, 0, 255];

export const namesIn = (folder) => Array.from(Deno.readDirSync(folder), ({ name }) => name).sort();
export const filesUnder = (folder) =>
  [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesUnder(join(folder, name)) : join(folder, name)
  );

/** A folder with `publisher.key`, `lesson.reel` and the page that it names, and `foreign.reel` by somebody else. */
export async function publisher() {
  const folder = tempFolder();
  const [clip, key, reel, foreign] = ["clip.mp4", "publisher.key", "lesson.reel", "foreign.reel"].map((name) =>
    folder.file(name)
  );
  await ffmpeg(picture(1, "160x120"), tone(1), "-vf drawbox=0:0:80:60:magenta:fill -pix_fmt yuv420p", [clip]);
  const identity = Identity.generate();
  identity.save(key);
  const page = "<p>Thank you for watching.";
  Deno.mkdirSync(folder.file("pages"));
  Deno.writeTextFileSync(folder.file("pages/après.html"), page);
  const offline = { path: "pages/après.html", sha256: createHash("sha256").update(page).digest("hex") };
  const plan = { name: "Leçon 'un' $HOME", titles: [{ file: clip }], sections: { startup: { url: { offline } } } };
  await pack(plan, { output: reel, identity });
  await pack({ access: "open", titles: [{ file: clip }] }, { output: foreign, identity: Identity.generate() });
  return { ...folder, clip, key, reel, foreign, identity, page, hashes: await peerHashes(clip) };
}

/** Lays the npm package out in a folder, beside links to its dependencies, and gives the command that runs it. */
export async function installPackage(folder) {
  const installed = join(folder, "node_modules/bioscope");
  await writePackage(join(installed, "dist"), new Map());
  const manifest = packageManifest();
  Deno.writeTextFileSync(join(installed, "package.json"), JSON.stringify(manifest));
  Deno.writeTextFileSync(
    join(folder, "package.json"),
    JSON.stringify({ dependencies: { bioscope: manifest.version } }),
  );
  for (const name of Object.keys(manifest.dependencies)) {
    Deno.mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    Deno.symlinkSync(Deno.realPathSync(join(ROOT, "node_modules", name)), join(folder, "node_modules", name));
  }
  return [Deno.execPath(), "run", "-A", "--node-modules-dir=manual", join(installed, "dist/cli/main.js")];
}

/** Fails if a file holds a secret of the identity's, other than the player's key, in any usual spelling. */
export function assertNoSecrets({ identity, key }, files, { withPlayerKey = true } = {}) {
  const secret = Buffer.from(JSON.parse(Deno.readTextFileSync(key)).secret, "hex");
  const spellings = (bytes) => ["latin1", "hex", "base64"].map((code) => bytes.toString(code).replace("=", ""));
  const secrets = [secret, identity.signingKey, identity.ownerKey, identity.inboxKey].map((key) => Buffer.from(key));
  let hasPlayerKey = false;
  for (const file of files) {
    const bytes = readFileSync(file, "latin1");
    assert(!secrets.flatMap(spellings).some((spelling) => bytes.includes(spelling)), `${file} holds a secret`);
    hasPlayerKey ||= bytes.includes(Buffer.from(identity.playerKey).toString("hex"));
  }
  assert.equal(hasPlayerKey, withPlayerKey, "whether the search found the player's key");
}

const TOOLS = "sh chmod cksum dd getconf mkdir mkfifo mktemp rm wc".split(" ").map((name) => `/usr/bin/${name}`);
let bareSystem;

/** The arguments that give a sandbox a shell, a few POSIX tools and the C library, and nothing else. */
async function bareSystemArguments() {
  const { stdout } = await mustRun(["ldd", ...TOOLS, Deno.execPath()]);
  const libraries = new Set(stdout.match(/\/\S+(?= \(0x)/g));
  libraries.add(join(dirname([...libraries].find((path) => path.endsWith("/libc.so.6"))), "libmvec.so.1"));
  return [...[...TOOLS, ...libraries].flatMap((path) => ["--ro-bind-try", path, path]), "--symlink", "usr/bin", "/bin"];
}

/**
 * A computer with no Deno, Node, FFmpeg, SDL2 or X11 libraries, no network, and an empty home. `medium` is mounted
 * read-only, at `MEDIUM`, and `/out` is `out`.
 */
export const MEDIUM = "/media/Clé USB (1)";
export async function bareComputer(medium) {
  const folder = tempFolder();
  for (const name of ["home", "tmp", "out"]) Deno.mkdirSync(folder.file(name));
  const system = await (bareSystem ??= bareSystemArguments());
  return {
    out: (name) => folder.file("out", name),
    /** What is in the home and temporary folders. */
    litter: () => ["home", "tmp"].flatMap((name) => namesIn(folder.file(name))).filter((name) => name !== ".X11-unix"),
    /** `more` are arguments for bubblewrap. */
    start(command, { display, more = [] } = {}) {
      const socket = display && `/tmp/.X11-unix/X${display.env.DISPLAY.slice(1)}`;
      return start([
        ...["bwrap", "--unshare-all", "--die-with-parent", "--clearenv", ...system, "--proc", "/proc", "--dev", "/dev"],
        ...["home", "tmp", "out"].flatMap((name) => ["--bind", folder.file(name), `/${name}`]),
        ...["--ro-bind", medium, MEDIUM, "--chdir", "/home", "--setenv", "HOME", "/home", "--setenv", "PATH", "/bin"],
        ...display ? ["--bind", socket, socket, "--setenv", "DISPLAY", display.env.DISPLAY] : [],
        ...more,
        ...command,
      ]);
    },
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}

/** Waits until a window shows the publisher's clip. */
export async function untilClipShows(window) {
  await until(async () => {
    const shot = await window.screenshot();
    return near(shot.at(shot.width / 4, shot.height / 4), CORNER, 12);
  }, "the clip's picture");
}

/** On a bare computer, a program on the medium gives the right frames, shows them in a window and leaves nothing. */
export async function assertPlaysAnywhere({ hashes }, medium, name, display) {
  using computer = await bareComputer(medium);
  const program = `${MEDIUM}/${name}`;
  const headless = await computer.start([program, ...HEADLESS, "--bitexact", "--framemd5", "/out/frames"]).result;
  assert.deepEqual([headless.code, headless.stderr], [0, ""]);
  assert.deepEqual(hashesIn(Deno.readTextFileSync(computer.out("frames"))), hashes);
  assert.deepEqual(computer.litter(), []);

  const flags = ["/NoSplash", "/size", "320x240", "--loop", "--report", "/out/report"];
  await using player = computer.start([program, ...flags], { display });
  const window = await display.window("clip");
  await untilClipShows(window);
  await window.key("Escape");
  const { code, stderr } = await player.result;
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /cannot|failed|skipped/i);
  assert.equal(JSON.parse(Deno.readTextFileSync(computer.out("report"))).renderer, "sdl2");
  assert.deepEqual(computer.litter(), []);
}

/** Flips a bit of a file until disposed. A negative place counts from the end. */
export function flipped(path, place) {
  const flip = () => {
    using file = Deno.openSync(path, { read: true, write: true });
    const byte = new Uint8Array(1);
    const at = file.seekSync(place, place < 0 ? Deno.SeekMode.End : Deno.SeekMode.Start);
    file.readSync(byte);
    file.seekSync(at, Deno.SeekMode.Start);
    file.writeSync(byte.map((value) => value ^ 1));
  };
  flip();
  return { [Symbol.dispose]: flip };
}

/** Takes a file or folder away until disposed. */
export function removed(path) {
  Deno.renameSync(path, `${path}.away`);
  return { [Symbol.dispose]: () => Deno.renameSync(`${path}.away`, path) };
}
