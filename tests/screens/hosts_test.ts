// What real hosts send: the public corpus, and Hercules.
import { deepStrictEqual, ok } from "node:assert/strict";
import { HostSession, ScreenRecord } from "../../screens/mod.ts";
import { start, tempFolder, until } from "../support/run.ts";
import { corpusEntries } from "../support/shared.ts";
import { testWith } from "../support/system.ts";
import { hostShowing } from "./host.ts";
import { pick, shapeOf, startS3270 } from "./s3270.ts";

for (const expected of corpusEntries("screens.json", "the recorded screens have s3270's rows and fields")) {
  Deno.test(`the recorded screen ${expected.name} has s3270's rows and fields`, async () => {
    await using host = await hostShowing(...expected.records);
    using session = await HostSession.connect(host.address, { model: "3279-4" });
    await (await host.peer).sync();
    for (const screen of [session.screen, ScreenRecord.fromJSON(expected)]) {
      const { rows, fields } = screen.toJSON();
      deepStrictEqual(rows, expected.rows);
      deepStrictEqual(fields.map((field) => pick(field, Object.keys(expected.fields[0]))), expected.fields);
    }
  });
}

testWith(["hercules", "s3270"], "Hercules' screen reads as it does in s3270", async () => {
  using folder = tempFolder();
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const address = `127.0.0.1:${probe.addr.port}`;
  probe.close();
  const configuration = [
    "ARCHMODE S/370",
    "MAINSIZE 2",
    "NUMCPU 1",
    `CNSLPORT ${address}`,
    "0700 3270",
    "0701 3270",
    "",
  ];
  Deno.writeTextFileSync(folder.file("hercules.cnf"), configuration.join("\n"));
  await using _hercules = start(["hercules", "-d", "-f", "hercules.cnf"], { cwd: folder.path });
  const connect = () =>
    HostSession.connect(address).catch((error) => error.code === "unreachable" ? undefined : Promise.reject(error));
  using session = await until(connect, "Hercules");
  await using s3270 = startS3270("-model", "3279-2", "-codepage", "cp037");
  await s3270.run(`Connect(${address})`);
  const theirs = await until(async () => {
    const screen = await s3270.screen();
    return screen.fields.length > 0 && screen;
  }, "s3270's screen");
  // Each terminal is told its own device and subchannel.
  const rows = theirs.rows.map((row) => row.replace(/^( (?:Device number|Subchannel) +: \d{3})1/, "$10"));
  deepStrictEqual(shapeOf(session.screen), { ...theirs, rows });
  ok(session.screen.rows.some((row) => row.includes("Hercules Version")));
});
