import assert from "node:assert/strict";
import { array, assert as check, nat, property, tuple } from "fast-check";
import { Reel } from "../../mod.ts";
import { MAX_FONT_BYTES, readFontFacts } from "../../platform/fonts/font-file.ts";
import { ownFontPath } from "../../platform/fonts/installed.ts";
import { subsetFont } from "../../platform/fonts/subset.ts";
import { ShapingFont } from "../../player/desktop/draw/harfbuzz.ts";
import { loadLanguage } from "../../protocol/catalogue/languages.ts";
import { Identity, pack, readProject } from "../../publish/mod.ts";
import { studio } from "../player/support.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { runs } from "../support/fuzz.ts";
import { assScript, FONT_PACKAGES, inkBox, LINES, notoPath, watching } from "../support/subtitles.ts";
import { testWith } from "../support/system.ts";

const srt = (text) => `1\n00:00:00,000 --> 00:00:03,000\n${text}\n`;

/** Packs a project, and gives the notices and the fonts that the reel carries. */
async function packed(place, project) {
  Deno.writeTextFileSync(place.file("p.jsonc"), JSON.stringify({ access: "open", ...project }, null, 1));
  const notices = [];
  const options = { output: place.file("a.reel"), identity: Identity.generate(), force: true };
  await pack(await readProject(place.file("p.jsonc")), { ...options, onNotice: (text) => notices.push(text) });
  await using reel = await Reel.open(options.output);
  const fonts = await Promise.all((reel.sections.fonts ?? []).map(async (font) => {
    const bytes = await reel.attachment(font.attachment);
    return { ...font, bytes, ...readFontFacts(bytes) };
  }));
  return { notices: notices.filter((text) => /font/.test(text)), fonts };
}

const hasAll = ({ has }, text) => [...text].every((one) => has(one.codePointAt(0)));

testWith(
  ["ffmpeg", ...FONT_PACKAGES],
  "pack carries the glyphs that texts and subtitles need, and warns of the rest",
  async () => {
    await using place = await studio({
      "own.ttf": Deno.readFileSync(notoPath("SerifBengali-Regular")),
      "sign.ttf": Deno.readFileSync(notoPath("Serif-Bold")),
      "a.srt": srt(`${LINES.bn[1]} \u{10fffd}`),
      "a.ass": assScript("Noto Serif", [[0, 1, "Sign"]]),
      "inside.srt": srt(LINES.th[1]),
    });
    await ffmpeg("-i", [place.file("clip.mp4"), "-i", place.file("inside.srt")], "-c copy", [place.file("clip.mkv")]);
    assert.deepEqual(await packed(place, { titles: [{ file: "clip.mp4", name: "Déjà, да, مرحبا" }] }), {
      notices: [],
      fonts: [],
    });

    const { notices, fonts } = await packed(place, {
      fonts: ["own.ttf", "sign.ttf", "noto sans cjk sc"],
      titles: [{ file: "clip.mkv", name: "小麦", subtitles: ["a.srt", "a.ass"] }],
      translations: { hi: {} },
    });
    const font = (family) => fonts.find((one) => one.family === family);
    assert.deepEqual(fonts.slice(0, 2).map(({ family, reserve }) => [family, reserve]), [[
      "Noto Serif Bengali",
      undefined,
    ], ["Noto Serif", true]]);
    assert.ok(hasAll(font("Noto Serif Bengali"), LINES.bn[1]) && !hasAll(font("Noto Serif Bengali"), "ঔ"));
    assert.ok(hasAll(font("Noto Sans CJK SC"), "小麦") && font("Noto Sans CJK SC").bytes.length < 100_000);
    assert.ok(hasAll(font("Noto Sans Thai"), LINES.th[1]) && font("Noto Sans Thai").free);
    const hindi = Object.values((await loadLanguage("hi")).texts).join("").replace(/\P{sc=Devanagari}/gu, "");
    assert.ok(hindi.length > 1000 && hasAll(font("Noto Sans Devanagari"), hindi));
    assert.equal(notices.length, 3);
    assert.match(notices[0], /^No font of the project has ท \(U\+0E17\).* taken from Noto Sans Thai\.$/);
    assert.match(notices[2], /^No carried font has .* \(U\+10FFFD\)\. Viewers/u);
  },
);

testWith(
  FONT_PACKAGES,
  "a damaged font is skipped with one warning, and a missing one is blamed on its line",
  async () => {
    const font = Deno.readFileSync(notoPath("SansThai-Regular"));
    await using place = await studio({
      "cut.ttf": font.subarray(0, 5000),
      "a.woff2": "wOF2".padEnd(99),
      "huge.otf": font,
      "a.srt": srt("Hello"),
    });
    Deno.truncateSync(place.file("huge.otf"), MAX_FONT_BYTES + 1);
    assert.deepEqual(
      (await packed(place, { fonts: ["cut.ttf", "a.woff2", "huge.otf"], titles: ["clip.mp4"] })).notices,
      [
        "The font cut.ttf is skipped: it is cut short.",
        "The font a.woff2 is skipped: it is a WOFF file, and its TTF or OTF file is needed.",
        "The font huge.otf is skipped: it is larger than 128 MiB.",
      ],
    );
    await assert.rejects(
      packed(place, { fonts: ["Nowhere Sans"], titles: ["clip.mp4"] }),
      /line 4.*no font "Nowhere Sans"/,
    );

    await pack({
      access: "open",
      titles: [{ file: place.file("clip.mp4"), subtitles: [{ file: place.file("a.srt") }] }],
      attachments: { "cut.ttf": place.file("cut.ttf") },
      sections: { fonts: [{ attachment: "cut.ttf" }] },
    }, { output: place.file("a.reel"), identity: Identity.generate(), force: true });
    await using run = await watching(await place.open());
    assert.ok(inkBox(await run.picture(1)).bottom > 320);
    assert.deepEqual(run.of("warning").map(({ message }) => message), [
      "The font cut.ttf is skipped: it is cut short.",
    ]);
  },
);

Deno.test("a font with any damage is refused with a reason, or can be shaped and drawn", () => {
  const clean = subsetFont(Deno.readFileSync(ownFontPath("regular")), 0, [..."fiلا"].map((one) => one.codePointAt(0)));
  check(
    property(array(tuple(nat(clean.length - 1), nat(255)), { maxLength: 30 }), (edits) => {
      const bytes = clean.slice();
      for (const [at, value] of edits) bytes[at] = value;
      try {
        readFontFacts(bytes).has(0x66);
      } catch (error) {
        return assert.match(error.message, /^it /);
      }
      using font = new ShapingFont(bytes);
      for (const { id } of font.shape("fiلا", 0, 4, "ltr", "en")) assert.doesNotMatch(font.outline(id).path, /NaN/);
    }),
    runs(200),
  );
});
