import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { button, formScreen, input } from "../../../screens/form-fields.ts";
import { ownFontPath } from "../../../platform/fonts/installed.ts";
import { subsetFont } from "../../../platform/fonts/subset.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { mustRun, tempFolder, until } from "../../support/run.ts";
import { assScript, difference, inkBox, peerAss, supFile, watching } from "../../support/subtitles.ts";
import { testWith } from "../../support/system.ts";
import { MemoryDisplay, runPlayer } from "../support.ts";

const black = (seconds, rate = 5) => `-f lavfi -i color=black:s=64x36:r=${rate}:d=${seconds}`;
const H264 = "-c:v libx264 -preset ultrafast -g 5";
const warnings = (run) => run.of("warning").map(({ message }) => message);
const said = (run) => run.of("cuechange").map(({ position, text }) => [Number(position.toFixed(1)), text]);

async function withClip(seconds, files = {}) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) Deno.writeFileSync(folder.file(name), Buffer.from(content));
  await ffmpeg(black(seconds), H264, [folder.file("clip.mp4")]);
  const mux = async (name, subtitles, ...more) => {
    await ffmpeg(
      "-copyts -i",
      [folder.file("clip.mp4"), "-fix_sub_duration", "-i", folder.file(subtitles)],
      "-map 0 -map 1 -c copy",
      ...more,
      [folder.file(name)],
    );
    return folder.file(name);
  };
  return { ...folder, clip: folder.file("clip.mp4"), mux };
}

testWith(
  ["ffmpeg"],
  "ASS karaoke, motion, rotation and drawings are as libass draws them, and grow on request",
  async () => {
    const script = assScript("DejaVu Sans", [
      [0, 4, "{\\kf150}Kara{\\kf250}oke sweep"],
      [0, 4, "{\\move(100,120,540,120)\\t(\\frz90)\\fad(0,3000)\\b1}Moving"],
      [0, 4, "{\\an7\\pos(20,200)\\c&H00FF00&\\p1}m 0 0 l 80 0 40 60"],
      [4, 5, "Plain"],
    ]);
    using place = await withClip(6, { "clip.ass": script });
    const peer = await peerAss(place.file("clip.ass"), 5);
    assert.ok(difference(peer[1], peer[2]) > 0.2);
    for (const file of [place.clip, await place.mux("inside.mkv", "clip.ass")]) {
      await using run = await watching(file, { subtitles: "1" });
      for (const at of [1, 3, 2, 4]) assert.ok(difference(await run.picture(at), peer[at]) < 0.04, `${file} at ${at}`);
      run.tracks.size = 2;
      assert.ok(Math.abs(inkBox(await run.picture()).width / inkBox(peer[4]).width - 2) < 0.1);
      assert.equal(inkBox(await run.picture(5.5)), undefined);
      assert.deepEqual(warnings(run), []);
    }
  },
);

testWith(
  ["ffmpeg"],
  "ASS takes fonts from its script and from its media, and skips a damaged one with one warning",
  async () => {
    // DejaVu Sans Mono, under a name that no system has.
    const utf16 = (text) => Buffer.from(text, "utf16le").swap16().toString("latin1");
    const mono = Buffer.from(subsetFont(Deno.readFileSync(ownFontPath("mono")), 0, [0x69, 0x57]));
    const font = Buffer.from(mono.toString("latin1").replaceAll(utf16("DejaVu"), utf16("Ownest")), "latin1");
    const digits = [...font.toString("base64").replaceAll("=", "")].map((digit) =>
      String.fromCharCode(33 + "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/".indexOf(digit))
    );
    const events = [[0, 1, "iiiiWiiii"], [1, 2, "iiiiWiiii"]];
    const more = `\n[Fonts]\nfontname: own_0.ttf\n${digits.join("").replace(/.{80}/g, "$&\n")}\n`;
    using place = await withClip(2, {
      "peer.ass": assScript("DejaVu Sans Mono", events),
      "named.ass": assScript("Ownest Sans Mono", events),
      "clip.ass": assScript("Ownest Sans Mono", events, { more }),
      "own.ttf": font,
      "cut.ttf": font.subarray(0, 900),
    });
    const attach = ["cut.ttf", "own.ttf"].flatMap((name) => ["-attach", place.file(name)]);
    const inside = await place.mux("inside.mkv", "named.ass", attach, "-metadata:s:t mimetype=font/ttf");
    const [peer] = await peerAss(place.file("peer.ass"), 1);
    for (const [file, expected] of [[place.clip, []], [inside, ["The font cut.ttf is skipped: it is cut short."]]]) {
      await using run = await watching(file, { subtitles: "1" });
      // Below the message that a warning brings up.
      const low = (rgb) => rgb.subarray(rgb.length / 2);
      for (const at of [0.5, 1.5]) assert.ok(difference(low(await run.picture(at)), low(peer)) < 0.04, file);
      assert.deepEqual(warnings(run), expected);
    }
  },
);

testWith(
  ["ffmpeg", "mkvtoolnix"],
  "PGS and DVD pictures are as FFmpeg decodes them, in files and in media, also after a seek",
  async () => {
    using place = await withClip(40, {
      "bars.sup": supFile([[0, 20, 20], [1], [2, 220, 300], [25], [30, 400, 10], [31]]),
    });
    const pgs = await place.mux("pgs.mkv", "bars.sup");
    const dvd = await place.mux("dvd.mkv", "bars.sup", "-c:s dvdsub -s 640x360");
    await mustRun(["mkvextract", dvd, "tracks", `1:${place.file("bars.idx")}`]);
    const peer = async (file) =>
      (await ffmpeg("-i", [file], "-filter_complex", [
        "color=black:s=640x360:r=1,format=rgb24[b];[b][0:s]overlay=format=rgb",
      ], "-ss 20 -frames 1 -f rawvideo -pix_fmt rgb24 -")).bytes;
    const [blu, disc] = [await peer(pgs), await peer(dvd)];
    assert.deepEqual([inkBox(blu).left, inkBox(blu).top, inkBox(blu).width], [220, 300, 200]);
    for (
      const [file, subtitleFile, expected] of [
        [pgs, undefined, blu],
        [await place.mux("pgs.m2ts", "bars.sup", "-muxdelay 0"), undefined, blu],
        [place.clip, place.file("bars.sup"), blu],
        [dvd, undefined, disc],
        [place.clip, place.file("bars.idx"), disc],
      ]
    ) {
      await using run = await watching(file, { subtitles: "1", subtitleFile, playback: { bufferSeconds: 0.5 } });
      const name = subtitleFile ?? file;
      assert.ok(difference(await run.picture(20), expected) < 0.02, name);
      // The packet that clears it is passed over.
      assert.equal(inkBox(await run.picture(28)), undefined, name);
      run.tracks.size = 1.5;
      assert.deepEqual([inkBox(await run.picture(24)).width, inkBox(await run.picture()).bottom], [300, 340], name);
      assert.deepEqual(warnings(run), [], name);
    }
  },
);

testWith(
  ["ffmpeg"],
  "pictures that are too large or damaged are skipped with one warning, and the video plays on",
  async () => {
    const shows = [[0, 0, 0], [1, 0, 0], [2, 0, 0]];
    using place = await withClip(3, {
      "large.sup": supFile(shows, { width: 4097 }),
      "short.sup": supFile(shows, { height: 50 }),
      "junk.sup": "PGno",
      "lone.idx": "id: en, index: 0\ntimestamp: 00:00:01:000, filepos: 0\n",
    });
    for (
      const [name, cause] of [
        ["large.sup", /4097x40 is over the limit of 4096/],
        ["short.sup", /cut short/],
        ["junk.sup", /skipped: there are no subtitles/],
        ["lone.idx", /skipped: .*lone\.sub/],
      ]
    ) {
      await using run = await watching(place.clip, { subtitleFile: place.file(name), end: false });
      await run.player.play();
      assert.equal((await run.result).report.outcome, "ended");
      assert.equal(warnings(run).length, 1, name);
      assert.match(warnings(run)[0], cause);
    }
  },
);

/** H.264 at 10 frames a second, with a pair of caption bytes in each frame from the given ones on. */
async function captioned(path, seconds, pairsByFrame) {
  const { bytes } = await ffmpeg(black(seconds, 10), H264, "-x264-params slices=1:sliced-threads=0 -f h264 -");
  const odd = (byte) => byte.toString(2).replaceAll("0", "").length % 2 ? byte : byte | 0x80;
  const queue = [];
  let frame = 0;
  // deno-lint-ignore no-control-regex -- the start code of a slice.
  const text = Buffer.from(bytes).toString("latin1").replace(/\0?\0\0\x01[\x41\x65]/g, (slice) => {
    queue.push(...pairsByFrame[frame++] ?? []);
    const data = [
      0xb5,
      0,
      0x31,
      ...Buffer.from("GA94"),
      3,
      0x41,
      0xff,
      0xfc,
      ...(queue.shift() ?? [0, 0]).map(odd),
      0xff,
    ];
    return Buffer.from([0, 0, 0, 1, 6, 4, data.length, ...data, 0x80]).toString("latin1") + slice;
  });
  Deno.writeFileSync(path, Buffer.from(text, "latin1"));
}

testWith(
  ["ffmpeg"],
  "CEA-608 captions show from H.264 with B-frames and from MPEG-2, by channel, also after a seek",
  async () => {
    using folder = tempFolder();
    const letters = (text) => text.match(/../g).map((pair) => [...Buffer.from(pair)]);
    const [LOAD, SHOW, ERASE, ROLL, RETURN, ROW_15] = [0x20, 0x2f, 0x2c, 0x25, 0x2d, 0x70].map((code) => [0x14, code]);
    const second = ([first, other]) => [first | 8, other];
    await captioned(folder.file("a.h264"), 24, {
      0: [LOAD, ROW_15, ...letters("Hello, world")],
      10: [SHOW],
      11: [second(LOAD), second(ROW_15), ...letters("Hola"), second(SHOW)],
      200: [ERASE],
      205: [ROLL, ROW_15, ...letters("Up"), RETURN, ...letters("On")],
      230: [ERASE],
    });
    for (const [name, codec] of [["a.mp4", "libx264"], ["a.ts", "mpeg2video"]]) {
      const input = folder.file(name);
      await ffmpeg("-r 10 -i", [folder.file("a.h264")], `-c:v ${codec} -a53cc 1 -bf 2 -g 10`, [input]);
      {
        await using run = await runPlayer([{ name, input }], { subtitles: "1" });
        await run.result;
        assert.deepEqual(said(run), [[1, "Hello, world"], [20, ""], [20.7, "Up"], [20.8, "Up"], [20.9, "Up\nOn"], [
          23,
          "",
        ]]);
        assert.deepEqual(warnings(run), []);
      }
      await using run = await watching(input, { subtitles: "cc1", playback: { bufferSeconds: 2 } });
      await until(() => run.tracks.sources.length === 2, "both channels");
      await run.picture(22);
      assert.ok(inkBox(await run.picture(12)).top > 290);
      assert.equal(said(run).at(-1)[1], "Hello, world");
      await run.tracks.selectSubtitles("CC2");
      await run.picture();
      assert.equal(said(run).at(-1)[1], "Hola");
    }
  },
);

testWith(
  ["ffmpeg"],
  "a cue that began long before a seek's target or the start shows, under a later one too",
  async () => {
    const srt = "1\n00:00:10,000 --> 00:01:30,000\nLong\n\n2\n00:00:20,000 --> 00:00:21,000\nOver\n\n" +
      "3\n00:01:10,000 --> 00:01:25,000\nLater\n";
    using place = await withClip(100, { "a.srt": srt });
    for (const [name, flags] of [["a.mkv", ""], ["a.mp4", "-c:s mov_text"]]) {
      const input = await place.mux(name, "a.srt", flags);
      {
        await using run = await watching(input, { subtitles: "1", playback: { bufferSeconds: 1 } });
        await run.picture(80);
        assert.equal(said(run).at(-1)[1], "Long\nLater");
      }
      await using run = await runPlayer([{ name, input }], { subtitles: "1", playback: { startSeconds: 80 } });
      await run.result;
      assert.equal(said(run).findLast(([at]) => at === 80)[1], "Long\nLater");
    }
  },
);

testWith(["ffmpeg"], "ruby stands over its base, and keys change the size and the delay", async () => {
  const cue = (from, text) => `00:0${from}.000 --> 00:0${from + 1}.000\n${text}\n\n`;
  using place = await withClip(4, {
    "clip.vtt": `WEBVTT\n\n${cue(1, "<ruby>MM<rp>(</rp><rt>ii</rt><rp>)</rp></ruby>WWWWWW")}${cue(2, "MMWWWWWW")}`,
  });
  await using run = await watching(place.clip);
  const [ruby, plain] = [await run.picture(1.5), await run.picture(2.5)];
  assert.deepEqual(said(run).map(([, text]) => text), ["MMWWWWWW", "MMWWWWWW"]);
  const { left, top, width } = inkBox(plain);
  const above = inkBox(ruby.subarray(0, 3 * 640 * top));
  assert.deepEqual(ruby.subarray(3 * 640 * top), plain.subarray(3 * 640 * top));
  assert.ok(above.left > left && above.right < left + width / 4 && above.height < 10);

  run.display.press("+", "+", "x", "x", "x", "z");
  assert.deepEqual([run.of("subtitlestyle").at(-1).size, run.of("subtitlestyle").at(-1).delaySeconds], [1.5, 0.2]);
  await run.picture(3.1);
  assert.equal(said(run).at(-1)[1], "MMWWWWWW");
  await run.picture(1.1);
  assert.equal(said(run).at(-1)[1], "");
});

testWith(
  ["ffmpeg"],
  "an input method's text shows while it is composed, and its keys leave the form alone",
  async () => {
    using place = await withClip(1);
    const display = new MemoryDisplay();
    display.setTypingArea = (area) => display.area = area;
    await using run = await runPlayer([{ name: "A", input: place.clip }], { display, paused: true });
    const screen = formScreen("name", [input("name", "Name"), button("ok", "OK")]);
    const asked = run.player.ask({ screen });
    await run.next("screen");
    display.emit({ type: "text", text: "a" });
    display.emit({ type: "compose", text: "にほん" });
    assert.match(display.text, /aにほん/);
    display.press("Backspace", "Escape", "Enter");
    assert.equal(screen.field("name").text, "a");
    display.emit({ type: "text", text: "日本" });
    assert.doesNotMatch(display.text, /にほん/);
    assert.ok(display.area.width > 0);
    display.press("Enter");
    assert.deepEqual([await asked, screen.field("name").text], ["ok", "a日本"]);
  },
);
