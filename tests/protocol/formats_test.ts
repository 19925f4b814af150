// What the first release stored and sent must still be read.
import { deepEqual, equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync, readFileSync } from "node:fs";
import { Outbox } from "../../player/core/audience/outbox.ts";
import { ViewerData } from "../../player/core/audience/viewer-data.ts";
import { eventQueueIn } from "../../player/desktop/host/journal.ts";
import { ViewerState } from "../../player/desktop/host/viewer-state.ts";
import { Reel } from "../../mod.ts";
import { Identity } from "../../publish/mod.ts";
import { importMail } from "../../server/audience/mail/import.ts";
import { fixture } from "../support/reels.ts";
import { ROOT } from "../support/run.ts";
import { freshDatabase, testServer } from "../support/server.ts";

const stored = (name) => `${ROOT}/tests/fixtures/audience-v1/${name}`;
const ANSWERS = { role: "teacher", years: 7.5, topics: ["stars", "planètes"], note: "Très bien" };
const warn = (message) => ok(false, message);

Deno.test("the first release's questions, rules, sealed mail, waiting answers and journal are read", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await testServer(database);
  await using published = await Reel.open(stored("sample.reel"));
  await server.store.reels.add(published, await Identity.load(fixture("identity.json")));

  const replies = [];
  const take = (eml) => importMail(server.store, eml, { onReply: ({ eml }) => replies.push(eml) });
  const eml = readFileSync(stored("answers.eml"), "utf8");
  deepEqual(await take(Buffer.from(eml)), [{ status: "new" }]);
  await using reel = await Reel.open(stored("sample.reel"));
  deepEqual(await reel.unlock(/^ +(\S+)/m.exec(replies[0])[1]), [2]);
  const [{ problem }] = await take(Buffer.from(eml.replace(/^01/m, "02")));
  ok(problem.includes("version 2, which needs a newer Bioscope"), problem);

  cpSync(stored("state"), database.folder.file("state"), { recursive: true });
  const state = new ViewerState(database.folder.file("state"), warn);
  const data = new ViewerData(
    { id: reel.id, seriesId: reel.seriesId, publisher: reel.publisher, name: reel.name, server: server.url },
    state,
    eventQueueIn(state.folder, reel.id),
  );
  const { onThisComputer: here } = await data.export();
  deepEqual([here.answers, here.sent, here.unsentEvents.length], [ANSWERS, false, 4]);
  await new Outbox({ server: server.url, reel: reel.id, queue: data.queue, warn }).close();
  const { profile, onTheServer: { answers, events } } = await data.export();
  deepEqual(answers[0].answers, ANSWERS);
  deepEqual(events.map(({ type }) => type), ["start", "span", "complete", "quality"]);
  equal(events[0].profile, profile);
});
