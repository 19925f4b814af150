import assert from "node:assert/strict";
import { array, assert as check, constantFrom, integer, nat, property, tuple, uint8Array } from "fast-check";
import { closedCaptionCue, codedCue } from "../../../engine/demux/info.ts";
import { EmbeddedCues } from "../../../player/core/embedded-cues.ts";
import { AssScript, MAX_EVENT_CHARACTERS } from "../../../player/core/subtitles/ass.ts";
import { MAX_CAPTION_PIXELS_A_SIDE, textOf } from "../../../player/core/subtitles/caption.ts";
import { closedCaptionReader } from "../../../player/core/subtitles/cea608.ts";
import { vobSubTracks } from "../../../player/core/subtitles/dvd.ts";
import { LookBack, MAX_LOOK_BACK_BYTES, MAX_LOOK_BACK_SECONDS } from "../../../player/core/subtitles/look-back.ts";
import { supPackets } from "../../../player/core/subtitles/pgs.ts";
import { pictureReader } from "../../../player/core/subtitles/pictures.ts";
import { readCue } from "../../../player/core/subtitles/srt.ts";
import { partsOf } from "../../../player/desktop/libass/event-parts.ts";
import { runs, typosOf } from "../../support/fuzz.ts";
import { assScript, supFile } from "../../support/subtitles.ts";

/** A subpicture of 4x2: one row of colour 1, and one of colour 2. */
const SUBPICTURE = Uint8Array.fromHex(
  "002400061112" + "0000001e01033210" + "04fff005000003000001" + "0600040005ff" + "0058001e02ff",
);
/** A VobSub file of that one subpicture. */
const SUB = Uint8Array.of(0, 0, 1, 0xbd, 0, SUBPICTURE.length + 4, 0x81, 0, 0, 0x20, ...SUBPICTURE);
const edits = array(tuple(nat(), constantFrom(0, 1, 0x7f, 0x80, 0xff, 0x16)), { maxLength: 5 });
const edited = (clean, changes, length) => {
  const bytes = Uint8Array.from(clean);
  for (const [at, value] of changes) bytes[at % bytes.length] = value;
  return bytes.subarray(0, length);
};

/** Decodes all, and holds it to the limits. */
function picturesIn(packets, codec, header) {
  const warnings = [];
  const captions = pictureReader(() => packets, { codec, header }, (problem) => warnings.push(problem))(0);
  const pictures = captions.flatMap((caption) => caption.pictures());
  for (const { image: { width, height, data } } of pictures) {
    assert.ok(data.length === 4 * width * height && Math.max(width, height) <= MAX_CAPTION_PIXELS_A_SIDE);
  }
  assert.ok(warnings.length <= 1);
  return { captions, pictures };
}

Deno.test("any damage to PGS or DVD pictures gives sound pictures or one warning", () => {
  const sup = supFile([[1, 5, 5], [2]]);
  const { captions: [{ endSeconds }], pictures: [{ image }] } = picturesIn(
    [codedCue(0, 1, SUBPICTURE)],
    "dvd_subtitle",
    "palette: 0, ff0000, 00ff00",
  );
  assert.deepEqual([endSeconds.toFixed(2), image.data.slice(12, 20).toHex()], ["2.00", "ff0000ff00ff00ff"]);
  const [track] = vobSubTracks("id: de, index: 0\ndelay: -00:00:01:000\ntimestamp: 00:01:02:500, filepos: 000000000\n");
  assert.deepEqual([track.language, track.packets(SUB)], ["de", [codedCue(0, 61.5, SUBPICTURE)]]);
  check(
    property(edits, nat(4000), (changes, length) => {
      picturesIn(
        supPackets(edited(sup, changes.map(([at, value]) => [at % 90, value]), length), () => {}),
        "hdmv_pgs_subtitle",
      );
      picturesIn(track.packets(edited(SUB, changes, length)), "dvd_subtitle");
    }),
    runs(300),
  );
});

Deno.test("a VobSub index with typos gives packets in order of time, and pictures within the limits", () => {
  const index = "size: 720x576\npalette: 000000, ff0000, 00ff00, 0000ff\nid: de, index: 0\n" +
    "timestamp: 00:00:00:000, filepos: 000000000\ndelay: -00:00:01:000\ntimestamp: 00:01:02:500, filepos: 000000000\n" +
    "id: en, index: 1\ntimestamp: 00:00:00:000, filepos: 000000000\n";
  check(
    property(typosOf(index), (text) => {
      for (const track of vobSubTracks(text)) {
        const packets = track.packets(SUB);
        const times = packets.map(({ startSeconds }) => startSeconds);
        assert.ok(times.every((seconds, at) => Number.isFinite(seconds) && seconds >= (times[at - 1] ?? -Infinity)));
        for (const { canvas } of picturesIn(packets, "dvd_subtitle", text).pictures) {
          assert.ok([canvas.width, canvas.height].every((side) => side > 0 && side <= MAX_CAPTION_PIXELS_A_SIDE));
        }
      }
    }),
    runs(300),
  );
});

Deno.test("any bytes, read at any positions, give closed captions on the grid", () => {
  const pair = tuple(constantFrom(0x14, 0x14, 0x11, 0x17, 0x1c, 0x41, 0x12, 0x10), integer({ min: 0x20, max: 0x7f }));
  check(
    property(
      array(pair, { maxLength: 60, size: "max" }),
      uint8Array({ maxLength: 12 }),
      array(nat(8), { maxLength: 4 }),
      (pairs, junk, positions) => {
        const packets = [...pairs.map((two) => Uint8Array.of(0xfc, ...two)), junk]
          .flatMap((bytes, at) => closedCaptionCue(0, at / 10, bytes) ?? []);
        const read = closedCaptionReader(() => packets, 1);
        for (const caption of positions.flatMap((seconds) => read(seconds))) {
          assert.ok(caption.endSeconds >= caption.startSeconds && caption.spans.length > 0);
          assert.ok([caption.place.x, caption.place.y].every((share) => share > 0.09 && share <= 0.9));
        }
      },
    ),
    runs(60),
  );
});

Deno.test("ruby belongs to the text before it, with or without its end tags", () => {
  const pairs = (text) => readCue(text).spans.map(({ text, ruby }) => ruby ? `${text}:${ruby}` : text);
  assert.deepEqual(pairs("あ<ruby>漢<rt>かん</rt>字<rt>じ</ruby>を"), ["あ", "漢:かん", "字:じ", "を"]);
  assert.deepEqual(pairs("<ruby><b>小</b>麦<rp>(</rp><rt>こ<i>むぎ</i></rt><rp>)</rp></ruby>"), ["小麦:こむぎ"]);
  assert.equal(textOf(readCue("<ruby>麦<rt>むぎ</rt></ruby>を")), "麦を");
});

Deno.test("the viewer's size scales an event's dialogue and not its signs, and an event has a limit", () => {
  const eventOf = (text) => new AssScript(assScript("Own", [[0, 1, text]])).captions[0].ass;
  const scaled = (text) =>
    partsOf(eventOf(text), 1.5).map((part) => part.text + (part.text && part.font ? `<${part.font}>` : "")).join("");
  assert.equal(
    scaled("a{\\fs20\\fscx50\\fnOther}b{\\r}c"),
    "{\\fs60}a<Own>{\\fs30\\fscx50\\fnOther}b<Other>{\\r\\fs60}c<Own>",
  );
  assert.equal(scaled("{\\pos(1,2)\\p1}m 0 0{\\p0}a"), "{\\pos(1,2)\\p1}m 0 0{\\p0}a<Own>");
  assert.equal(eventOf("a".repeat(MAX_EVENT_CHARACTERS + 1)).text.length, MAX_EVENT_CHARACTERS);
});

Deno.test("looking back keeps to its limits and reads no part twice, and pictures do not pile up", async () => {
  const reads = [];
  const back = (bytes) => new LookBack({ read: (...span) => (reads.push(span), Promise.resolve(bytes)) });
  const small = back(1);
  await small.from(605, () => {});
  assert.deepEqual([reads[0], reads.splice(0).at(-1)[0]], [[600, 605], 600 - MAX_LOOK_BACK_SECONDS]);
  await small.from(620, () => {});
  assert.deepEqual(reads.splice(0), [[615, 620], [600, 615]]);
  await back(MAX_LOOK_BACK_BYTES / 2).from(605, () => {});
  assert.equal(reads.length, 2);

  const [cues, bytes] = [new EmbeddedCues(), new Uint8Array(2 ** 20)];
  for (let at = 0; at < 500; at++) [1, 2].forEach(() => cues.onCue(codedCue(3, at, bytes)));
  assert.ok(cues.coded(3).length <= 48);
  assert.deepEqual(cues.coded(3).slice(-2).map(({ startSeconds }) => startSeconds), [498, 499]);
});

Deno.test("an event with any damage to its tags is split without loss", async () => {
  await check(
    property(typosOf("a{\\fs20\\fnOther\\b1}b{\\r}c\\N{\\p1}m 0 0 l 1 1{\\p0}d"), (text) => {
      for (const { ass } of new AssScript(assScript("Own", [[0, 1, text]])).captions) {
        const joined = (size) => partsOf(ass, size).map((part) => part.text).join("");
        assert.equal(joined(1), ass.text);
        assert.equal(joined(2).replace(/\{[^{}]*\}/g, ""), ass.text.replace(/\{[^{}]*\}/g, ""));
      }
    }),
    runs(200),
  );
});
