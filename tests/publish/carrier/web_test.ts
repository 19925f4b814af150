import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decodePart, decodePartText, encodePart, PART_CALLBACK } from "../../../protocol/script-parts.ts";
import { MAX_WEB_PLAYER_BYTES, webCarrierBytes } from "../../../publish/carrier/web/size.ts";
import { pack } from "../../../publish/mod.ts";
import { assertNoSecrets, filesUnder, publisher } from "../../support/carriers.ts";
import { runs } from "../../support/fuzz.ts";
import { noiseWav } from "../../support/reels.ts";
import { bioscope, mustRun } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

Deno.test("any bytes come back from their script, whether it is run or read", () => {
  const awkward = fc.constantFrom(0, 1, 0x0a, 0x0d, 0x20, 0x22, 0x28, 0x5c, 0xd8, 0xdf, 0xfe, 0xff);
  fc.assert(
    fc.property(fc.array(fc.oneof(awkward, fc.nat(255)), { minLength: 1, size: "medium" }), fc.nat(), (list, cut) => {
      const bytes = Uint8Array.from(list);
      const script = encodePart(bytes);
      const source = new TextDecoder("utf-16le", { fatal: true }).decode(script);
      const text = new Function(PART_CALLBACK, `return ${source}`)((given) => given);
      assert.deepEqual([decodePartText(text, bytes.length), decodePart(script, bytes.length)], [bytes, bytes]);
      assert.equal(decodePart(script.subarray(0, cut % script.length), bytes.length), undefined);
      assert.equal(decodePart(script, bytes.length + 2), undefined);
    }),
    runs(300),
  );
});

testWith(
  ["ffmpeg", "xorriso", "unzip"],
  "a web carrier's disc is no larger than foreseen, and holds only its own titles' keys",
  async () => {
    using folder = await publisher();
    const reel = folder.file("large.reel");
    const titles = [{ file: noiseWav(folder.file("noise.wav"), 100), access: "code" }, {
      file: folder.clip,
      access: "player",
    }];
    await pack({ titles }, { output: reel, identity: folder.identity });
    const make = (output, ...more) =>
      bioscope(["carrier", reel, "-o", folder.file(output), "--identity", folder.key, "--target", "web", ...more]);

    const { code, stdout, stderr } = await make("disc.iso");
    assert.equal(code, 0, stderr);
    assert.match(stdout, /for web\. Viewers start index\.html\./);
    assert.match(stderr, /Browsers may not play title 1 .*pcm_s16le/);
    const [isoBytes, foreseen] = [
      Deno.statSync(folder.file("disc.iso")).size,
      webCarrierBytes(Deno.statSync(reel).size),
    ];
    assert(isoBytes <= foreseen && isoBytes > foreseen - 500_000, `${isoBytes} of ${foreseen}`);

    await make("web.zip");
    await mustRun(["unzip", "-q", folder.file("web.zip"), "-d", folder.file("web")]);
    const files = filesUnder(folder.file("web"));
    const playerBytes = files.filter((file) => !file.includes("/reels/")).reduce(
      (sum, file) => sum + Deno.statSync(file).size,
      0,
    );
    assert(playerBytes <= MAX_WEB_PLAYER_BYTES, `the player has ${playerBytes} bytes`);
    assertNoSecrets(folder, files, { withPlayerKey: false });
    assert.match(Deno.readTextFileSync(folder.file("web/index.html")), /data-keys="2:[0-9a-f]{64}"/);

    Deno.writeTextFileSync(folder.file("Index.html"), "");
    for (
      const [flags, message] of [[["--add", folder.file("Index.html")], /web player uses that name/], [
        ["--sdl", reel],
        /needs no SDL2/,
      ]]
    ) {
      const refused = await make("refused", ...flags);
      assert.deepEqual([refused.code, message.test(refused.stderr)], [2, true], refused.stderr);
    }
  },
);
