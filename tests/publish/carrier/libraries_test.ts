import assert from "node:assert/strict";
import { basename } from "node:path";
import { array, assert as check, asyncProperty, integer, nat, property, tuple, uint8Array } from "fast-check";
import { decoderError } from "../../../cli/standalone/decoder-error.ts";
import { elfNeeds } from "../../../publish/carrier/elf.ts";
import { sdlItems } from "../../../publish/carrier/sdl.ts";
import { cksum } from "../../../publish/carrier/shell.ts";
import { targetNamed } from "../../../publish/carrier/targets.ts";
import { mustRun, tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { runs } from "../../support/fuzz.ts";

const SDL = ["libsdl2-2.0-0"];
const QUIET = { onNotice: assert.fail };
const systemSdl = () => sdlItems(targetNamed(), undefined, QUIET);

testWith(SDL, "SDL2 is carried with what ldd lists for it, but for the C library", async () => {
  const items = await systemSdl();
  const listed = (await mustRun(["ldd", items[0].source])).stdout.match(/\S+(?= => )/g);
  const wanted = listed.filter((name) => !/^lib(c|m|pthread|dl|rt|gcc_s)\.so/.test(name));
  assert.deepEqual(items.slice(1).map(({ path }) => basename(path)).sort(), wanted.sort());
});

testWith(SDL, "a library for another system is warned of, and so is none at all", async () => {
  const [{ source }] = await systemSdl();
  for (const triple of ["aarch64-apple-darwin", "aarch64-pc-windows-msvc"]) {
    const notices = [];
    const build = { onNotice: (text) => notices.push(text) };
    assert.equal((await sdlItems(targetNamed(triple), source, build)).length, 1);
    assert.equal((await sdlItems(targetNamed(triple), undefined, build)).length, 0);
    assert.match(notices.join("\n"), /does not look like a library for .*\nNo SDL2 is carried.*--sdl/);
  }
  await assert.rejects(sdlItems(targetNamed(), "/no/such.so", QUIET), { code: "not-found" });
  await assert.rejects(sdlItems(targetNamed(), "/usr", QUIET), { code: "not-a-file" });
});

testWith(SDL, "a cut or changed library never makes its reader throw, or name a path", async () => {
  using folder = tempFolder();
  const original = Deno.readFileSync((await systemSdl()).find(({ path }) => path.includes("libXss")).source);
  const changes = array(tuple(nat(3000), nat(255)), { maxLength: 30 });
  const length = integer({ min: 0, max: original.length * 3 });
  await check(
    property(changes, length, (changes, length) => {
      const bytes = original.slice(0, length);
      for (const [at, value] of changes) bytes[at] = value;
      Deno.writeFileSync(folder.file("a.so"), bytes);
      return !elfNeeds(folder.file("a.so"))?.libraries.some((name) => name.includes("/"));
    }),
    runs(200, 4),
  );
});

Deno.test("the launcher's checksum is that of cksum", async () => {
  const matches = async (input) => (await mustRun(["cksum"], { input })).stdout.trim() === cksum(input);
  await check(asyncProperty(uint8Array({ maxLength: 70_000, size: "max" }), matches), runs(15, 4));
});

Deno.test("a decoder that does not load gets advice that fits the loader's reason", () => {
  const advice = (reason) => decoderError(new Error(reason)).message;
  assert.match(advice("/lib/libm.so.6: version `GLIBC_2.29' not found"), /too old.*glibc 2.29. Update/);
  assert.match(advice("decoder.node: failed to map segment from shared object"), /Copy everything/);
  assert.match(advice("dlopen(decoder.node):\nlibrary load disallowed by system policy"), /quarantine. Allow it/);
  assert.match(advice("Module not found.\r\n"), /\(Module not found.\). Update/);
  assert.match(advice("Symbol not found: _x\n    at dlopen"), /\(Symbol not found: _x\). Update/);
});
