import assert from "node:assert/strict";
import { array, assert as check, constantFrom, integer, property, string } from "fast-check";
import { Drawing } from "../../../player/desktop/draw/drawing.ts";
import { Rasterizer } from "../../../player/desktop/draw/rasterizer.ts";
import { resample } from "../../../player/desktop/draw/resample.ts";
import { caretOffset, drawable, inColumns, inPixels, shorten, wrap } from "../../../player/desktop/draw/text.ts";
import { runs } from "../../support/fuzz.ts";
import { tempFolder } from "../../support/run.ts";
import { assScript, difference, flatten, FONT_PACKAGES, inkBox, LINES, peerAss } from "../../support/subtitles.ts";
import { testWith } from "../../support/system.ts";

const SHEET = { width: 1600, height: 200 };

/** The ink of a picture at one small size, since libass measures a font by its height and we by its em. */
function shapeOf(rgb) {
  const { left, top, width, height } = inkBox(rgb, SHEET);
  const data = new Uint8Array(width * height * 4).map((_, at) =>
    at % 4 === 3 ? 255 : rgb[3 * ((top + Math.floor(at / 4 / width)) * SHEET.width + left + (at >> 2) % width)]
  );
  const small = resample({ width, height, data }, { width: 320, height: 32 });
  return { aspect: width / height, ink: small.data.filter((_, at) => at % 4 === 0) };
}

testWith(
  ["ffmpeg", ...FONT_PACKAGES],
  "Hindi, Bengali, Thai, Arabic, Hebrew and Japanese have libass's shapes",
  async () => {
    using folder = tempFolder();
    using rasterizer = new Rasterizer(assert.fail);
    const lines = Object.entries(LINES);
    const events = lines.map(([, [font, text]], at) => [at, at + 1, `{\\q2\\an5\\fn${font}}${text}`]);
    Deno.writeTextFileSync(folder.file("a.ass"), assScript("", events, { size: 150 }));
    const [shaped, unshaped] = await Promise.all(
      ["complex", "simple"].map((shaping) => peerAss(folder.file("a.ass"), lines.length, SHEET, shaping)),
    );
    for (const [at, [language, [, text]]] of lines.entries()) {
      const piece = new Drawing(SHEET).text(text, { x: 20, y: 100 }, { size: 64, color: "#ffffff", language }).at({
        x: 0,
        y: 0,
      });
      const layers = new Map([[0, { x: 0, y: 0, image: await rasterizer.render(piece) }]]);
      const [ours, peer] = [flatten({ layers, size: SHEET }), shaped[at]].map(shapeOf);
      const apart = difference(ours.ink, peer.ink);
      assert.ok(apart < 0.15 && Math.abs(ours.aspect / peer.aspect - 1) < 0.04, `${language} differs by ${apart}`);
      if (language === "hi" || language === "bn") assert.ok(difference(ours.ink, shapeOf(unshaped[at]).ink) > 0.3);
    }
  },
);

Deno.test("lines break by the Unicode rules, and Thai between its words", () => {
  const byLength = (text) => text.length;
  assert.deepEqual(wrap("小麦粉を混ぜる。「直」に", 7, byLength), ["小麦粉を混ぜ", "る。「直」に"]);
  assert.deepEqual(wrap("ภาษาไทยไม่มีช่องว่าง", 8, byLength), ["ภาษาไทย", "ไม่มี", "ช่องว่าง"]);
  assert.deepEqual(wrap("well-known 10\xa0km away", 8, byLength), ["well-", "known", "10\xa0km", "away"]);
  assert.deepEqual(wrap("abcdefgh", 3, byLength), ["abc", "def", "gh"]);
});

Deno.test("a line of a right-to-left paragraph keeps its direction, and a caret follows the letters", () => {
  assert.deepEqual(wrap("اضغط Enter!", 5, (text) => text.length), ["اضغط", "\u200fEnter", "\u200f!"]);
  assert.deepEqual(wrap("\u2068اضغط\u2069 Enter", 5, inColumns), ["اضغط", "Enter"]);
  const carets = (text) =>
    Array.from({ length: text.length + 1 }, (_, at) => caretOffset(text.slice(0, at), text.slice(at), 20));
  for (const [text, order] of [["office", 1], ["سلام", -1]]) {
    const sorted = carets(text).toSorted((a, b) => (a - b) * order);
    assert.deepEqual(carets(text), [...new Set(sorted)]);
    assert.deepEqual([Math.min(...sorted), Math.max(...sorted)], [0, inPixels(20)(text)]);
  }
  assert.equal(inPixels(20)("\u2068ab\u2069"), inPixels(20)("ab"));
});

Deno.test("any text is wrapped without loss, fits its width, and can be drawn", () => {
  const pieces = constantFrom(
    ..."a W 1 ( ) لا ש ि क् ष ำ 直 。 😀 \u200d \u2067 \u2069 \u202e \u0301 \ud800".split(" "),
    " ",
    "\n",
  );
  const measure = inPixels(16);
  const bare = (text) => text.replace(/[\s\u200e\u200f]/g, "");
  check(
    property(array(pieces, { maxLength: 40 }), string(), integer({ min: 120, max: 300 }), (parts, more, width) => {
      const text = parts.join("") + more;
      const lines = wrap(text, width, measure);
      assert.equal(bare(lines.join("")), bare(drawable(text)));
      for (const line of [...lines, shorten(text, width, measure)]) {
        assert.ok(measure(line) <= width * 1.1, line);
        const { svg } = new Drawing({ width, height: 22 }).text(line, { x: 0, y: 11 }, { size: 16, color: "#ffffff" })
          .at({ x: 0, y: 0 });
        assert.doesNotMatch(svg, /NaN|undefined|Infinity/);
      }
    }),
    runs(150),
  );
});

Deno.test("outlined text has the letters that resvg draws, inside an outline of the width asked for", async () => {
  using rasterizer = new Rasterizer(assert.fail);
  const size = { width: 640, height: 80 };
  const drawn = async (text, style) => {
    const piece = new Drawing(size).text(text, { x: 20, y: 40 }, { size: 40, color: "#ffffff", ...style }).at({
      x: 0,
      y: 0,
    });
    return flatten({ size, layers: new Map([[0, { x: 0, y: 0, image: await rasterizer.render(piece) }]]) });
  };
  for (const [text, look] of [["Ångström & 8g", {}], [LINES.ar[1].slice(0, 14), { face: "italic", underline: true }]]) {
    const plain = await drawn(text, look);
    const [dark, light] = await Promise.all(
      ["#000000", "#ffffff"].map((color) => drawn(text, { ...look, outline: { color, width: 3 } })),
    );
    assert.ok(difference(dark, plain) < 0.08, `${text} differs by ${difference(dark, plain)}`);
    for (const side of ["width", "height"]) assert.ok(Math.abs(inkBox(light)[side] - inkBox(plain)[side] - 6) <= 1);
  }
});
