// What manifests may say, what they may not reach, and their limits. No request leaves this process.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import {
  MAX_ADDRESS_CHARACTERS,
  MAX_MANIFEST_BYTES,
  MAX_RENDITIONS,
  MAX_SEGMENT_BYTES,
  MAX_SEGMENTS,
  MAX_XML_DEPTH,
} from "../../../engine/adaptive/limits.ts";
import { isPrivateAddress } from "../../../engine/adaptive/load/guard.ts";
import { addressesOf } from "../../../engine/adaptive/manifest/presentation.ts";
import { parseCues, parseSidx } from "../../../engine/adaptive/manifest/segment-index.ts";
import { openPresentation } from "../../../engine/adaptive/open.ts";
import { emsgMetadata, id3Metadata } from "../../../engine/adaptive/segment/metadata.ts";
import { parseWebVtt, parseWvtt } from "../../../engine/adaptive/segment/webvtt.ts";
import { BytesSource } from "../../../engine/source/bytes.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { BioscopeError, Playback, probe, VirtualClock } from "../../../mod.ts";
import { damagedCopiesOf, runs, typosOf } from "../../support/fuzz.ts";
import { assertNear, smallClip } from "../../support/playback.ts";
import { ffmpegDash, ffmpegHls, FPS, playStream, scratch, SECONDS, shakaLadder } from "../../support/streams.ts";
import { testWith } from "../../support/system.ts";
import { box, ID3, sidx, words } from "./boxes.ts";

const test = (name, fn) => testWith(["ffmpeg"], name, fn);
const playlist = (...lines) => ["#EXTM3U", "#EXT-X-TARGETDURATION:4", ...lines, "#EXT-X-ENDLIST"].join("\n");
const naming = (address) => playlist("#EXTINF:4,", address);
const mpd = (inner, attributes = 'mediaPresentationDuration="PT10S"') =>
  `<MPD ${attributes}>\n<Period>\n<AdaptationSet mimeType="video/mp4">\n<Representation id="v" bandwidth="5">\n${inner}\n</Representation></AdaptationSet></Period></MPD>`;

/** The segments of each rendition of a manifest that names no other. */
async function listed(text) {
  const { manifest, close } = await openPresentation(new BytesSource(Buffer.from(text)), {}, realWork());
  try {
    const renditions = manifest.periods.flatMap(({ tracks }) => tracks).flatMap((track) => track.renditions);
    return await Promise.all(renditions.map((rendition) => manifest.segments(rendition)));
  } finally {
    close();
  }
}

function onDisc(files) {
  const folder = join(scratch(), "stream");
  Deno.mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) Deno.writeFileSync(join(folder, name), Buffer.from(content));
  return join(folder, Object.keys(files)[0]);
}

const HOSTS = {
  "public.test": ["203.0.113.5"],
  "cdn.test": ["203.0.113.6"],
  "inside.test": ["10.0.0.5"],
  "both.test": ["203.0.113.7", "::1"],
};

/** A pretended internet. Whatever it does not know is a clip. */
async function internet(answers = {}) {
  const [clip, asked] = [await smallClip(), []];
  const fetch = (url, { headers }) => {
    asked.push({ url, headers });
    const answer = answers[url.replace(/\?.*/, "")] ?? clip;
    return Promise.resolve(answer instanceof Function ? answer() : new Response(answer));
  };
  return { asked, fetch, resolveHost: (name) => Promise.resolve(HOSTS[name] ?? []), clock: new VirtualClock() };
}

const open = async (input, options) => await (await Playback.open(input, options)).dispose();

Deno.test("HLS: variables, byte ranges, keys, dates and gaps are read", async () => {
  const [[first, second, third]] = await listed(playlist(
    '#EXT-X-DEFINE:NAME="clip",VALUE="a,b"',
    "#EXT-X-MEDIA-SEQUENCE:258",
    "#EXT-X-PROGRAM-DATE-TIME:2030-01-01T00:00:00Z",
    '#EXT-X-KEY:METHOD=AES-128,URI="{$clip}.key"',
    "#EXTINF:1.5,a {$title}",
    "#EXT-X-BYTERANGE:10@5",
    "{$clip}.ts",
    "#EXT-X-KEY:METHOD=NONE",
    "#EXT-X-BYTERANGE:20",
    "#EXTINF:2",
    "{$clip}.ts",
    "#EXT-X-DISCONTINUITY",
    "#EXT-X-GAP",
    "#extinf: 1,",
    "c.ts",
  ));
  assert.deepEqual([first.resource.reference, first.key.resource.reference, first.key.iv.toHex()], [
    "a,b.ts",
    "a,b.key",
    "0102".padStart(32, "0"),
  ]);
  assert.deepEqual([second.resource.range, second.key, second.startSeconds], [
    { offset: 15, length: 20 },
    undefined,
    1.5,
  ]);
  assert.deepEqual([third.gap, third.discontinuity, third.dateSeconds - first.dateSeconds], [true, 1, 3.5]);
});

Deno.test("DASH: templates, times beyond 2^53, open repeats and base URLs are read", async () => {
  const time = 17_000_000_000_000_001n;
  const [segments] = await listed(mpd(`<BaseURL>http://a.test/x/</BaseURL><BaseURL>http://b.test/</BaseURL>
    <SegmentTemplate timescale="10000000" presentationTimeOffset="${time}" startNumber="7"
      media="$RepresentationID$-$Bandwidth$-$Number%03d$-$Time$-$$?a=1&b=2&amp;c">
    <SegmentTimeline><S t="${time}" d="10000000" r="1"/><S d="30000000" r="-1"/></SegmentTimeline></SegmentTemplate>`));
  assert.deepEqual(segments.map(({ startSeconds }) => startSeconds), [0, 1, 2, 5, 8]);
  const name = `v-5-008-${time + 10_000_000n}-$?a=1&b=2&c`;
  assert.deepEqual(addressesOf(segments[1].resource).map(String), [`http://a.test/x/${name}`, `http://b.test/${name}`]);
});

Deno.test("an error names its line, and no XML entity is expanded", async () => {
  const cases = [
    [playlist("#EXTINF:soon,", "a.ts"), /line 3: the duration of EXTINF/],
    [playlist("a.ts?token=secret"), /line 3: a segment has no EXTINF/],
    [naming("{$missing}.ts"), /line 4: the variable missing/],
    ["#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1", /line 2: EXT-X-STREAM-INF is not followed/],
    [mpd('<SegmentTemplate media="$Number$" duration="x"/>'), /line 5: duration is not a number/],
    [mpd("<SegmentTemplate>"), /line 6: it is not well-formed XML/],
    [mpd('<SegmentTemplate media="$Number$" duration="1"/>', ""), /line 5: the segments have no end/],
  ];
  for (const [text, message] of cases) await assert.rejects(listed(text), { code: "invalid-manifest", message });
  const entities = '<!DOCTYPE MPD [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "secret.txt">]>';
  const [[{ resource }]] = await listed(entities + mpd('<SegmentList><SegmentURL media="&b;&c;"/></SegmentList>'));
  assert.equal(resource.reference, "&b;&c;");
});

Deno.test("a manifest's size, nesting and counts, and a segment's size, have limits", async () => {
  const define = (name, value) => `#EXT-X-DEFINE:NAME="${name}",VALUE="${value}"`;
  const cases = [
    [playlist("#".repeat(MAX_MANIFEST_BYTES)), "16 MiB"],
    [mpd("<a>".repeat(MAX_XML_DEPTH)), MAX_XML_DEPTH],
    [playlist("#EXTINF:1,\na\n".repeat(MAX_SEGMENTS + 1)), MAX_SEGMENTS],
    [mpd('<SegmentTemplate media="$Number$" duration="1" timescale="1000000000"/>'), MAX_SEGMENTS],
    [
      mpd(
        '<SegmentTemplate media="$Time$" timescale="100000"><SegmentTimeline><S d="1" r="99999999999"/></SegmentTimeline></SegmentTemplate>',
      ),
      MAX_SEGMENTS,
    ],
    [`#EXTM3U\n${"#EXT-X-STREAM-INF:BANDWIDTH=1\na\n".repeat(MAX_RENDITIONS + 1)}`, MAX_RENDITIONS],
    [playlist(define("a", "x".repeat(1000)), define("b", "{$a}".repeat(100))), MAX_ADDRESS_CHARACTERS],
  ];
  for (const [text, limit] of cases) {
    await assert.rejects(listed(text), { code: "too-large", message: new RegExp(`limit of ${limit}`) });
  }
  const manifest = onDisc({ "a.m3u8": naming("huge.ts"), "huge.ts": "" });
  Deno.truncateSync(join(dirname(manifest), "huge.ts"), MAX_SEGMENT_BYTES + 1);
  await assert.rejects(probe(manifest), { code: "too-large", message: /huge\.ts .* 256 MiB/ });
  const megabyte = new Uint8Array(2 ** 20);
  const endless = () => new Response(new ReadableStream({ pull: (stream) => stream.enqueue(megabyte) }));
  const net = await internet({ "http://public.test/a.m3u8": naming("a.ts"), "http://public.test/a.ts": endless });
  await assert.rejects(open("http://public.test/a.m3u8", net), { code: "too-large" });
});

Deno.test("a manifest on the disc reads only below its folder, and the network only when allowed", async () => {
  const manifest = onDisc({ "a.m3u8": "", "in side.mp4": await smallClip() });
  const outside = join(manifest, "../../outside.mp4");
  Deno.writeFileSync(outside, await smallClip());
  Deno.symlinkSync(outside, join(dirname(manifest), "link.mp4"));
  const net = await internet();
  const opening = (
    address,
    options,
  ) => (Deno.writeTextFileSync(manifest, naming(address)), open(manifest, { ...net, ...options }));
  for (
    const address of [
      "../outside.mp4",
      "%2e%2e/outside.mp4",
      "..%2Foutside.mp4",
      outside,
      `file://${outside}`,
      "link.mp4",
      "ftp://cdn.test/a",
    ]
  ) {
    await assert.rejects(opening(address, { allowNetwork: true }), { code: "forbidden-address" }, address);
  }
  await assert.rejects(opening("http://cdn.test/a.mp4"), { code: "forbidden-address", message: /--allow-network/ });
  await assert.rejects(open(Buffer.from(naming(outside))), { code: "forbidden-address" });
  assert.deepEqual(net.asked, []);
  await opening("in side.mp4");
  await opening("http://cdn.test/a.mp4", { allowNetwork: true, headers: { "x-token": "a" } });
  assert.deepEqual(net.asked.map(({ headers }) => headers.get("x-token")), [null]);

  Deno.writeTextFileSync(manifest, "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\nhttp://cdn.test/b.m3u8");
  const remote = await internet({ "http://cdn.test/b.m3u8": naming(`file://${dirname(manifest)}/in side.mp4`) });
  await assert.rejects(open(manifest, { ...remote, allowNetwork: true }), { code: "forbidden-address" });
});

Deno.test("a remote manifest reads no file, and reaches a private address only if it came from one", async () => {
  const hidden = [
    "http://inside.test/a",
    "http://both.test/a",
    "http://localhost/a",
    "http://0x7f.1/a",
    "http://[::ffff:10.0.0.1]/a",
  ];
  const moved = () => new Response(null, { status: 302, headers: { location: hidden[0] } });
  for (const address of [...hidden, "file:///a.mp4", "moved"]) {
    const key = playlist(`#EXT-X-KEY:METHOD=AES-128,URI="${address}"`, "#EXTINF:4,", "sealed");
    for (const text of [naming(address), key]) {
      const net = await internet({
        "http://public.test/a.m3u8": text,
        "http://public.test/moved": moved,
        "http://public.test/sealed": "x".repeat(32),
      });
      await assert.rejects(open("http://public.test/a.m3u8", net), { code: "forbidden-address" }, address);
      assert(net.asked.every(({ url }) => url.startsWith("http://public.test/")), address);
    }
  }
  await open(
    "http://inside.test/a.m3u8",
    await internet({ "http://inside.test/a.m3u8": naming("http://192.168.0.9/a") }),
  );
  const inner = [
    "0.0.0.0",
    "100.64.0.1",
    "169.254.1.1",
    "172.31.0.1",
    "::",
    "fe80::1",
    "fd00::1",
    "64:ff9b::a00:1",
    "2002:a00:1::",
  ];
  assert.deepEqual(inner.filter((address) => !isPrivateAddress(address)), []);
  assert.deepEqual(["172.32.0.1", "203.0.113.1", "2001:db8::1", "::ffff:203.0.113.1"].filter(isPrivateAddress), []);
});

Deno.test("headers go only to the input's origin, and an error names a URL without its secrets", async () => {
  const text = playlist(
    "#EXTINF:4,",
    "a.mp4",
    "#EXTINF:4,",
    "http://cdn.test/b.mp4",
    "#EXTINF:4,",
    "http://me:secret@cdn.test/c.mp4?key=secret",
  );
  const net = await internet({
    "http://public.test/get": text,
    "http://cdn.test/c.mp4": () => new Response(null, { status: 403 }),
  });
  const { error } = await playStream("http://public.test/get?token=secret", { ...net, headers: { "x-token": "a" } });
  assert.match(error.message, /^http:\/\/cdn\.test\/c\.mp4 cannot be read.*403/);
  assert.doesNotMatch(error.message, /secret/);
  for (const { url, headers } of net.asked) assert.equal(headers.has("x-token"), url.includes("public.test"), url);
});

Deno.test("a segment or a media playlist is never taken for a further manifest", async () => {
  await assert.rejects(probe(onDisc({ "a.m3u8": naming("a.m3u8") })), {
    code: "damaged-segment",
    message: /is not media/,
  });
  await assert.rejects(
    probe(onDisc({ "a.m3u8": "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\na.m3u8" })),
    /line 2: a playlist of variants/,
  );
});

Deno.test("a legacy encoding and a decimal comma are read as they were meant", async () => {
  const read = async (text) =>
    (await listed(Buffer.from(text, "latin1")))[0].map((one) => [one.resource.reference, one.durationSeconds]);
  const lines = ["#EXTINF:3,5,", "caf\xe9.ts", "#EXTINF:4,2", "caf\xc3\xa9.ts"];
  assert.deepEqual(await read(playlist(...lines)), [["café.ts", 3.5], ["café.ts", 4]]);
  const list = mpd('<SegmentList duration="10"><SegmentURL media="\xe4\xe0"/></SegmentList>');
  assert.deepEqual(await read(`<?xml version="1.0" encoding="windows-1251"?>${list}`), [["да", 10]]);
});

test("a BOM, CRLF, UTF-16 or another name changes nothing", async () => {
  for (const manifest of [await ffmpegHls(), await ffmpegDash()]) {
    const [text, expected] = [Deno.readTextFileSync(manifest), await probe(manifest)];
    const other = join(dirname(manifest), "manifest.txt");
    for (const encoding of ["utf8", "utf16le"]) {
      Deno.writeFileSync(other, Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, encoding));
      assert.deepEqual(await probe(other), expected);
    }
  }
});

test("emsg boxes, ID3 tags and the manifest's events are told once, when playback reaches them", async () => {
  const manifest = await ffmpegDash();
  const prepend = (path, bytes) => Deno.writeFileSync(path, Buffer.concat([bytes, Deno.readFileSync(path)]));
  const absolute = box("emsg", words(1 << 24, 1000, 0, 4500, 2000, 7), "urn:b\0\0", ID3);
  prepend(
    join(manifest, "../chunk-stream2-00003.m4s"),
    Buffer.concat([box("emsg", words(0), "urn:a\0x\0", words(10, 5, 0xffffffff, 1), "hi"), absolute]),
  );
  prepend(join(manifest, "../chunk-stream2-00004.m4s"), absolute);
  const stream = '<EventStream schemeIdUri="urn:c"><Event presentationTime="9" id="3">late</Event></EventStream>';
  Deno.writeTextFileSync(manifest, Deno.readTextFileSync(manifest).replace("<AdaptationSet", `${stream}$&`));
  const { metadata, frames } = await playStream(manifest);
  assert.equal(frames.length, SECONDS * FPS);
  assert.deepEqual(
    metadata.map(({ metadata: { scheme, startSeconds, text, frames } }) => [scheme, startSeconds, text ?? frames]),
    [
      ["urn:a", 2.5, "hi"],
      ["urn:b", 4.5, [{ id: "TXXX", description: "song", text: "One" }]],
      ["urn:c", 9, "late"],
    ],
  );
  for (const { position, metadata: { startSeconds } } of metadata) assertNear(position, startSeconds, 0.11);

  const { folder, hls } = await shakaLadder("ts");
  prepend(join(folder, "en-4.aac"), ID3);
  const [packed, ...others] = (await playStream(hls)).metadata;
  assert.deepEqual([packed.metadata.source, packed.metadata.frames[0].text, others], ["id3", "One", []]);
  assertNear(packed.position, 3, 0.15);
});

Deno.test("a damaged manifest is read or refused, never a crash", async () => {
  const sound = [
    playlist(
      '#EXT-X-MAP:URI="i",BYTERANGE="5@0"',
      '#EXT-X-KEY:METHOD=AES-128,URI="k",IV=0x1',
      "#EXT-X-BYTERANGE:5@1",
      "#EXTINF:4,",
      "a",
    ),
    '#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",URI="b"\n#EXT-X-STREAM-INF:BANDWIDTH=1,CODECS="mp4a.40.2",AUDIO="a"\nv',
    mpd(
      '<SegmentTemplate media="$Time%05d$" timescale="2"><SegmentTimeline><S t="0" d="2" r="-1"/><S t="8" d="3" r="2"/></SegmentTimeline></SegmentTemplate>',
    ),
    mpd(
      '<SegmentList duration="2"><Initialization range="0-5"/><SegmentURL media="a" mediaRange="6-9"/></SegmentList>',
    ),
    mpd(
      '<SegmentTemplate media="$Number$" duration="2"/>',
      'type="dynamic" availabilityStartTime="2020-01-01T00:00:00Z" timeShiftBufferDepth="PT9S"',
    ),
  ];
  const odd = fc.constantFrom(
    "",
    "0",
    "-1",
    "1e308",
    "1e-300",
    "0.5",
    "99999999999999999999",
    "NaN",
    '"',
    "\n",
    "<",
    "$",
    "__proto__",
    "%",
    "http://[",
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...sound),
      fc.array(fc.tuple(fc.nat(), odd), { maxLength: 3 }),
      async (text, changes) => {
        const tokens = text.split(/\b/);
        for (const [at, token] of changes) tokens[at % tokens.length] = token;
        const lists = await listed(tokens.join("")).catch((
          error,
        ) => (assert(error instanceof BioscopeError, error), []));
        for (const { startSeconds, durationSeconds } of lists.flat()) {
          assert(Number.isFinite(startSeconds) && durationSeconds > 0);
        }
      },
    ),
    runs(400),
  );
});

Deno.test("indexes, tags and cues of any bytes are read without a crash", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 80 }), (bytes) => {
      for (const { range } of parseSidx(box("sidx", bytes), 0) ?? []) assert(range.length > 0);
      const element = (id) => Buffer.concat([Buffer.from(id, "hex"), Buffer.of(0x80 + bytes.length), bytes]);
      for (const { range } of parseCues(element("18538067"), element("1c53bb6b"), 100)) assert(range.length > 0);
      for (const { startSeconds } of emsgMetadata(box("emsg", bytes), 0)) assert(Number.isFinite(startSeconds));
      assert(Array.isArray(id3Metadata(Buffer.concat([ID3.subarray(0, 14), bytes]), 0).frames));
      for (
        const { text } of [
          ...parseWvtt(box("vttc", bytes), 0, 1),
          ...parseWebVtt(`0:01 --> 0:02\n${Buffer.from(bytes)}`).cues,
        ]
      ) assert(text);
    }),
    runs(300),
  );
});

Deno.test("a damaged index, emsg box, tag or cue gives finite times, or nothing", async () => {
  const part = { bytes: ID3, start: 1, duration: 2 };
  const sound = [
    sidx([part, { ...part, nested: true }, part]),
    box("emsg", words(1 << 24, 1000, 0, 4500, 2000, 7), "urn:b\0\0", ID3),
    box("emsg", words(0), "urn:a\0x\0", words(10, 5, 20, 1), "hi"),
    box("vttc", box("sttg", "line:0"), box("payl", "Hello")),
    ID3,
  ];
  const vtt = "WEBVTT\nX-TIMESTAMP-MAP=LOCAL:00:00:01.000,MPEGTS:90000\n\n00:01.000 --> 00:02.000 line:0\nHello\n";
  await fc.assert(
    fc.property(damagedCopiesOf(...sound), typosOf(vtt), (bytes, text) => {
      const { cues, shiftSeconds = 0 } = parseWebVtt(text);
      const numbers = [
        ...(parseSidx(bytes, 0) ?? []).flatMap((
          { range, ...times },
        ) => [range.offset, times.seconds, times.durationSeconds]),
        ...[...emsgMetadata(bytes, 0), id3Metadata(bytes, 0)].flatMap((
          one,
        ) => [one.startSeconds, one.durationSeconds ?? 0]),
        ...[...parseWvtt(bytes, 0, 1), ...cues].flatMap((cue) => [cue.startSeconds, cue.endSeconds]),
        shiftSeconds,
      ];
      assert(numbers.every(Number.isFinite), String(numbers));
    }),
    runs(500),
  );
});
