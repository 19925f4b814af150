import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { adtsHeader, flacHeader, flacRunHeader } from "../../../engine/demux/frame-headers.ts";
import { LinkSource } from "../../../engine/demux/links/link-source.ts";
import { splitterFor } from "../../../engine/demux/links/open.ts";
import { sniff } from "../../../engine/demux/links/sniff.ts";
import { parsePat, parsePmt, parseSdt } from "../../../engine/demux/links/ts-tables.ts";
import { recoveryFrameCount } from "../../../engine/demux/recovery.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { BioscopeError } from "../../../mod.ts";
import { picture, tone } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { playThrough, troubledSource } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { joined, piped } from "../../support/splicing.ts";
import { testWith } from "../../support/system.ts";

const CHAINS = {
  ogg: ["libvorbis", "libopus", "flac"].map((codec) => `${tone(0.3)} -c:a ${codec}`),
  ts: [0x100, 0x200, 0x300].map((pid) => `${picture(0.2, "32x32")} ${tone(0.2)} -b:a 32k -mpegts_start_pid ${pid}`),
};

/** Reads every link in turn, and gives where each starts with the bytes that it has of the file. */
async function split(bytes, fileReadBytes, readBytes) {
  const file = troubledSource(bytes, () => {}, fileReadBytes);
  const links = [];
  for (let link = { start: 0, prefix: new Uint8Array() }, atHand; link;) {
    const source = new LinkSource(file, link, splitterFor(sniff(bytes)), false, atHand);
    const parts = [];
    for (let at = 0, part; (part = await source.read(at, readBytes, realWork())).length; at += part.length) {
      parts.push(part);
    }
    links.push({ start: link.start, own: Buffer.concat(parts).subarray(link.prefix.length) });
    [link, atHand] = link.end ? [{ start: link.end.offset, prefix: link.end.prefix }, source.beyondEnd] : [];
  }
  return links;
}

for (const [type, parts] of Object.entries(CHAINS)) {
  testWith(
    ["ffmpeg"],
    `${type} splits into the same links however it is read, and plays however it is damaged`,
    async () => {
      using folder = tempFolder();
      const { bytes } = await joined(folder, type, ...parts);
      const links = await split(bytes, Infinity, 4096);
      assert.equal(links.length, 3);
      assert.deepEqual(Buffer.concat(links.map(({ own }) => own)), bytes);
      const sizes = fc.integer({ min: 20, max: 3000 });
      await fc.assert(
        fc.asyncProperty(sizes, sizes, async (...reads) => assert.deepEqual(await split(bytes, ...reads), links)),
        runs(15),
      );

      const near = fc.tuple(fc.constantFrom(...links), fc.nat(400)).map(([{ start }, into]) => start + into);
      const damage = fc.array(fc.tuple(fc.oneof(near, fc.nat(bytes.length - 1)), fc.nat(255)), { minLength: 1 });
      await fc.assert(
        fc.asyncProperty(damage, fc.boolean(), fc.constantFrom(0, 0.4), async (changes, pipe, startSeconds) => {
          const copy = Uint8Array.from(bytes);
          for (const [at, value] of changes) copy[at] = value;
          const { error } = await playThrough(pipe ? piped(copy) : copy, { startSeconds }).catch((error) => ({
            error,
          }));
          assert.ok(!error || (error instanceof BioscopeError && error.kind === "input"), error);
        }),
        runs(40),
      );
    },
  );
}

Deno.test("any bytes are read as a table or a header with no error, and to numbers that make sense", () => {
  const starts = fc.constantFrom([], [0xff, 0xf1], [0xff, 0xf8], [6, 6, 4]);
  fc.assert(
    fc.property(starts, fc.uint8Array({ maxLength: 80, size: "max" }), (start, rest) => {
      const bytes = Uint8Array.of(...start, ...rest);
      for (const pid of [...parsePat(bytes).values(), ...parsePmt(bytes).streams.map(({ pid }) => pid)]) {
        assert.ok(pid >= 0 && pid < 0x2000);
      }
      for (const name of parseSdt(bytes).values()) assert.equal(typeof name, "string");
      for (const header of [adtsHeader, flacHeader, flacRunHeader].map((read) => read(bytes))) {
        assert.ok(!header || (header.samples > 0 && header.sampleRate > 0));
      }
      assert.ok((recoveryFrameCount(bytes) ?? 0) >= 0);
    }),
    runs(1000),
  );
});

Deno.test("a recovery point's count is read after other messages", () => {
  // User data of two bytes, and then 0001011: ten.
  assert.equal(recoveryFrameCount(Uint8Array.of(6, 5, 2, 9, 9, 6, 2, 0b0001_0111, 0, 0x80)), 10);
});
