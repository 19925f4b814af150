import assert from "node:assert/strict";
import { probe, Reel } from "../../mod.ts";
import { unplayableTitles } from "../../publish/browser-media.ts";
import { webCarrierBytes } from "../../publish/carrier/web/size.ts";
import { ffmpegClip, identity, packed, played, readFrom } from "../support/reels.ts";
import { mustRun, tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";

const H264 = "-c:v libx264 -preset veryfast -bf 3 -pix_fmt yuv420p";
const ffmpeg = async (...args) => (await mustRun(["ffmpeg", "-v", "error", "-y", ...args])).stdout;

/** Packs files for the web, and writes each title's media back to a file. */
async function converted(folder, files, options) {
  const result = await packed(folder, { access: "open", titles: files.map((file) => ({ file })) }, {
    for: "web",
    ...options,
  });
  await using reel = await Reel.open(result.data);
  assert.deepEqual(await unplayableTitles(reel), []);
  const paths = [];
  for (const { number, fileName } of reel.titles) {
    paths.push(folder.file(`out-${number}-${fileName}`));
    Deno.writeFileSync(paths.at(-1), await readFrom(reel.source(number)));
  }
  return { ...result, paths };
}

/** What FFmpeg decodes from a stream: each frame's time from the file's start in milliseconds, and its hash. */
async function decoded(file, stream) {
  const text = await ffmpeg(
    "-i",
    file,
    "-map",
    `0:${stream}`,
    "-fps_mode",
    "passthrough",
    "-enc_time_base",
    "1/1000",
    "-f",
    "framemd5",
    "-",
  );
  return text.split("\n").filter((line) => /^\d/.test(line)).map((line) => line.split(/,\s*/))
    .map(([, , ms, , , md5]) => ({ ms: Number(ms), md5 }));
}

testWith(["ffmpeg"], "only what browsers may not play is converted, and sound streams are copied", async () => {
  using folder = tempFolder();
  const recipes = {
    "fine.mp4": [`${H264} -c:a aac`, []],
    "fine.mkv": [`${H264} -c:a aac`, []],
    "audio.mkv": [`${H264} -c:a ac3 -ar 48000`, ["its audio is ac3"]],
    "video.mp4": ["-c:v mpeg4 -c:a aac", ["its video is mpeg4"]],
    "wrapper.ts": [`${H264} -c:a aac`, ["its container is mpegts"]],
    "deep.mov": ["-c:v libx264 -preset ultrafast -pix_fmt yuv444p -c:a aac", ["its video is h264 in yuv444p"]],
    "old.avi": [`${H264} -c:a mp3`, ["its audio is mp3", "its container is avi"]],
    "talk.wav": ["-vn", ["its audio is pcm_s16le", "its container is wav"]],
  };
  const files = await Promise.all(
    Object.entries(recipes).map(([name, [options]]) => ffmpegClip(folder.file(name), 3, options)),
  );
  await using before = await Reel.open((await packed(folder, { titles: files.map((file) => ({ file })) })).data);
  await before.unlock(identity.ownerKey);
  const named = (await unplayableTitles(before)).map(({ title, problems }) => [title.fileName, problems]);
  assert.deepEqual(named, Object.entries(recipes).slice(2).map(([name, [, problems]]) => [name, problems]));

  const { titles, paths, notices } = await converted(folder, files);
  assert.equal(titles.map(({ source }) => source[0]).join(""), "uueereee");
  assert.match(
    notices[0],
    /^Converted audio.mkv for browsers, as its audio is ac3: copied its video, made its audio AAC/,
  );
  assert.deepEqual(Deno.readFileSync(paths[1]), Deno.readFileSync(files[1]));
  for (const [index, stream] of [[2, "v"], [3, "a"], [4, "v"], [4, "a"]]) {
    const [from, to] = await Promise.all([files, paths].map((all) => decoded(all[index], stream)));
    assert.deepEqual(to.map(({ md5 }) => md5).slice(0, -1), from.map(({ md5 }) => md5).slice(0, -1), files[index]);
  }
  // Every frame shows when it did, and the audio starts with it.
  for (const index of [2, 3, 4, 5, 6]) {
    const [from, to] = [await played(files[index]), await played(paths[index])];
    assert.equal(to.frames.length, from.frames.length, files[index]);
    to.frames.forEach(({ seconds }, at) =>
      assert(Math.abs(seconds - from.frames[at].seconds) < 0.002, `${files[index]} ${seconds}`)
    );
    assert(Math.abs(titles[index].durationSeconds - before.titles[index].durationSeconds) < 0.15, files[index]);
  }
});

testWith(["ffmpeg"], "converting keeps every audio track and the chapters, and attaches the subtitles", async () => {
  using folder = tempFolder();
  const clip = await ffmpegClip(folder.file("clip.mp4"), 3, "-c:v mpeg4 -c:a aac");
  Deno.writeTextFileSync(folder.file("s.srt"), "1\n00:00:01,000 --> 00:00:02,500\nGuten Tag,\nZoë\n");
  const chapter = (start, title) => `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${start + 1500}\ntitle=${title}\n`;
  Deno.writeTextFileSync(
    folder.file("c.txt"),
    `;FFMETADATA1\n${chapter(0, "Mehl")}${chapter(1500, "Kneten für alle")}`,
  );
  const options = "-map_chapters 2 -map 0:v -map 0:a -map 0:a -map 1 -map 1 -c copy -c:a:1 flac -c:s:1 ass " +
    "-metadata:s:a:0 language=eng -metadata:s:a:1 language=ger -metadata:s:s:0 language=ger -disposition:a:0 0 -disposition:a:1 default";
  const file = folder.file("all.mkv");
  await ffmpeg("-i", clip, "-i", folder.file("s.srt"), "-i", folder.file("c.txt"), ...options.split(" "), file);

  const { data, paths: [path] } = await converted(folder, [file]);
  const { streams } = await probe(path);
  const tracks = streams.filter(({ type }) => type === "audio").map((one) => [one.codec, one.language, one.default]);
  assert.deepEqual(tracks, [["aac", "eng", false], ["aac", "ger", true]]);
  assert.match(
    await ffmpeg("-i", path, "-f", "ffmetadata", "-"),
    /title=Mehl\n.*START=15\d+\n.*title=Kneten für alle/s,
  );
  await using reel = await Reel.open(data);
  assert.equal(reel.titles[0].subtitles[0].language, "ger");
  assert.equal(reel.titles[0].subtitles.length, 2);
  for (const { attachment } of reel.titles[0].subtitles) {
    const copy = folder.file(`copy.${attachment.split(".").at(-1)}`);
    Deno.writeFileSync(copy, await reel.attachment(attachment));
    assert.match(await ffmpeg("-i", copy, "-f", "srt", "-"), /00:00:01,0\d\d --> 00:00:02,5\d\d\nGuten Tag,\r?\nZoë/);
  }
});

testWith(["ffmpeg"], "for the web, the size to fit is the carrier's", async () => {
  using folder = tempFolder();
  const large = await ffmpegClip(folder.file("large.mp4"), 6, "-c:v mpeg4 -q:v 1 -c:a aac", { size: "160x120" });
  const small = await ffmpegClip(folder.file("small.avi"), 2, "-c:v mpeg4 -q:v 31 -an");
  const fitBytes = webCarrierBytes(120_000);
  assert(Deno.statSync(large).size > 200_000);
  const { bytes, titles } = await converted(folder, [large, small], { fitBytes, makePosters: true });
  assert(bytes <= 120_000 && bytes > 90_000, `${bytes}`);
  assert(titles.every(({ poster }) => poster));
  await assert.rejects(converted(folder, [small], { fitBytes: 500_000 }), { code: "does-not-fit", message: /player/ });
});
