import assert from "node:assert/strict";
import { array, assert as check, asyncProperty, constantFrom, integer, property, uint8Array } from "fast-check";
import { BioscopeError } from "../../../engine/errors.ts";
import { Cookies } from "../../../engine/source/http/cookies.ts";
import { decodedBody, encodingOf } from "../../../engine/source/http/encoding.ts";
import { damagedCopiesOf, runs, typosOf } from "../../support/fuzz.ts";
import { ENCODERS } from "./reading.ts";

function decoded(bytes, header, pieceBytes) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += pieceBytes) {
    pieces.push(Uint8Array.from(bytes.subarray(at, at + pieceBytes)));
  }
  const codings = encodingOf(new Headers({ "content-encoding": header }));
  return new Response(decodedBody(ReadableStream.from(pieces), codings, "a.m3u8")).bytes();
}

Deno.test("any bytes come back through any compressions, however the network splits them", async () => {
  const layers = array(constantFrom(...ENCODERS), { minLength: 1, maxLength: 3 });
  const contents = uint8Array({ maxLength: 300, size: "max" });
  await check(
    asyncProperty(contents, layers, integer({ min: 1, max: 400 }), async (clear, encoders, pieceBytes) => {
      const encoded = encoders.reduce((bytes, [, encode]) => encode(bytes), clear);
      assert.deepEqual(await decoded(encoded, encoders.map(([name]) => name).join(" , "), pieceBytes), clear);
    }),
    runs(100),
  );
});

Deno.test("a damaged compressed body gives bytes or an error that names its encoding, and a cut one the error", async () => {
  const clear = new TextEncoder().encode(Array.from({ length: 50 }, (_, at) => `#EXTINF:4,\n${at}.ts\n`).join(""));
  const isNamed = (error) => error instanceof BioscopeError && /^a\.m3u8 cannot be decompressed/.test(error.message);
  for (const [name, encode] of ENCODERS) {
    const encoded = encode(clear);
    // Deno's zstd decoder does not tell of a frame that is cut short.
    if (name !== "zstd") await assert.rejects(decoded(encoded.subarray(0, -10), name, 50), isNamed, name);
    await check(
      asyncProperty(damagedCopiesOf(encoded), async (bytes) => {
        await decoded(bytes, name, 50).catch((error) => assert.ok(isNamed(error), error));
      }),
      runs(30),
    );
  }
});

Deno.test("cookies with typos make a valid header, and never reach another site", () => {
  const lines = typosOf(
    "token=abc; Path=/live; Max-Age=60; Secure; HttpOnly; SameSite=Lax",
    'edge="a b"; Domain=cdn.example.com; Expires=Wed, 01 Jan 2098 00:00:00 GMT',
    "wide=1; Domain=.example.com; Path=/",
    "stolen=1; Domain=example.org",
  );
  const url = new URL("https://cdn.example.com/live/a.m3u8");
  check(
    property(array(lines, { maxLength: 4 }), (given) => {
      const cookies = new Cookies();
      cookies.keep(url, [...given, "last=1"]);
      const pairs = new Headers({ cookie: cookies.headerFor(url, "own=1") }).get("cookie").split("; ");
      assert.ok(pairs.includes("own=1") && pairs.includes("last=1"));
      assert.equal(cookies.headerFor(new URL("https://example.org/live/a.m3u8"), null), "");
    }),
    runs(200),
  );
});
