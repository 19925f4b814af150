import assert from "node:assert/strict";
import * as fc from "fast-check";
import { filesOfFolder, filesOfList, MAX_LISTED_FILES, parseM3u } from "../../../cli/play/lists.ts";
import { NullAudio } from "../../../mod.ts";
import { RealClock } from "../../../engine/sync/real-clock.ts";
import { near } from "../../support/display.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { bioscope, tempFolder, until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { MemoryDisplay, runPlayer } from "../support.ts";

const HEADLESS = ["--renderer", "null", "--audio", "null", "--clock", "virtual"];
const TAGS = ["title=Für Elise", "artist=Some Artist", "album=An Album"].flatMap((tag) => ["-metadata", tag]);

/** One tone, cut into tracks in mid-wave. */
async function album(folder, names, samples) {
  await Promise.all(names.map((name, index) =>
    ffmpeg(`-f lavfi -i sine=440:sample_rate=48000 -ac 2 -af`, [
      `atrim=start_sample=${index * samples}:end_sample=${(index + 1) * samples},asetpts=PTS-STARTPTS`,
      "-t",
      "5",
      folder.file(name),
    ])
  ));
}

testWith(["ffmpeg"], "sound alone shows its title, artist and cover: embedded, or else from its folder", async () => {
  using folder = tempFolder();
  await ffmpeg("-f lavfi -i color=red:size=32x32 -frames:v 1", [folder.file("art.png")]);
  await ffmpeg("-f lavfi -i color=blue:size=32x32 -frames:v 1", [folder.file("Folder.JPG")]);
  const tone = "-f lavfi -i sine=duration=1";
  await ffmpeg(tone, ["-i", folder.file("art.png")], "-map 0 -map 1 -c:v copy", [...TAGS, folder.file("a.mp3")]);
  await ffmpeg(tone, [...TAGS, folder.file("b.ogg")]);
  for (const [name, color] of [["a.mp3", [255, 0, 0]], ["b.ogg", [0, 0, 255]]]) {
    const entries = [{ name, input: folder.file(name) }];
    const [terminal, window] = [new MemoryDisplay(), new MemoryDisplay({ characters: false })];
    await using _one = await runPlayer(entries, { display: terminal, paused: true });
    await until(() => terminal.text.includes("Für Elise Some Artist An Album"), "the tags");
    await using _other = await runPlayer(entries, { display: window, paused: true });
    const centreOf = (
      { width, height, data },
    ) => [...data.subarray(4 * ((height >> 1) * width + (width >> 1))).subarray(0, 3)];
    await until(() => window.layers.values().some(({ image }) => near(centreOf(image), color, 8)), "the cover");
  }
});

testWith(["ffmpeg"], "an album's samples follow one another exactly, from a folder and from a list", async () => {
  using folder = tempFolder();
  Deno.mkdirSync(folder.file("album"));
  await album(folder, ["album/2 b.flac", "album/10 c.flac", "album/11 d.mp3"], 20_011);
  Deno.writeTextFileSync(folder.file("album/notes.txt"), "Not media");
  const list =
    "#EXTM3U\r\n#EXTINF:1,One\r\nalbum\\2 b.flac\r\ngone.mp3\r\n#EXTINF:1,Two, live\r\nALBUM/10%20c.flac\r\nalbum/11 d.mp3";
  Deno.writeTextFileSync(folder.file("list.m3u8"), `\ufeff${list}`);
  for (const [input, second] of [["album", "10 c.flac"], ["list.m3u8", "Two, live"]]) {
    const args = ["play", input, ...HEADLESS, "--audio-file", "out.wav", "--force", "--events", "-"];
    const { code, stdout, stderr } = await bioscope(args, { cwd: folder.path });
    assert.equal(code, 0, stderr);
    assert.equal(/Skipped list.m3u8, line 4: "gone.mp3" does not exist/.test(stderr), input !== "album");
    assert.ok(stdout.includes(`"track":2,"name":"${second}"`), stdout);
    const wav = Deno.readFileSync(folder.file("out.wav"));
    const left = new Int16Array(wav.slice(-3 * 20_011 * 4).buffer).filter((_, index) => index % 2 === 0);
    assert.ok(wav.length - left.length * 4 < 100, `${wav.length} bytes`);
    const peak = Math.max(...left.subarray(0, 200));
    const errors = left.map((value, index) => Math.abs(value - peak * Math.sin(2 * Math.PI * 440 * index / 48000)));
    assert.ok(Math.max(...errors.subarray(0, 2 * 20_011)) <= 3 && Math.max(...errors) < peak / 3);
  }
});

testWith(["ffmpeg"], "on the real clock, the next title's sound is queued behind the last one's", async () => {
  using folder = tempFolder();
  const names = ["1.flac", "2.flac", "3.flac"];
  await album(folder, names, 60_011);
  const calls = [];
  const audio = new class extends NullAudio {
    samples = 0;
    write(samples) {
      this.samples += samples.length / 2;
      super.write(samples);
    }
    flush() {
      calls.push(this.samples);
      super.flush();
    }
    setPlaying(playing) {
      if (!playing) calls.push(this.samples);
      super.setPlaying(playing);
    }
  }();
  const entries = names.map((name) => ({ name, input: folder.file(name) }));
  await using run = await runPlayer(entries, { playback: { audio, clock: new RealClock() } });
  const { report } = await run.result;
  assert.deepEqual(
    [...new Set(calls)],
    [0, 3 * 60_011],
    "the output is stopped or emptied only at the start and the end",
  );
  assert.equal(Math.round(report.audio.seconds * 10), Math.round(3 * 60_011 / 4800));
});

Deno.test("a list names only files on this computer, and a manifest is left to the engine", async () => {
  using folder = tempFolder();
  const filesOf = (
    text,
  ) => (Deno.writeTextFileSync(folder.file("a.m3u"), text), filesOfList(folder.file("a.m3u"), () => {}));
  for (
    const [text, cause] of [
      ["", /nothing to play\./],
      ["http://127.0.0.1:9/a.mp3", /line 1: a list may name only files on this computer/],
      ["#EXTM3U\n\na.m3u", /line 3: a list may not name another list/],
      [".", /is not a file/],
      ["a\n".repeat(MAX_LISTED_FILES + 1), /more files than the limit/],
    ]
  ) await assert.rejects(filesOf(text), cause);
  assert.deepEqual(await filesOf("#EXTM3U\n#EXT-X-TARGETDURATION:2\na.ts"), [{ path: folder.file("a.m3u") }]);
  assert.throws(() => filesOfFolder(folder.path), /holds no media files/);
});

Deno.test("a list's entries come back in order, with their names, among any comments", () => {
  const line = fc.stringMatching(/^[a-zé][\w ,é]{0,12}[a-z]$/);
  const entry = fc.record({ location: line, name: fc.option(line, { nil: undefined }), comment: line });
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      const text = entries.map(({ location, name, comment }) =>
        `${name ? `#EXTINF:-1 group="a,b",${name}` : ""}\n# ${comment}\n ${location} `
      ).join("\n");
      assert.deepEqual(
        parseM3u(text),
        entries.map(({ location, name }, index) => ({ line: 3 * index + 3, location, name })),
      );
    }),
    runs(100),
  );
});
