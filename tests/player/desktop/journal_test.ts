import { deepEqual, equal, match, ok } from "node:assert/strict";
import * as fc from "fast-check";
import { batchesIn, MAX_QUEUE_BYTES, MAX_QUEUE_FILES } from "../../../player/core/audience/event-queue.ts";
import { MAX_BATCH_EVENTS, MAX_VIEWING_EVENTS, randomId } from "../../../protocol/audience/messages.ts";
import * as journal from "../../../player/desktop/host/journal.ts";
import { Outbox } from "../../../player/core/audience/outbox.ts";
import { audienceServer } from "../../support/audience.ts";
import { freePort } from "../../support/postgres.ts";
import { tempFolder, until } from "../../support/run.ts";
import { freshDatabase } from "../../support/server.ts";
import { runs } from "../../support/fuzz.ts";

const { folderQueue } = journal;
const pause = (position) => ({ type: "pause", title: 1, position, at: Date.now() });
const mustNotWarn = (message) => ok(false, String(message));
const waiting = async (folder) =>
  (await Array.fromAsync(folderQueue(folder).leftovers())).map(({ viewing }) => viewing);
const outbox = ({ folder, ...options }) =>
  new Outbox({ reel: randomId(), warn: mustNotWarn, queue: folderQueue(folder), ...options });

Deno.test("a journal that is cut or damaged anywhere gives every whole event under its own number", async () => {
  using folder = tempFolder();
  const viewing = randomId();
  const written = folderQueue(folder.path).open(viewing, undefined, mustNotWarn);
  for (let n = 0; n < 700; n++) written.add(n, pause(n));
  await written.close(true);
  const text = Deno.readTextFileSync(folder.file(`${viewing}.jsonl`));
  const lines = new Set(text.split("\n").slice(1, -1));
  await fc.assert(
    fc.property(fc.nat(text.length), fc.nat(text.length), fc.nat(300), (cut, hole, length) => {
      const torn = (text.slice(0, hole) + "\0".repeat(length) + text.slice(hole + length)).slice(0, text.length - cut);
      const batches = batchesIn(torn);
      ok(batches.every(({ events }) => events.length <= MAX_BATCH_EVENTS));
      const found = batches.flatMap(({ first, events }) => events.map(({ position }, n) => [first + n, position]));
      deepEqual(found, torn.split("\n").filter((line) => lines.has(line)).map(JSON.parse).map(({ n }) => [n, n]));
    }),
    runs(150, 10),
  );
});

Deno.test("a running player's journal, and one of a newer version, are left alone", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.file(`${randomId()}.jsonl`), '{"version":2}\n{"n":0}\n');
  const viewing = randomId();
  const written = folderQueue(folder.path).open(viewing, undefined, mustNotWarn);
  written.add(0, pause(0));
  await until(() => Deno.stat(folder.file(`${viewing}.jsonl`)).then(({ size }) => size, () => 0), "the journal");
  deepEqual(await waiting(folder.path), []);
  await written.close(true);
  deepEqual(await waiting(folder.path), [viewing]);
});

Deno.test("the queue is bounded in bytes and in files, and the oldest viewings go", async () => {
  for (const [count, bytes] of [[MAX_QUEUE_FILES + 2, 1], [6, MAX_QUEUE_BYTES / 4]]) {
    using folder = tempFolder();
    const viewings = Array.from({ length: count }, randomId);
    for (const [index, viewing] of viewings.entries()) {
      Deno.writeTextFileSync(folder.file(`${viewing}.jsonl`), " ".repeat(bytes));
      Deno.utimeSync(folder.file(`${viewing}.jsonl`), index + 1, index + 1);
    }
    equal(await folderQueue(folder.path).trim(), 2);
    deepEqual(await waiting(folder.path), viewings.slice(2));
  }
});

Deno.test("one endless viewing keeps its first events, within the queue's bounds", async () => {
  const server = `http://127.0.0.1:${freePort()}`;
  for (const target of [undefined, "x".repeat(200)]) {
    using folder = tempFolder();
    const warnings = [];
    const box = outbox({ server, folder: folder.path, warn: (text) => warnings.push(text) });
    for (let n = 0; n < MAX_VIEWING_EVENTS + 10; n++) box.add({ ...pause(n), target });
    await box.close();
    equal(await folderQueue(folder.path).trim(), 0);
    const [{ batches }] = await Array.fromAsync(folderQueue(folder.path).leftovers());
    deepEqual([batches[0].first, batches.length > 40, warnings.length], [0, true, 1]);
    match(warnings[0], /too many events/);
  }
});

Deno.test("a hotel's log-in page is not taken for the server", async () => {
  using folder = tempFolder();
  await using hotel = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => Response.json({ ok: true }));
  const box = outbox({ server: `http://127.0.0.1:${hotel.addr.port}`, folder: folder.path });
  box.add(pause(1));
  await box.close();
  equal((await waiting(folder.path)).length, 1);
});

Deno.test("a damaged journal does not hold up the others, nor does a folder that cannot be written", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database);
  const { folder } = database;
  const warnings = [];
  const options = { server: server.url, reel: server.reel.id, warn: (text) => warnings.push(text) };
  for (const event of [{ ...pause(1), type: "pbuse" }, pause(2)]) {
    const written = folderQueue(folder.file("queue")).open(randomId(), undefined, mustNotWarn);
    written.add(0, event);
    await written.close(true);
  }
  await outbox({ ...options, folder: folder.file("queue") }).close();
  const box = outbox({ ...options, folder: folder.file("clip.mp4", "queue") });
  box.add(pause(3));
  await box.close();
  deepEqual((await server.exported("events")).map(({ position }) => position), [2, 3]);
  deepEqual(await waiting(folder.file("queue")), []);
  match(warnings.join("\n"), /^Some viewing events are dropped.*\nViewing events cannot be kept for later.*$/);
});
