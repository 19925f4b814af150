import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readChapters } from "../../../engine/demux/containers/chapters.ts";
import { toSource } from "../../../engine/source/to-source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { CORPUS, mustRun, tempFolder } from "../../support/run.ts";
import { testWithCorpus } from "../../support/shared.ts";
import { testWith } from "../../support/system.ts";
import { runs } from "../../support/fuzz.ts";

const CHAPTERS = [["Début", 0, 1200], ["第二章", 1200, 2250], ["x".repeat(200), 2250, 4000]];
const METADATA = ";FFMETADATA1\n" +
  CHAPTERS.map(([title, start, end]) => `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${end}\ntitle=${title}\n`)
    .join("");
const COMMENTS = CHAPTERS.flatMap(([title, start], i) => [
  ["-metadata", `CHAPTER00${i}=00:00:0${(start / 1000).toFixed(3)}`],
  ["-metadata", `chapter00${i}name=${title}`],
]).flat();
const FILES = {
  "both.mp4": [],
  "track.mov": ["-movflags", "disable_chpl"],
  "a.mkv": ["-c:a", "flac"],
  "v3.mp3": ["-id3v2_version", "3"],
  "v4.mp3": [],
  "a.ogg": COMMENTS,
  "a.opus": COMMENTS,
  "a.flac": COMMENTS,
};

const chaptersOf = (bytes, seconds = 4) => readChapters(toSource(bytes), realWork(), seconds);

async function assertLikeFfprobe(path) {
  const { stdout } = await mustRun(["ffprobe", "-v", "error", "-of", "json", "-show_chapters", "-show_format", path]);
  const { chapters, format } = JSON.parse(stdout);
  const ours = await chaptersOf(Deno.readFileSync(path), Number(format.duration));
  assert.ok(chapters.length > 0, path);
  assert.deepEqual(ours.map(({ title }) => title), chapters.map(({ tags }) => tags.title), path);
  chapters.forEach(({ start_time, end_time }, i) => {
    assert.ok(Math.abs(ours[i].startSeconds - start_time) + Math.abs(ours[i].endSeconds - end_time) < 0.03, path);
  });
}

testWith(["ffmpeg"], "chapters are those that ffprobe sees, and damage gives what is left", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.file("meta.txt"), METADATA);
  const outputs = Object.entries(FILES).flatMap(([name, options]) => [...options, folder.file(name)]);
  await mustRun(["ffmpeg", "-f", "lavfi", "-i", "anullsrc=mono:8000:d=4", "-i", folder.file("meta.txt"), ...outputs]);
  // FFmpeg writes a long ID3v2.4 chapter with a size that it cannot read back itself.
  for (const name of Object.keys(FILES)) if (name !== "v4.mp3") await assertLikeFfprobe(folder.file(name));
  const [v3, v4] = ["v3.mp3", "v4.mp3"].map((name) => Deno.readFileSync(folder.file(name)));
  assert.deepEqual(await chaptersOf(v4), await chaptersOf(v3));

  const files = Object.keys(FILES).map((name) => Deno.readFileSync(folder.file(name)));
  const neroOnly = files[0].slice();
  neroOnly[Buffer.from(neroOnly).indexOf("tref")] = 0;
  assert.deepEqual(await chaptersOf(neroOnly), await chaptersOf(files[0]));

  const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), { maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), changes, fc.nat(300), async (file, changes, cut) => {
      const bytes = file.slice(0, file.length - cut);
      for (const [offset, byte] of changes) bytes[offset % bytes.length] = byte;
      for (const { startSeconds, endSeconds } of await chaptersOf(bytes)) {
        assert.ok(startSeconds >= 0 && endSeconds >= startSeconds && endSeconds < Infinity);
      }
    }),
    runs(400),
  );
});

Deno.test("a file of endless tiny boxes is given up after a bounded number of reads", async () => {
  let reads = 0;
  const box = [0, 0, 0, 8, ...new TextEncoder().encode("free")];
  const read = (offset, length) => (reads++, Uint8Array.from({ length }, (_, i) => box[(offset + i) % 8]));
  assert.deepEqual(await readChapters({ read }, realWork(), 1), []);
  assert.ok(reads < 50);
});

testWithCorpus(["ffmpeg"], "the corpus file with chapters reads as in ffprobe", async () => {
  await assertLikeFfprobe(`${CORPUS}/media/mp4-sample_with_chapters.mp4`);
});
