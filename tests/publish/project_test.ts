import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { readProject } from "../../publish/mod.ts";
import { projectJsonSchema } from "../../publish/project/schema.ts";
import { fixture, packed } from "../support/reels.ts";
import { ROOT, tempFolder } from "../support/run.ts";

/** A folder with media under these names, and a way to read a project in it. */
function workplace(...names) {
  const folder = tempFolder();
  for (const name of names) {
    Deno.mkdirSync(dirname(folder.file(name)), { recursive: true });
    Deno.copyFileSync(fixture("clip.mp4"), folder.file(name));
  }
  const read = (content, options) => {
    Deno.writeFileSync(folder.file("p.jsonc"), Buffer.from(content));
    return readProject(folder.file("p.jsonc"), options);
  };
  return { ...folder, read };
}

Deno.test("the published JSON Schema is the one that projects are checked against", () => {
  const published = JSON.parse(Deno.readTextFileSync(join(ROOT, "schemas/project.schema.json")));
  const message = "run: deno task generate";
  assert.deepEqual(published, JSON.parse(JSON.stringify(projectJsonSchema())), message);
});

Deno.test("the manual's project packs as the manual says", async () => {
  const [, text] = /```jsonc\n(.*?)```/s.exec(Deno.readTextFileSync(join(ROOT, "docs/publishers/publishing.md")));
  using folder = workplace(...text.match(/[\w/.]+\.(mp4|mkv|jpg|srt)/g));
  const { titles, codes } = await packed(folder, await folder.read(text));
  assert.deepEqual(titles.map(({ name, access, hidden }) => [name, access, hidden]), [
    ["Trailer", "open", false],
    ["The dough", "code", false],
    ["baking", "code", false],
    ["bonus", "code", true],
  ]);
  assert.deepEqual(titles[1].subtitles.map(({ language }) => language), ["en", "de"]);
  assert.deepEqual(codes.map((batch) => [batch.codes.length, batch.titles]), [[1000, [2, 3]], [50, [2]]]);
  assert.equal(Deno.readTextFileSync(folder.file("dough-codes.txt")).trim().split("\n").length, 50);
});

Deno.test("a project as Windows saves and spells it reads like a clean one", async () => {
  using folder = workplace("Média/Clip.mp4");
  const clean = await folder.read(
    '{"name": "Café à la crème", "access": "code", "preview": 90, "titles": ["Média/Clip.mp4"]}',
  );
  const text =
    '{\r\n"name": "Café à la crème", "access": "Code", "preview": "00:01:30", "titles": [".\\\\média\\\\CLIP.MP4",],\r\n}';
  const saved = [`\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le"), Buffer.from(text, "latin1")];
  for (const content of saved) assert.deepEqual(await folder.read(content), clean);
});

Deno.test("overrides replace the reel's settings, and not a title's own", async () => {
  using folder = workplace("a.mp4");
  const text = '{"access": "code", "titles": ["a.mp4", {"file": "a.mp4", "access": "player"}]}';
  const { titles } = await packed(folder, await folder.read(text, { overrides: { access: "open" } }));
  assert.deepEqual(titles.map(({ access }) => access), ["open", "player"]);
});

Deno.test("each mistake in a project is blamed on its line and field", async () => {
  using folder = workplace("a.mp4");
  const cases = [
    [
      '"titles": [{"file": "a.mp4",\n"acess": "code"}]',
      /line 3, titles\[0\].acess: unknown key. Did you mean "access"/,
    ],
    ['"titles": ["a.mp4",\n"a.mp5"]', /line 3, titles\[1\]: "a.mp5" does not exist. Did you mean "a.mp4"/],
    ['"titles": [\n{"name": "A"}]', /line 3, titles\[0\].file: is missing/],
    ['"titles": [{"file": "a.mp4",\n"subtitles": ["a.mp4"]}]', /line 3, titles\[0\].subtitles\[0\]: .*\.srt/],
    ['"titles": [{"file": "a.mp4",\n"poster": "."}]', /line 3, titles\[0\].poster: .*not a regular file/],
    ['"titles": ["C:\\\\Videos\\\\a.mp4"]', /line 2, titles\[0\]: .*from this file's folder/],
    ['"titles": []', /line 2, titles: .*from 1 to/],
    ['"titles": ["a.mp4"],\n"preview": "soon"', /line 3, preview: "soon" is not a time/],
    ['"titles": ["a.mp4"],\n"period": 0', /line 3, period: must be from/],
    ['"titles": ["a.mp4"],\n"access": "paid"', /line 3, access: .*"online"/],
    ['"titles": ["a.mp4"],\n"server": "http://example.com"', /line 3, server: must be an https/],
    ['"titles": ["a.mp4"],\n"version": 2', /line 3, version: .*version 1/],
    [
      '"titles": ["a.mp4"],\n"codes": [{"count": 1, "titles": [2]}]',
      /line 3, codes\[0\].titles\[0\]: there is no title 2/,
    ],
    [
      '"titles": ["a.mp4"],\n"codes": [{"count": 1, "titles": ["a"]}]',
      /line 3, codes\[0\].titles\[0\]: .*not a "code" title/,
    ],
    ['"titles": ["a.mp4"]\n"name": "A"', /line 3: not valid JSON/],
  ];
  for (const [fields, message] of cases) {
    await assert.rejects(folder.read(`{\n${fields}\n}`), { kind: "usage", code: "invalid-project", message });
  }
});
