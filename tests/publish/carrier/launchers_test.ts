// The shell launchers, around a script that stands where the runtime would.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { copied, made } from "../../../publish/carrier/item.ts";
import { writeFolder } from "../../../publish/carrier/folder.ts";
import { launcherItems } from "../../../publish/carrier/launchers.ts";
import { targetNamed } from "../../../publish/carrier/targets.ts";
import { run, tempFolder } from "../../support/run.ts";

/** The header of a Mach-O library, with a segment and then an `LC_BUILD_VERSION` of 13.3. */
const MACH_O = Buffer.from(
  Uint32Array.of(0xfeedfacf, 0x0100000c, 0, 6, 2, 40, 0, 0, ...[0x19, 16, 0, 0], ...[0x32, 24, 1, 0x0d0300, 0, 0])
    .buffer,
);

/** A carrier whose runtime runs `$DO`. `tools` are shell commands that stand for the system's programs. */
async function carrier(triple) {
  const folder = tempFolder();
  Deno.writeFileSync(folder.file("decoder"), MACH_O);
  const start = made("player/start.js", "player", "start");
  const runtime = made("player/deno", "runtime", '#!/bin/sh\neval "$DO"\n', true);
  const decoder = copied("player/decoder.node", "decoder", folder.file("decoder"));
  const launch = { name: "A", target: targetNamed(triple), start, runtime, decoder, reels: ["l'un $HOME.reel"] };
  await writeFolder(folder.file("a b"), [...launcherItems(launch), start, runtime, decoder], () => {});
  const play = (DO, tools = {}, args = ["--window"], input) => {
    const bin = Deno.makeTempDirSync({ dir: folder.path });
    for (const [name, body] of Object.entries(tools)) {
      Deno.writeTextFileSync(`${bin}/${name}`, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
    }
    const env = { DO, PATH: `${bin}:${Deno.env.get("PATH")}` };
    return run(["sh", folder.file("a b/play.sh"), ...args], { env, cwd: folder.path, input });
  };
  return { ...folder, play };
}

Deno.test("play.sh hands on input and exit codes, and after a crash names the file and the signal", async () => {
  using stick = await carrier();
  const plain = await stick.play("cat; exit 5", {}, ["--window"], "typed");
  assert.deepEqual([plain.code, plain.stdout, plain.stderr], [5, "typed", ""]);
  assert.deepEqual(Object.values(await stick.play("exit 130")).at(-1), "");
  const aborted = await stick.play("ulimit -c 0; kill -ABRT $$");
  assert.equal(aborted.code, 134);
  assert.match(aborted.stderr, /^The player crashed \(SIGABRT\) while it played l'un \$HOME.reel\. [^\n]+\n$/);
  for (const name of ["other one.reel", "report"]) Deno.writeTextFileSync(stick.file(name), "");
  const other = await stick.play("ulimit -c 0; kill -SEGV $$", {}, ["--report", "report", "other one.reel"]);
  assert.equal(other.code, 139);
  assert.match(other.stderr, /\(SIGSEGV\) while it played other one.reel\. /);
});

const mac = (version, processor = "arm64", more = {}) => ({
  sw_vers: `echo ${version}`,
  uname: `echo ${processor}`,
  sysctl: "exit 1",
  arch: "exit 1",
  xattr: "exit 1",
  ...more,
});

Deno.test("the macOS launcher checks the processor and the version, and points to a web player", async () => {
  using arm = await carrier("aarch64-apple-darwin");
  using intel = await carrier("x86_64-apple-darwin");
  for (
    const [stick, system, refusal] of [
      [arm, mac("13.3")],
      [arm, mac("14.0.1")],
      [arm, mac("26.1", "x86_64", { sysctl: "echo 1" })],
      [arm, mac("14.0", "x86_64"), /is for a Mac with Apple silicon/],
      [arm, mac("13.2.1"), /too old.*has macOS 13.2.1, and needs macOS 13.3 or later/],
      [intel, mac("10.15.7", "x86_64"), /has macOS 10.15.7/],
      [intel, mac("14.0", "arm64", { arch: "exit 0" })],
      [intel, mac("14.0"), /is for a Mac with an Intel processor/],
    ]
  ) {
    const { code, stderr } = await stick.play("exit 0", system);
    assert.equal(code, refusal ? 6 : 0, stderr);
    assert.match(stderr, refusal ?? /^$/);
    assert.doesNotMatch(stderr, /index.html/);
  }
  Deno.writeTextFileSync(arm.file("a b/index.html"), "");
  assert.match((await arm.play("exit 0", mac("12.7"))).stderr, /too old.*browser instead: open index.html/);
});

Deno.test("the macOS launcher tells of quarantine when that may be why the player failed", async () => {
  using stick = await carrier("aarch64-apple-darwin");
  const marked = (flags) =>
    mac("14.0", "arm64", { xattr: `case $3 in *.node) echo '${flags};0;Safari;' ;; *) exit 1; esac` });
  const { code, stderr } = await stick.play("exit 6", marked("0083"));
  assert.equal(code, 6);
  assert.match(stderr, /decoder.node in quarantine.*xattr -dr com.apple.quarantine ".*a b"/);
  assert.equal((await stick.play("exit 6", marked("00c3"))).stderr, "");
  assert.equal((await stick.play("exit 0", marked("0083"))).code, 0);
  assert.equal((await stick.play("exit 6", mac("14.0"))).stderr, "");
});
