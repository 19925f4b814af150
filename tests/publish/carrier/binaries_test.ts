import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { librariesIn } from "../../../publish/carrier/decoder-libraries.ts";
import { oldestMacOs } from "../../../publish/carrier/mach-o.ts";
import { nodeApiBridge } from "../../../publish/carrier/node-api-bridge.ts";
import { peArch, peImports } from "../../../publish/carrier/pe.ts";
import { runs } from "../../support/fuzz.ts";
import { tempFolder } from "../../support/run.ts";

Deno.test("the notices name each library of a configuration once, and one that we do not know too", () => {
  const options = "--enable-gpl --enable-lto=thin --enable-libfdk-aac --enable-indev=alsa --enable-fontconfig " +
    "--enable-libfontconfig --disable-sdl2 --enable-libnew --enable-d3d11va";
  const names = librariesIn(options).map((line) => line.split(/[ ,]/)[0]);
  assert.deepEqual(names, ["alsa-lib", "fdk-aac", "Fontconfig", "libnew"]);
});

Deno.test("the bridge for Arm jumps through the slot of the same number", () => {
  using folder = tempFolder();
  const bridge = Buffer.from(nodeApiBridge("aarch64", ["napi_a", "napi_b"]));
  Deno.writeFileSync(folder.file("a.dll"), bridge);
  assert.equal(peArch(folder.file("a.dll")), "aarch64");
  // `ldr x16, .+4096` and `br x16`.
  assert.equal(bridge.toString("hex", 0x1000, 0x1010), "1080005800021fd6".repeat(2));
});

Deno.test("a changed Windows or macOS library never makes its reader throw or hang", () => {
  using folder = tempFolder();
  const path = folder.file("a");
  const windows = Buffer.from(nodeApiBridge("x86_64", ["napi_a"]));
  // An import table in the export table's place is as wrong as can be.
  windows.writeUInt32LE(0x3000, 0xd0);
  const macOs = new Uint8Array(Uint32Array.of(0xfeedfacf, 0, 0, 6, 1, 600, 0, 0, ...Array(150).fill(8)).buffer);
  const changes = fc.array(fc.tuple(fc.nat(500), fc.nat(255)), { maxLength: 30 });
  fc.assert(
    fc.property(fc.constantFrom(windows, macOs), changes, fc.nat(30_000), (original, changes, length) => {
      const bytes = Uint8Array.from(original.subarray(0, length));
      for (const [at, value] of changes) bytes[at] = value;
      Deno.writeFileSync(path, bytes);
      assert(peImports(path, "libnode.dll").every((name) => /^\w+$/.test(name)));
      assert([undefined, "x86_64", "aarch64"].includes(peArch(path)));
      assert((oldestMacOs(path) ?? 0) >= 0);
    }),
    runs(200, 4),
  );
});
