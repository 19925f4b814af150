import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { assertNoSecrets, filesUnder, HEADLESS, namesIn, publisher } from "../../support/carriers.ts";
import { hashesIn } from "../../support/ffmpeg.ts";
import { mustRun, run, tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const NONFREE = "\0--enable-gpl --enable-nonfree\0";

/** An npm registry on loopback. Each package has the files of a runtime and a decoder, which hold only its name. */
function startRegistry() {
  const folder = tempFolder();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    const path = decodeURIComponent(new URL(url).pathname.slice(1));
    if (path.endsWith(".tgz")) return new Response(Deno.readFileSync(folder.file(path)));
    if (path.includes("darwin-x64")) return new Response("", { status: 404 });
    const version = path.startsWith("@deno/") ? Deno.version.deno : NODE_AV;
    Deno.mkdirSync(folder.file(path, "package"), { recursive: true });
    for (const name of ["deno", "deno.exe", "node-av.node"]) {
      Deno.writeTextFileSync(folder.file(path, "package", name), path);
    }
    if (path.endsWith("arm64-mingw")) Deno.writeTextFileSync(folder.file(path, "package/node-av.node"), path + NONFREE);
    Deno.writeTextFileSync(folder.file(path, "package/package.json"), JSON.stringify({ name: path, version }));
    await mustRun(["tar", "czf", "all.tgz", "package"], { cwd: folder.file(path) });
    const integrity = `sha512-${
      createHash("sha512").update(Deno.readFileSync(folder.file(path, "all.tgz"))).digest("base64")
    }`;
    const dist = { tarball: new URL(`/${path}/all.tgz`, url).href, integrity };
    return Response.json({ name: path, "dist-tags": {}, versions: { [version]: { name: path, version, dist } } });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}/`,
    async [Symbol.asyncDispose]() {
      await server.shutdown();
      folder[Symbol.dispose]();
    },
  };
}
const NODE_AV =
  JSON.parse(Deno.readTextFileSync(new URL("../../../node_modules/node-av/package.json", import.meta.url))).version;

testWith(["ffmpeg"], "carriers for other systems come from those systems' packages", async (t) => {
  using made = await publisher();
  await using registry = startRegistry();
  Deno.writeTextFileSync(made.file("sdl"), "MZ, as a Windows library starts");
  const env = { NPM_CONFIG_REGISTRY: registry.url, DENO_DIR: made.file("cache"), NO_PROXY: "127.0.0.1" };
  const build = (target, ...more) =>
    run([
      ...COMMAND,
      "carrier",
      made.reel,
      "-o",
      made.file(target),
      "--identity",
      made.key,
      "--target",
      target,
      ...more,
    ], { env });
  const COMMAND = [
    Deno.execPath(),
    "run",
    "-A",
    "--node-modules-dir=manual",
    "--no-lock",
    new URL("../../../cli/main.ts", import.meta.url).href,
  ];

  await t.step("one carrier serves several targets, and its native players read the web player's copy", async () => {
    const root = made.file("web");
    const built = await build("web", "--target", Deno.build.target, "--target", "x86_64-pc-windows-msvc");
    assert.equal(built.code, 0, built.stderr);
    assert.match(built.stdout, /Viewers start index\.html or play\.sh or play\.cmd\./);
    const files = filesUnder(root);
    const shared = files.map((file) => file.slice(root.length)).filter((path) =>
      /\.reel$|\/reels\/|pages\//.test(path)
    );
    assert.deepEqual(shared.map((path) => path.replace(/reels\/\w+/, "reels/ID")).sort(), [
      "/pages/après.html",
      "/player/reels/ID/00000.js",
    ]);
    assertNoSecrets(made, files.filter((file) => /\.(js|html|sh|cmd)$/.test(file)), { withPlayerKey: false });

    const play = (...flags) => run(["sh", made.file("web/play.sh"), ...HEADLESS, ...flags]);
    const played = await play("--framemd5", made.file("frames.md5"));
    assert.equal(played.code, 0, played.stderr);
    assert.deepEqual(hashesIn(Deno.readTextFileSync(made.file("frames.md5"))), made.hashes);
    Deno.truncateSync(files.find((file) => file.endsWith("00000.js")), 1000);
    const spoiled = await play();
    assert.deepEqual([spoiled.code, /00000\.js is damaged/.test(spoiled.stderr)], [4, true], spoiled.stderr);
  });

  await t.step(
    "Windows gets play.cmd, autorun.inf and the named SDL2, with the decoder that may be handed out",
    async () => {
      const target = "x86_64-pc-windows-msvc";
      const { code, stderr } = await build(target, "--sdl", made.file("sdl"));
      assert.equal(code, 0, stderr);
      const text = (path) => Deno.readTextFileSync(made.file(target, path));
      assert.equal(text("player/deno.exe"), "@deno/win32-x64");
      assert.equal(text("player/decoder.node"), "@seydx/node-av-win32-x64-mingw");
      assert.match(text("player/lib/SDL2.dll"), /^MZ/);
      assert.match(text("play.cmd"), /\r\n"%~dp0player\\deno.exe" run .* "%~dp0player\\start.js" %\*\r\n/);
      const autorun = new TextDecoder("utf-16le").decode(Deno.readFileSync(made.file(target, "autorun.inf")));
      assert.match(autorun, /^\[AutoRun\]\r\nopen=play.cmd\r\n[^]*label=Leçon 'un' \$HOME\r\n/);
      assert(!namesIn(made.file(target)).includes("play.sh"));
    },
  );

  await t.step("macOS and Linux on Arm get launchers, which say that they are not for this computer", async () => {
    for (
      const [target, launcher, runtime, label] of [
        ["aarch64-apple-darwin", "play.command", "@deno/darwin-arm64", /is for a Mac with Apple silicon/],
        ["aarch64-unknown-linux-gnu", "play.sh", "@deno/linux-arm64-glibc", /is for Linux on a 64-bit Arm/],
      ].filter(([target]) => target !== Deno.build.target)
    ) {
      const { code, stderr } = await build(target);
      assert.equal(code, 0, stderr);
      assert.doesNotMatch(stderr, /redistributed/);
      assert.equal(Deno.readTextFileSync(made.file(target, "player/deno")), runtime);
      const started = await run([made.file(target, launcher), "--window"]);
      assert.equal(started.code, 6);
      assert.match(started.stderr, label);
    }
  });

  await t.step("a package that cannot be had is named, a nonfree decoder is refused, and nothing is left", async () => {
    const before = namesIn(made.path);
    const missing = await build("x86_64-apple-darwin");
    assert.equal(missing.code, 3);
    assert.match(missing.stderr, /@seydx\/node-av-darwin-x64@\S+ could not be fetched/);
    const nonfree = await build("aarch64-pc-windows-msvc");
    assert.equal(nonfree.code, 6);
    assert.match(nonfree.stderr, /--enable-nonfree.*may not be redistributed/);
    assert.deepEqual(namesIn(made.path), before);
  });
});
