// build/check-install.sh does the same through npm, with its registry.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { apiListing } from "../../build/api-listing.ts";
import { packageManifest } from "../../build/manifest.ts";
import { declarations, writePackage } from "../../build/package.ts";
import { filesIn, publicModules } from "../../build/sources.ts";
import { suiteJsonSchema } from "../../conformance/suite/schema.ts";
import { makeTestClip } from "../../mod.ts";
import { childOf } from "../support/processes.ts";
import { mustRun, ROOT, run, start, tempFolder, until } from "../support/run.ts";
import { exists } from "../support/system.ts";

const STALE = "is out of date. Run: deno task generate";
const read = (path) => Deno.readTextFileSync(join(ROOT, path));
const manifest = JSON.parse(read("package.json"));
let made;
const types = () => made ??= declarations();

/** Packs the package, and unpacks it beside links to its dependencies, and no others. */
async function install(folder) {
  const source = folder.file("source");
  await writePackage(join(source, "dist"), await types());
  await mustRun(["cp", "-r", "package.json", "examples", "schemas", source], { cwd: ROOT });
  await mustRun(["npm", "pack", "--ignore-scripts", "--offline", "--no-update-notifier"], { cwd: source });
  const installed = folder.file("node_modules/bioscope");
  Deno.mkdirSync(installed, { recursive: true });
  const tarball = join(source, `bioscope-${manifest.version}.tgz`);
  await mustRun(["tar", "xzf", tarball, "--strip-components=1"], { cwd: installed });
  for (const name of Object.keys(manifest.dependencies)) {
    Deno.mkdirSync(dirname(folder.file("node_modules", name)), { recursive: true });
    Deno.symlinkSync(Deno.realPathSync(join(ROOT, "node_modules", name)), folder.file("node_modules", name));
  }
  Deno.writeTextFileSync(folder.file("package.json"), JSON.stringify({ dependencies: { bioscope: manifest.version } }));
  return installed;
}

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

Deno.test("the packed package works in another folder", async (t) => {
  using folder = tempFolder();
  const installed = await install(folder);
  const options = { cwd: folder.path, env: { PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}` } };
  const command = ["node", join(installed, manifest.bin.bioscope)];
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

  await t.step("the command plays, and hands on the exit code", async () => {
    const flags = "--renderer null --audio null --clock virtual --report -".split(" ");
    const { stdout } = await mustRun([...command, "play", "movie.mp4", ...flags], options);
    assert.equal(JSON.parse(stdout).video.presented, 30);
    assert.equal((await run([...command, "probe", "missing.mp4"], options)).code, 3);
  });

  await t.step("the command names the file and the signal when native code crashes", async () => {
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

  await t.step("the command runs a renderer that imports the package, and hands on a signal", async () => {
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
  });
});
