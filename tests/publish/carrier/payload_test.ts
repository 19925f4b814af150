import assert from "node:assert/strict";
import { loadPayload, MAX_EXTRA_FILES } from "../../../publish/carrier/payload.ts";
import { pack } from "../../../publish/mod.ts";
import { publisher, removed } from "../../support/carriers.ts";
import { testWith } from "../../support/system.ts";

testWith(["ffmpeg"], "what goes on a carrier", async (t) => {
  using made = await publisher();
  const load = (reels, ...added) => loadPayload(reels, added, made.identity.fingerprint, () => {});
  const paths = async (...args) => (await load(...args)).items.map(({ path }) => path);
  const write = (path, text = "", options = {}) => {
    Deno.mkdirSync(made.file(path, ".."), { recursive: true });
    Deno.writeTextFileSync(made.file(path), text, options);
    return made.file(path);
  };

  await t.step("reels get distinct names that Windows and discs can hold", async () => {
    const copies = ["LESSON.reel", "what? a:b.REEL", "con.reel", `${"é".repeat(100)}.bin`].map((name) =>
      made.file(name)
    );
    copies.forEach((copy) => Deno.copyFileSync(made.reel, copy));
    const names = ["lesson", "LESSON-2", "what_ a_b", "con_", "é".repeat(56)].map((name) => `${name}.reel`);
    assert.deepEqual(await paths([made.reel, ...copies]), ["pages/après.html", ...names]);
  });

  await t.step("an added folder comes whole, and its programs stay programs", async () => {
    write("tools/quiz", "", { mode: 0o700 });
    write("tools/data/questions.txt");
    const { items } = await load([made.reel], made.file("tools/"), made.file("pages"));
    assert.deepEqual(items.map(({ path, executable }) => [path, executable]), [
      ["tools/data/questions.txt", false],
      ["tools/quiz", true],
      ["pages/après.html", false],
      ["lesson.reel", false],
    ]);
  });

  await t.step("a named file must be there as it was packed, in any letter case", async () => {
    using _away = removed(made.file("pages"));
    await assert.rejects(load([made.reel]), { code: "not-found", message: /pages\/après.html.*--add/ });
    write("other/Pages/APRÈS.html", made.page);
    assert.deepEqual(await paths([made.reel], made.file("other/Pages")), ["pages/après.html", "lesson.reel"]);
    write("other/Pages/APRÈS.html", "changed");
    await assert.rejects(load([made.reel], made.file("other/Pages")), { message: /has changed since.*Pack again/ });
  });

  await t.step("a named file that would lie outside the carrier is not copied", async () => {
    for (const path of ["pages/../clip.mp4", made.clip, "C:/a", "a\\..\\..\\b"]) {
      const sections = { startup: { run: { path, sha256: "0".repeat(64) } } };
      const plan = { titles: [{ file: made.clip }], sections };
      await pack(plan, { output: made.file("odd.reel"), identity: made.identity, force: true });
      assert.deepEqual(await paths([made.file("odd.reel")]), ["odd.reel"]);
    }
  });

  await t.step("an identity, a taken name and a loop of links are refused", async () => {
    write("docs/deep/backup.txt", Deno.readTextFileSync(made.key));
    await assert.rejects(load([made.reel], made.file("docs")), { code: "identity-on-carrier" });
    await assert.rejects(load([made.reel], write("Play.SH")), { code: "name-taken" });
    await assert.rejects(load([made.reel], write("a/notes"), write("b/NOTES")), { code: "name-taken" });
    Deno.symlinkSync("..", made.file("a/up"));
    await assert.rejects(load([made.reel], made.file("a")), { kind: "usage" });
  });

  await t.step("too many files are refused", async () => {
    const side = Math.ceil(Math.sqrt(MAX_EXTRA_FILES + 1));
    Deno.mkdirSync(made.file("many"));
    for (let index = 0; index < side; index++) {
      write(`some/${index}`);
      Deno.symlinkSync("../some", made.file(`many/${index}`));
    }
    await assert.rejects(load([made.reel], made.file("many")), { code: "too-many-files" });
  });
});
