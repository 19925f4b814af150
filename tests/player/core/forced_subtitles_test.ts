import assert from "node:assert/strict";
import { unaskedSubtitles } from "../../../player/core/subtitles/choose.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { mustRun, tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { MemoryDisplay, runPlayer } from "../support.ts";

const PACKAGES = ["ffmpeg", "mkvtoolnix"];

/** Opens a file, paused, and gives the run with its tracks. */
async function opened(input, options) {
  const run = await runPlayer([{ input, name: "a" }], { display: new MemoryDisplay(), paused: true, ...options });
  return { ...run, tracks: await run.player.features.tracks() };
}

testWith(PACKAGES, "forced subtitles show unasked, follow the sound's language, and yield to a choice", async () => {
  using folder = tempFolder();
  await ffmpeg(picture(1), tone(1), tone(1), "-map 0 -map 1 -map 2 -c:v mpeg4", [folder.file("a.mp4")]);
  const subtitles = [["de", 1], ["en", 1], ["en", 0]].flatMap(([language, forced], index) => {
    Deno.writeTextFileSync(folder.file(`${index}.srt`), `1\n00:00:00,000 --> 00:00:01,000\n${language} ${forced}\n`);
    return `--language 0:${language} --default-track-flag 0:0 --forced-display-flag 0:${forced} ${index}.srt`.split(
      " ",
    );
  });
  const film = "mkvmerge -o a.mkv --language 1:en --language 2:de a.mp4".split(" ");
  await mustRun([...film, ...subtitles], { cwd: folder.path });
  await using run = await opened(folder.file("a.mkv"));
  await run.next("cuechange", { text: "en 1" });
  await run.tracks.selectSound("de");
  await run.next("cuechange", { text: "de 1" });
  await run.tracks.selectSubtitles("en");
  await run.next("cuechange", { text: "en 0" });
  await run.tracks.selectSubtitles("off");
  await run.tracks.selectSound("en");
  assert.equal(run.tracks.source, undefined);
});

Deno.test("whole subtitles flagged default come before forced ones, and another dub's never show", () => {
  const [whole, german, untagged] = [{ preferred: true }, { forced: true, language: "ger" }, { forced: true }];
  assert.equal(unaskedSubtitles([german, whole], "en", "de"), whole);
  assert.equal(unaskedSubtitles([german], "de", "en"), undefined);
  assert.equal(unaskedSubtitles([german, untagged], "de", "en"), untagged);
  assert.equal(unaskedSubtitles([german], "en", undefined), german);
});

testWith(PACKAGES, "WebVTT in Matroska and in WebM keeps its text and its settings", async () => {
  using folder = tempFolder();
  const cue = "name\n00:00.000 --> 00:01.000 line:0 align:left\n<i>Top</i> &amp; left\n";
  Deno.writeTextFileSync(folder.file("a.vtt"), `WEBVTT\n\nNOTE line:90%\n\n${cue}`);
  await ffmpeg(picture(1), "-i", [folder.file("a.vtt")], "-c:v libvpx -c:s copy", [folder.file("a.webm")]);
  await mustRun("mkvmerge -o a.mkv -S a.webm a.vtt".split(" "), { cwd: folder.path });
  for (const name of ["a.webm", "a.mkv"]) {
    await using run = await opened(folder.file(name), { subtitles: "1" });
    await run.next("cuechange", { text: "Top & left" });
    assert.equal(run.tracks.showing[0].align, 7, name);
  }
});
