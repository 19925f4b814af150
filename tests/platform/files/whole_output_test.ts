import assert from "node:assert/strict";
import { discardOrphans, Draft, writeWhole } from "../../../platform/files/whole-output.ts";
import { mustRun, tempFolder } from "../../support/run.ts";

const count = (folder) => [...Deno.readDirSync(folder.path)].length;

Deno.test("a file that appears while a draft is written is not replaced", () => {
  using folder = tempFolder();
  {
    using draft = new Draft(folder.file("a")).write("new");
    writeWhole(folder.file("a"), "other");
    assert.throws(() => draft.commit(), { code: "output-exists" });
  }
  assert.deepEqual([Deno.readTextFileSync(folder.file("a")), count(folder)], ["other", 1]);
});

Deno.test("a folder replaces another whole", () => {
  using folder = tempFolder();
  for (const name of ["old", "new"]) {
    using draft = new Draft(folder.file("a"), { force: true });
    Deno.writeTextFileSync(`${draft.createFolder()}/${name}`, "");
    draft.commit();
  }
  assert.deepEqual([Array.from(Deno.readDirSync(folder.file("a")), ({ name }) => name), count(folder)], [["new"], 1]);
});

Deno.test("a pipe is not replaced, even with force", async () => {
  using folder = tempFolder();
  await mustRun(["mkfifo", folder.file("pipe")]);
  assert.throws(() => writeWhole(folder.file("pipe"), "", { force: true }), /a device or a pipe/);
  assert(Deno.statSync(folder.file("pipe")).isFifo);
});

Deno.test("the draft of a process that still runs is not swept up", () => {
  using folder = tempFolder();
  using _draft = new Draft(folder.file("a")).write("");
  discardOrphans(folder.file("a"));
  assert.equal(count(folder), 1);
});
