import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { array, assert as check, constantFrom, nat, oneof, property, string, tuple } from "fast-check";
import { themeOf } from "../../../player/core/dialogs/theme.ts";
import { MAX_CAPTION_CHARACTERS, textOf } from "../../../player/core/subtitles/caption.ts";
import { inLanguage } from "../../../player/core/subtitles/language.ts";
import { parseSubtitles } from "../../../player/core/subtitles/sources.ts";
import { MAX_SHOWING } from "../../../player/core/subtitles/tracks.ts";
import { drawCaptions } from "../../../player/desktop/view/captions.ts";
import { ffmpeg, tone } from "../../support/ffmpeg.ts";
import { assertNear } from "../../support/playback.ts";
import { testWith } from "../../support/system.ts";
import { MemoryDisplay, runPlayer, studio } from "../support.ts";
import { runs } from "../../support/fuzz.ts";

const SRT = "1\n00:00:00,000 --> 00:00:01,500\nDéjà vu, <i>señor</i> – ça coûte 5 €\nZoë & “Jürgen”\n\n" +
  "2\n00:00:02,250 --> 00:00:03,000\n1 < 2\n";
const VTT =
  "WEBVTT\n\nNOTE a remark\n\nintro\n00:01.000 --> 00:02.000 line:0\n<v Ann><c.yellow>Fish &amp; chips</c>\n\n" +
  "next\n00:03.000 --> 00:04.000\n42\n";
const ASS = `[Script Info]
PlayResX: 640
PlayResY: 360
[V4+ Styles]
Format: Name, Fontsize, PrimaryColour, OutlineColour, Bold, Italic, Alignment, MarginL, MarginR, MarginV
Style: Sign,36,&H0000FFFF,&H00FF0000,-1,0,8,64,64,18
[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Comment: 0,0:00:00.00,0:00:09.00,Sign,,0,0,0,,unseen
Dialogue: 0,0:00:01.50,0:00:02.00,Sign,,0,0,0,,{\\blur2\\pos(320,90)}One, two{\\b0\\i1\\c&H0000FF&}\\Nthree
Dialogue: 0,0:00:02.00,0:00:03.00,Sign,,0,0,0,,{\\p1}m 0 0 l 9 9{\\p0}
`;
const said = (text) => parseSubtitles(text).captions.map((one) => [one.startSeconds, one.endSeconds, textOf(one)]);
const cues = (run) => run.of("cuechange").map(({ position, text }) => [Number(position.toFixed(2)), text]);

Deno.test("SRT, VTT and ASS give their text, times, styles and places", () => {
  assert.deepEqual(said(SRT), [[0, 1.5, "Déjà vu, señor – ça coûte 5 €\nZoë & “Jürgen”"], [2.25, 3, "1 < 2"]]);
  assert.deepEqual(parseSubtitles(SRT).captions[0].spans[1], { text: "señor", italic: true });
  assert.deepEqual(said(VTT), [[1, 2, "Fish & chips"], [3, 4, "42"]]);
  const [vtt] = parseSubtitles(VTT).captions;
  assert.deepEqual([vtt.align, vtt.spans[0].color], [8, "#ffff00"]);
  assert.deepEqual(said(ASS), [[1.5, 2, "One, two\nthree"], [2, 3, ""]]);
  const [{ align, place, lineHeight, outlineColor, spans }] = parseSubtitles(ASS).captions;
  assert.deepEqual([align, place, lineHeight, outlineColor], [8, { x: 0.5, y: 0.25 }, 0.1, "#0000ff"]);
  assert.deepEqual(spans.map(({ bold, italic, color }) => [bold, italic, color]), [[true, false, "#ffff00"], [
    false,
    true,
    "#ff0000",
  ]]);
});

Deno.test("SRT as people write it reads like a clean file", () => {
  const sloppy =
    "\n\n1 \n0:0:1.5-->0:0:2,00  X1:1 X2:2\n\nOne\n2\n00:00:03,000 -> 00:00:04,000\nTwo\n\n\n00:00:05 --> 00:00:06\n1984";
  assert.deepEqual(said(sloppy), [[1.5, 2, "One"], [3, 4, "Two"], [5, 6, "1984"]]);
  assert.equal(said(`00:01,0 --> 00:02,0\n${"a".repeat(9000)}`)[0][2].length, MAX_CAPTION_CHARACTERS);
});

Deno.test("any damage to a subtitle file gives subtitles that can be laid out", async () => {
  const stage = { size: { width: 320, height: 240 }, unit: 1, theme: themeOf() };
  const junk = oneof(
    string(),
    constantFrom("\n", "{", "}", "<", ",", "-", "\\", "999999999", "&#0;", "&#xd800;", "\\fs", "\\an"),
  );
  await check(
    property(constantFrom(SRT, VTT, ASS), array(tuple(nat(600), nat(5), junk), { maxLength: 6 }), (clean, edits) => {
      const text = edits.reduce(
        (text, [at, cut, added]) => text.slice(0, at % text.length) + added + text.slice(at % text.length + cut),
        clean,
      );
      for (const piece of drawCaptions(parseSubtitles(text).captions, { x: 0, y: 0, ...stage.size }, stage, Infinity)) {
        assert.ok(Number.isFinite(piece.x + piece.y) && piece.width <= 2 * 320 && piece.height <= 240);
        assert.doesNotMatch(piece.svg, /NaN|undefined|[^\P{Cc}]/u);
      }
    }),
    runs(500, 8),
  );
});

Deno.test("the same subtitles as UTF-8, with a BOM, as UTF-16, as Windows-1252 and with CRLF give the same picture", async () => {
  const { default: iconv } = await import("iconv-lite");
  const files = {
    "clip.aa.srt": SRT,
    "clip.ab.srt": `\ufeff${SRT}`,
    "clip.ae.srt": Buffer.from(`\ufeff${SRT}`, "utf16le"),
    "clip.af.srt": Buffer.from(`\ufeff${SRT}`, "utf16le").swap16(),
    "clip.ak.srt": iconv.encode(SRT, "windows-1252"),
    "CLIP.am.SRT": SRT.replaceAll("\n", "\r\n"),
    "clip.an.srt": SRT.replace("é", "e"),
  };
  await using place = await studio(files);
  const display = new MemoryDisplay({ characters: false });
  await using run = await runPlayer([{ name: "A", input: place.file("clip.mp4") }], { display, paused: true });
  const [tracks, view] = [await run.player.features.tracks(), run.player.ports.view.view];
  const pictures = [];
  for (const name of Object.keys(files)) {
    await tracks.selectSubtitles(name.split(".")[1]);
    await view.settled();
    const layers = [...display.layers.values()];
    assert.ok(layers.length === 2 && layers.every(({ image }) => image.data.includes(255)));
    pictures.push(
      layers.reduce((hash, { x, y, image }) => hash.update(`${x} ${y}`).update(image.data), createHash("md5")).digest(
        "hex",
      ),
    );
  }
  assert.deepEqual(pictures.map((picture) => picture === pictures[0]), [true, true, true, true, true, true, false]);
});

Deno.test("subtitles in a reel come and go at their times, and a broken file is skipped with one warning", async () => {
  const crowd = "00:00:01,000 --> 00:00:02,000\nHi\n\n".repeat(50);
  await using place = await studio({ "a.en.srt": SRT, "a.de.srt": "\0\x01 nothing here", "a.it.srt": crowd });
  const title = { file: "clip.mp4", subtitles: ["a.en.srt", "a.de.srt", "a.it.srt"] };
  const { entries } = await place.pack({ titles: [title, title] });
  await using english = await runPlayer(entries, { subtitles: "eng", singleTrack: true });
  await english.result;
  assert.deepEqual(cues(english), [[0, said(SRT)[0][2]], [1.5, ""], [2.25, "1 < 2"], [3, ""]]);
  await using german = await runPlayer(entries.slice(0, 1), { subtitles: "German" });
  assert.equal((await german.result).report.outcome, "ended");
  assert.deepEqual(german.of("warning").map(({ message }) => /a\.de\.srt are skipped/.test(message)), [true]);
  await using italian = await runPlayer(entries, { subtitles: "it" });
  await italian.result;
  assert.deepEqual(cues(italian).map(([, text]) => text.split("Hi").length - 1), [MAX_SHOWING, 0, MAX_SHOWING, 0]);
});

Deno.test("a title without the subtitles asked for is warned of, but not one without those chosen before", async () => {
  await using place = await studio({ "a.en.srt": SRT });
  const { entries } = await place.pack({ titles: [{ file: "clip.mp4", subtitles: "a.en.srt" }, "clip.mp4"] });
  await using asked = await runPlayer(entries, { subtitles: "en" });
  await asked.result;
  assert.deepEqual(asked.of("warning").map(({ message }) => message), ['There are no subtitles "en".']);

  await using chosen = await runPlayer(entries, { display: new MemoryDisplay(), paused: true });
  await (await chosen.player.features.tracks()).selectSubtitles(1);
  await chosen.player.goTo(2);
  await chosen.next("ended");
  assert.deepEqual(chosen.of("warning"), []);
});

testWith(["ffmpeg"], "embedded SRT, ASS and MP4 text show, and sound is picked and switched by language", async () => {
  await using place = await studio({ "a.srt": SRT });
  for (const [name, codec] of [["srt.mkv", "srt"], ["ass.mkv", "ass"], ["text.mp4", "mov_text"]]) {
    await ffmpeg(
      "-i",
      [place.file("clip.mp4")],
      tone(4, 880),
      "-i",
      [place.file("a.srt")],
      "-map 0 -map 1 -map 2 -c:v copy -c:a pcm_s16le",
      ...codec === "mov_text" ? ["-c:a aac"] : [],
      `-c:s ${codec} -metadata:s:s language=fre -metadata:s:a:0 language=eng -metadata:s:a:1 language=ger`,
      [place.file(name)],
    );
    const before = (player) => player.clock.setTimer(2, async () => (await player.features.tracks()).selectSound("en"));
    await using run = await runPlayer([{ name, input: place.file(name) }], {
      subtitles: "fr",
      audioLanguage: "de",
      before: (player) => player.onEvent(({ type }) => type === "play" && before(player)),
    });
    assert.equal((await run.result).report.video.presented, 120);
    assert.deepEqual(cues(run).map(([, text]) => text), [said(SRT)[0][2], "", "1 < 2", ""], name);
    assertNear(cues(run)[2][0], 2.25, 0.05);
    assert.deepEqual(run.of("streamchange").map(({ audioStream }) => audioStream), [2, 1]);
  }
});

Deno.test("a language is found by any of its spellings, and its exact region wins", () => {
  const tracks = [{}, { language: "ger" }, { language: "pt" }, { language: "pt-BR" }];
  const found = ["de", "DEU", "de_AT", "german", "pt-br", "pt-PT", "fr", "!"].map((tag) =>
    tracks.indexOf(inLanguage(tracks, tag))
  );
  assert.deepEqual(found, [1, 1, 1, 1, 3, 2, -1, -1]);
});
