import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import * as fc from "fast-check";
import { replyCode } from "../../engine/reel/code.ts";
import { stableIdOf } from "../../engine/reel/edition.ts";
import { Reel } from "../../mod.ts";
import { matchTitles } from "../../publish/editions/match-titles.ts";
import { Identity, pack, readProject } from "../../publish/mod.ts";
import { derive, FREE, readReel } from "../engine/reel/plain-reader.ts";
import { runs } from "../support/fuzz.ts";
import { fixture, identity, namesIn, noiseWav, packed, readFrom } from "../support/reels.ts";
import { bioscope, ROOT, tempFolder } from "../support/run.ts";

const noise = (folder, name, seconds = 8) => noiseWav(folder.file(`${name}.wav`), seconds, 1000);
const update = (folder, old, plan, how = {}) => packed(folder, plan, { update: { reel: old.path, ...how } });

/** The names of the titles that a code opens. */
async function opens({ data }, code) {
  await using reel = await Reel.open(data);
  return (await reel.unlock(code).catch(() => [])).map((number) => reel.titles[number - 1].name).join(" ");
}

Deno.test("old codes open their titles after these are corrected, added, moved and removed", async () => {
  using folder = tempFolder();
  const [dough, oven, crust, bonus] = ["dough", "oven", "crust", "bonus"].map((name) => ({
    file: noise(folder, name),
  }));
  bonus.hidden = true;
  const codes = [{ count: 1200 }, { count: 1, titles: [2] }, { count: 1, titles: [3] }];
  const first = await packed(folder, { access: "code", previewSeconds: 1, titles: [dough, oven, crust, bonus], codes });
  await using old = await Reel.open(first.data);
  await old.unlock(identity.ownerKey);
  const reply = replyCode(old.titleKey(4), { reelId: old.id, title: 4 });
  const [all, ovenOnly, crustOnly] = first.codes.map(({ codes }) => codes.at(-1));

  noise(folder, "oven", 9);
  const yeast = { file: noise(folder, "yeast") };
  const second = await update(folder, first, { titles: [bonus, oven, yeast, dough] });
  assert.deepEqual([second.edition, second.seriesId, second.codes], [2, first.id, []]);
  assert.deepEqual(second.titles.map(({ was }) => was), [4, 2, undefined, 1]);
  assert.deepEqual(second.titles.map(({ previewSeconds }) => previewSeconds), [0, 1, 1, 1]);
  assert.match(second.notices.join("\n"), /^This edition leaves out "crust"\. If one was only renamed/);
  const third = await update(folder, second, { titles: [yeast, dough, oven, bonus], codes: [{ count: 900 }] });
  const tooMany = { titles: [dough], codes: [{ count: 2_000_000 - 1000 }] };
  await assert.rejects(update(folder, third, tooMany), /at most 2000000 codes.*earlier editions/);
  const later = third.codes[0].codes[0];

  const table = (code) => Promise.all([first, second, third].map((reel) => opens(reel, code)));
  assert.deepEqual(await table(all), ["dough oven crust", "oven yeast dough", "yeast dough oven"]);
  assert.deepEqual(await table(ovenOnly), ["oven", "oven", "oven"]);
  assert.deepEqual(await table(crustOnly), ["crust", "", ""]);
  assert.deepEqual(await table(reply), ["bonus", "bonus", "bonus"]);
  assert.deepEqual(await table(later), ["", "", "yeast dough oven"]);

  const plain = readReel(third.data);
  assert.deepEqual([readReel(first.data).version, plain.version, plain.manifest.codes.length], [1, 2, 3]);
  for (const code of first.codes[0].codes.slice(0, 50)) assert(plain.batchKey(code));
  assert.deepEqual(plain.source(3, plain.batchKey(ovenOnly)), Buffer.from(Deno.readFileSync(oven.file)));
  const ids = ({ titles }) => titles.map((title, index) => stableIdOf({ ...title, number: index + 1 }));
  assert.deepEqual(ids(third), [ids(second)[2], 1, 2, 4]);
});

/** Everything that a reel seals, with the key and the nonce that the format's page says it is sealed under. */
function sealings({ data }, codes) {
  const reel = readReel(data);
  const { id, titles, attachments, batchKeys } = reel.manifest;
  const holders = [identity.ownerKey, identity.playerKey, ...codes.map((code) => reel.batchKey(code))];
  const found = [[derive(identity.ownerKey, id, "batch keys"), 0, batchKeys]];
  titles.forEach(({ keys, subtitles }, index) => {
    const [number, titleKey] = [index + 1, reel.titleKey(identity.ownerKey, index + 1)];
    for (const holder of holders.filter((key) => reel.titleKey(key, number))) {
      found.push([derive(holder, id, `title ${number} wrap`), 0, keys.owner]);
    }
    reel.chunks(number).forEach(({ period, stored, open }, nonce) => {
      const key = reel.keyOf(titleKey, number, period);
      assert(open(key));
      found.push([key, nonce, stored.toString("hex")]);
    });
    for (const { attachment } of subtitles) {
      const key = derive(reel.keyOf(titleKey, number, FREE), id, `attachment ${attachment}`);
      found.push([key, 0, reel.part(attachments[attachment]).toString("hex")]);
    }
  });
  return found.map(([key, nonce, sealed]) => ({ place: `${key.toString("hex")} ${nonce}`, sealed }));
}

Deno.test("no key and nonce seal twice, also in two updates of the same reel", async () => {
  using folder = tempFolder();
  const plan = (text) => ({
    periodSeconds: 1,
    titles: ["code", "online", "player"].map((access) => ({
      access,
      file: noise(folder, access),
      subtitles: [{ file: { name: "a.srt", bytes: Buffer.from(text) } }],
    })),
  });
  const first = await packed(folder, plan("first"));
  const [left, right] = [await update(folder, first, plan("left.")), await update(folder, first, plan("right"))];
  const editions = [first, left, right, await update(folder, left, plan("third"))];
  const all = editions.flatMap((reel) => sealings(reel, [first.code]));
  assert(all.length > 100);
  assert.equal(new Set(all.map(({ place }) => place)).size, all.length);
  // What repeats in the clear, such as the media's header, never repeats when sealed.
  const headers = editions.map(({ data }) => readReel(data).chunks(1)[0].stored.toString("hex", 0, 16));
  assert.equal(new Set(headers).size, editions.length);
  // A slot is a batch key under a code's pad. It is copied, so that a pad never covers a second key.
  const slots = editions.map(({ data }) => readReel(data)).map((reel) => reel.part(reel.manifest.codes[0]).toHex());
  assert.equal(new Set(slots).size, 1);
});

Deno.test("a project that is packed again keeps its files of codes, and a higher count adds to them", async () => {
  using folder = tempFolder();
  for (const name of ["dough", "oven", "yeast"]) noise(folder, name);
  const project = async (count, titles, some) => {
    const codes = [{ count: 2, titles: some, file: "some.txt" }, { count, file: "all.txt" }];
    Deno.writeTextFileSync(folder.file("p.jsonc"), JSON.stringify({ access: "code", titles, codes }));
    return await readProject(folder.file("p.jsonc"));
  };
  const lines = (name) => Deno.readTextFileSync(folder.file(name)).trim().split("\n");
  const first = await packed(folder, await project(3, ["dough.wav", "oven.wav"], ["oven"]));
  const [unsold, some] = [lines("all.txt").slice(1), lines("some.txt")];
  Deno.writeTextFileSync(folder.file("all.txt"), unsold.join("\r\n"));

  const titles = ["dough.wav", "oven.wav", "yeast.wav"];
  const plan = await project(5, titles, ["oven", "yeast"]);
  const second = await packed(folder, plan, { update: { reel: first.path }, force: true });
  assert.deepEqual(lines("all.txt"), [...unsold, ...second.codes[0].codes]);
  assert.deepEqual([second.codes.length, lines("all.txt").length, lines("some.txt")], [1, 4, some]);
  assert.equal(await opens(second, some[0]), "oven yeast");
  assert.equal(await opens(second, lines("all.txt")[3]), "dough oven yeast");

  // Codes for some titles never become codes for all, just because their file is named again.
  const third = await update(folder, second, { ...plan, codes: [{ count: 1, file: folder.file("some.txt") }] });
  assert.deepEqual(await Promise.all(lines("some.txt").map((code) => opens(third, code))), [
    "oven yeast",
    "oven yeast",
    "dough oven yeast",
  ]);
});

Deno.test("a reel of the first release is updated with one code of each batch", async () => {
  using folder = tempFolder();
  const [old, owner] = [fixture("sample.reel"), await Identity.load(fixture("identity.json"))];
  const code = Deno.readTextFileSync(fixture("code.txt")).trim();
  const { titles } = await readProject(fixture("project.jsonc"));
  const plan = { titles: [{ file: noise(folder, "New"), access: "code" }, ...titles.toReversed()] };
  const attempt = (how) => packed(folder, plan, { identity: owner, update: { reel: old, ...how } });
  await assert.rejects(attempt(), { kind: "usage", code: "codes-needed", message: /"Code".*--code-file/ });
  await assert.rejects(attempt({ codeFiles: [fixture("clip.de.srt")] }), /holds none of the offline codes/);
  assert.deepEqual(namesIn(folder.path), ["New.wav"]);
  Deno.writeTextFileSync(folder.file("huge.txt"), "");
  Deno.truncateSync(folder.file("huge.txt"), 128 * 2 ** 20 + 1);
  await assert.rejects(attempt({ codeFiles: [folder.file("huge.txt")] }), { code: "too-large" });

  const sheet = Buffer.from(`\ufeffBuyer;Code\r\nZoë;"${code.toLowerCase()}"\r\n`, "utf16le");
  Deno.writeFileSync(folder.file("sold.csv"), sheet);
  const second = await attempt({ codeFiles: [folder.file("sold.csv")] });
  assert.deepEqual(second.titles.map(({ was }) => was), [undefined, 5, 4, 3, 2, 1]);
  assert.equal(await opens(second, code), "New Code");
  const third = await packed(folder, plan, { identity: owner, update: { reel: second.path } });
  assert.equal(await opens(third, code), "New Code");
  const without = await attempt({ dropLostCodes: true });
  assert.deepEqual([await opens(without, code), await opens(without, without.code)], ["", "New Code"]);
});

Deno.test("a stored edition of version 2 still opens with the first edition's code, and can be updated", async () => {
  using folder = tempFolder();
  const path = join(ROOT, "tests/fixtures/reel-v2/sample.reel");
  const code = Deno.readTextFileSync(fixture("code.txt")).trim();
  await using reel = await Reel.open(path);
  await reel.verify();
  assert.deepEqual([reel.edition, reel.seriesId], [2, readReel(Deno.readFileSync(fixture("sample.reel"))).manifest.id]);
  assert.deepEqual([await reel.unlock(code), stableIdOf(reel.titles[0])], [[1, 2], 3]);
  assert.deepEqual(new Uint8Array(await readFrom(reel.source(2))), Deno.readFileSync(fixture("clip.mp4")));
  const options = { identity: await Identity.load(fixture("identity.json")), update: { reel: path } };
  assert.equal(
    await opens(await packed(folder, { titles: [{ file: noise(folder, "Third") }] }, options), code),
    "Third",
  );
});

Deno.test("a foreign or damaged old reel is refused before anything is written", async () => {
  using folder = tempFolder();
  const plan = {
    access: "code",
    titles: [{ file: noise(folder, "a") }],
    codes: [{ count: 1, file: folder.file("c.txt") }],
  };
  const { path, data } = await packed(folder, { ...plan, codes: undefined });
  const flipped = (offset) => data.map((byte, index) => index === offset ? byte ^ 1 : byte);
  const olds = [
    [data, "wrong-identity", Identity.generate()],
    ...[200, data.length >> 1, data.length - 1].map((offset) => [flipped(offset), "reel-damaged"]),
    [data.subarray(0, -1), "reel-damaged"],
    [Deno.readFileSync(plan.titles[0].file), /not-a-reel|reel-damaged/],
  ];
  const before = namesIn(folder.path);
  for (const [bytes, code, who = identity] of olds) {
    Deno.writeFileSync(path, bytes);
    await assert.rejects(pack(plan, { output: folder.file("new.reel"), identity: who, update: { reel: path } }), {
      code,
    });
    assert.deepEqual(namesIn(folder.path), before);
  }
});

Deno.test("pack --update keeps what files cannot say, and packing over a sold reel warns", async () => {
  using folder = tempFolder();
  identity.save(folder.file("id"));
  const run = (...args) => bioscope(["pack", ...args, "--identity", "id"], { cwd: folder.path });
  const titles = [{ file: noise(folder, "a"), name: "The dough", id: "dough" }, {
    file: noise(folder, "b"),
    hidden: true,
  }];
  const first = await packed(folder, { name: "Bread", access: "code", titles, codes: [{ count: 3 }] });
  Deno.renameSync(first.path, folder.file("old.reel"));

  const refused = await run("a.wav", "-o", "old.reel");
  assert.equal(refused.code, 1);
  assert.match(refused.stderr, /3 offline codes of old.reel will not open.*locked out.*--update old.reel/);
  noise(folder, "c");
  const { stdout } = await run("c.wav", "a.wav", "b.wav", "-o", "old.reel", "--update", "old.reel", "--force");
  assert.match(stdout, /c \(.*access code.*added\)\n.*The dough \(.*was title 1\)\n.*hidden, was title 2\)\nEdition 2/);
  assert.equal(await opens({ data: Deno.readFileSync(folder.file("old.reel")) }, first.code), "c The dough");
});

Deno.test("titles are known again by id, name and content", () => {
  const titles = (text) =>
    text.split(" ").map((word) => word.split(":")).map(([stem, content, id]) => ({
      fileName: `${stem}.mp4`,
      content,
      id,
    }));
  const cases = [
    ["1:a 2:b 3:c", "1:a 2:x 3:b 4:c", [0, undefined, 1, 2]],
    ["01-dough:a 02-oven:b", "01-yeast:x 02-dough:y 03-oven:b", [undefined, 0, 1]],
    ["dough:a oven:b", "teig:a oven-fixed:x oven-mitts:y", [0, 1, undefined]],
    ["intro:a intro:b", "intro:x intro:y", [0, 1]],
    ["a:a:one b:b:two", "b:x:one a:y:three", [0, undefined]],
    ["lesson:a", "better:x", [0]],
  ];
  for (const [olds, news, expected] of cases) assert.deepEqual(matchTitles(titles(olds), titles(news)), expected, news);

  const word = fc.constantFrom("a", "b", "1-a", "a-v2");
  const list = fc.array(fc.record({ fileName: word, content: word, name: fc.option(word, { nil: undefined }) }), {
    maxLength: 6,
  });
  fc.assert(
    fc.property(list, list, (olds, news) => {
      const paired = matchTitles(olds, news).filter((index) => index !== undefined);
      assert.equal(new Set(paired).size, paired.length);
      assert.deepEqual(matchTitles(olds, olds), [...olds.keys()]);
    }),
    runs(300),
  );
});
