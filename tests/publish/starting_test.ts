import assert from "node:assert/strict";
import { basename, dirname } from "node:path";
import * as fc from "fast-check";
import { Reel } from "../../mod.ts";
import { parseJsonc } from "../../platform/files/jsonc.ts";
import { CompanionFinder } from "../../publish/companions.ts";
import { readProject, unpack } from "../../publish/mod.ts";
import { projectSchema } from "../../publish/project/schema.ts";
import { starterProject } from "../../publish/project/starter.ts";
import { checked } from "../../server/checked.ts";
import { termsShape } from "../../server/licence/terms.ts";
import { mutationsOf, runs } from "../support/fuzz.ts";
import { fixture, identity, packed } from "../support/reels.ts";
import { bioscope, mustRun, tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";

/** Makes files in a folder: the small clip under a name that ends in .mp4, and otherwise an empty one. */
function fill(folder, names) {
  for (const name of names) {
    Deno.mkdirSync(dirname(folder.file(name)), { recursive: true });
    Deno.writeFileSync(
      folder.file(name),
      name.endsWith(".mp4") ? Deno.readFileSync(fixture("clip.mp4")) : new Uint8Array(),
    );
  }
}

async function projectIn(folder, text) {
  Deno.writeTextFileSync(folder.file("p.jsonc"), typeof text === "string" ? text : JSON.stringify(text));
  const notices = [];
  return { ...await readProject(folder.file("p.jsonc"), { onNotice: (one) => notices.push(one) }), notices };
}

Deno.test("subtitles and posters go to the video that they are named after", () => {
  using folder = tempFolder();
  const own = {
    "Lesson 1.srt": undefined,
    "lesson 1.DE.SRT": "DE",
    "Lesson 1.en.forced.srt": "en",
    "Lesson 1.mp4.fr.vtt": "fr",
    "Lesson 1_pt-BR.ass": "pt-BR",
    "Lesson 1 - Español.srt": "es",
    "Lesson 1.Italian.srt": "it",
    "Subs/Lesson 1.ja.srt": "ja",
  };
  const others = [
    "Lesson 10.srt",
    "Lesson 1.2.srt",
    "Lesson 1-old.srt",
    "Lesson 1.nl.mp4",
    "Lesson 1.nl.srt",
    "Lesson 12.png",
  ];
  fill(folder, ["Lesson 1.mp4", "Lesson 1-poster.JPG", ...Object.keys(own), ...others]);
  const { poster, subtitles } = new CompanionFinder().beside(folder.file("Lesson 1.mp4"));
  assert.equal(basename(poster), "Lesson 1-poster.JPG");
  assert.deepEqual(
    Object.fromEntries(subtitles.map(({ file, language }) => [file.slice(folder.path.length + 1), language])),
    own,
  );
});

Deno.test("a project's titles take what lies beside them, unless it names their own", async () => {
  using folder = tempFolder();
  fill(folder, ["a.mp4", "a.png", "a.de.srt", "a.fr.srt"]);
  const file = "a.mp4";
  const { titles, notices } = await projectIn(folder, {
    titles: [file, { file }, { file, subtitles: "a.de.srt" }, { file, subtitles: [], poster: false }],
  });
  assert.deepEqual(titles.map(({ subtitles }) => subtitles.length), [2, 2, 1, 0]);
  assert.deepEqual(titles.map(({ poster }) => poster && basename(poster)), ["a.png", "a.png", "a.png", undefined]);
  assert.match(notices[0], /^Took the poster a.png and the subtitles a.de.srt, a.fr.srt from beside .*a.mp4\.$/);
  assert.match(notices.at(-1), /^Left out .*a.fr.srt: the project lists other subtitles/);
});

Deno.test("init writes a project that packs, whatever the files are called, and overwrites none", async () => {
  using folder = tempFolder();
  const odd = 'a "b"\n*/ \\ \u2028$(x).mp4'.replace("/", "");
  fill(folder, [
    "10 Crust.mp4",
    "2 Dough.mp4",
    "2 Dough.de.srt",
    "more/2 Dough.mp4",
    "3.mp4",
    odd,
    "script.ts",
    "notes.txt",
  ]);
  const made = await bioscope(["init", "--access", "code"], { cwd: folder.path });
  assert.match(made.stdout, /^Wrote project.jsonc: 5 titles, 0 posters, 1 subtitle file/);
  assert.match(made.stderr, /Left out notes.txt.*\nLeft out script.ts/);
  const text = Deno.readTextFileSync(folder.file("project.jsonc"));
  const { titles, codes } = await packed(folder, await readProject(folder.file("project.jsonc")));
  assert.deepEqual(titles.map(({ id }) => id), ["dough", "title-3", "crust", "a-b-x", "dough-2"]);
  assert.deepEqual([titles[0].subtitles[0].language, titles[3].fileName, codes[0].codes.length], ["de", odd, 100]);

  const again = await bioscope(["init", folder.path]);
  assert.deepEqual([again.code, /already exists/.test(again.stderr)], [1, true]);
  assert.equal(Deno.readTextFileSync(folder.file("project.jsonc")), text);
  // Every setting that is offered in a comment is a sound one.
  const offered = await projectIn(folder, text.replace(/^ {2}\/\/ ("\w+":)/gm, "$1"));
  assert.deepEqual([offered.previewSeconds, offered.server], [60, "https://licences.example.com"]);
  Deno.mkdirSync(folder.file("empty"));
  await assert.rejects(starterProject(folder.file("empty"), {}, () => {}), { code: "no-media" });
});

testWith(["ffmpeg"], "an automatic poster shows something, and nothing that is not free", async () => {
  using folder = tempFolder();
  // Black for 3 s, then grey stripes until 5 s, then red stripes.
  const stripes = "mod(floor(X/16),2)*255*gte(T,3)";
  const picture =
    `color=size=128x72:rate=10:duration=12,format=gbrp,geq=r='${stripes}':g='${stripes}*lt(T,5)':b='${stripes}*lt(T,5)'`;
  const file = folder.file("a.mp4");
  await mustRun([
    "ffmpeg",
    "-v",
    "error",
    "-f",
    "lavfi",
    "-i",
    picture,
    "-pix_fmt",
    "yuv420p",
    "-preset",
    "ultrafast",
    file,
  ]);
  const titles = [
    { file, access: "code", previewSeconds: 4.5 },
    { file, access: "online", previewSeconds: 2 },
    { file, access: "player" },
    { file, access: "code", previewSeconds: 0 },
    { file, hidden: true },
    { file, access: "open", noPoster: true },
  ];
  const { data } = await packed(folder, { titles }, { makePosters: true });
  await using reel = await Reel.open(data);
  const meanColour = async ({ poster }) => {
    const filters = ["-vf", "scale=1:1:flags=area", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"];
    const { bytes } = await mustRun(["ffmpeg", "-v", "error", "-i", "-", ...filters], {
      input: await reel.attachment(poster),
    });
    return Array.from(bytes, (value) => Math.round(value / 128));
  };
  assert.deepEqual(await meanColour(reel.titles[0]), [1, 1, 1]);
  assert.deepEqual(await meanColour(reel.titles[1]), [0, 0, 0]);
  assert.deepEqual(reel.titles.slice(3).map(({ poster }) => poster), [undefined, undefined, undefined]);
  await assert.rejects(reel.attachment(reel.titles[2].poster), { code: "title-locked" });
  await reel.unlock(identity.playerKey);
  assert.deepEqual(await meanColour(reel.titles[2]), [1, 1, 1]);
  assert.equal((await unpack(data, { folder: folder.file("out"), identity })).length, titles.length);
});

Deno.test("a number in quotes reads as the number, and a garbled Windows path names its cause", async () => {
  using folder = tempFolder();
  fill(folder, ["a.mp4"]);
  const hotspots = [{ region: { x: "0.5", y: "0", width: "0.25", height: "50%" }, actions: [{ do: "pause" }] }];
  const plan = await projectIn(folder, {
    version: "1",
    access: "code",
    preview: "2",
    codes: [{ count: " 12 ", titles: ["1"] }],
    titles: [{ file: "a.mp4", name: 2024, hidden: "False", hotspots }],
  });
  const [{ name, hidden, sections }] = plan.titles;
  assert.deepEqual([plan.previewSeconds, plan.codes[0].count, plan.codes[0].titles, name, hidden], [
    2,
    12,
    [1],
    "2024",
    false,
  ]);
  assert.match(JSON.stringify(sections), /"x":0.5,"y":0,"width":0.25,"height":0.5/);
  await assert.rejects(projectIn(folder, { titles: ["a.mp4"], codes: [{ count: "1.000" }] }), /read in two ways/);
  assert.equal(checked(termsShape, { covers: [{ reel: "0".repeat(32) }], plays: "3" }).plays, 3);

  const paths = ["videos\\a.mp4", "videos\\new.mp4", "C:\\users\\a.mp4", "videos\\", "b\\test\\b.mp4"];
  const texts = [
    ...paths.map((path) => `{\n"titles": ["${path}"] }`),
    '{ "access": "code", "titles": ["a.mp4"],\n"codes": [{ "count": 1, "file": "out\\teachers.txt" }] }',
  ];
  for (const text of texts) await assert.rejects(projectIn(folder, text), /line 2.*single backslash.*Windows/);
});

Deno.test("no message about a project is the validator's own", () => {
  const sound = {
    name: "Bread",
    access: "code",
    codes: [{ count: 2, titles: [1], file: "c.txt" }],
    branding: { colors: { accent: "#123" }, wording: { unlockHeading: "Go" } },
    startup: { size: "640x360", singleTrack: true },
    analytics: true,
    questionnaire: { questions: [{ id: "role", label: "Role", choices: ["cook", "guest"] }] },
    rules: [{ if: { role: "cook" }, message: "Hello", link: { url: "https://a.test", text: "A" } }],
    titles: ["a.mp4", {
      file: "b.mp4",
      poster: false,
      subtitles: [{ file: "b.srt", language: "de" }],
      hotspots: [{ region: { x: 0, y: 0, width: 1, height: 1 }, actions: [{ do: "seek", to: 3 }] }],
    }],
  };
  const parse = (value) => parseJsonc(JSON.stringify(value), "p", projectSchema, "invalid-project");
  parse(sound);
  fc.assert(
    fc.property(mutationsOf(sound), (project) => {
      try {
        parse(project);
      } catch ({ code, message }) {
        assert.equal(code, "invalid-project", message);
        assert.doesNotMatch(
          message,
          /Too (small|big)|Invalid|received|undefined|expected (string|number|int|array|object|bool)/,
        );
      }
    }),
    runs(150),
  );
});
