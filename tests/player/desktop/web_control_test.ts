import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { request } from "node:http";
import * as fc from "fast-check";
import { CLOSE, FRAGMENT, MISSED_PINGS, PROTOCOL } from "../../../protocol/web-control.ts";
import { randomId } from "../../../protocol/audience/messages.ts";
import * as session from "../../../player/desktop/web-control/session.ts";
import { LESSON, packProject, PROJECT, startViewer, TEACH, view } from "../../support/audience.ts";
import { tempFolder, until } from "../../support/run.ts";
import { runs } from "../../support/fuzz.ts";

const ORIGIN = "https://publisher.example";
const project = { ...PROJECT, server: ORIGIN, webControl: { page: `${ORIGIN}/watch`, paused: true } };

/** A page's end of a connection. */
function connect(port, key) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/`, { protocols: [PROTOCOL, key], headers: { origin: ORIGIN } });
  const messages = [];
  const listeners = new Set();
  socket.onmessage = ({ data }) => {
    messages.push(JSON.parse(data));
    if (messages.at(-1).type === "ping") socket.send('{"do":"pong"}');
    for (const listener of listeners) listener(messages.at(-1));
  };
  const next = (matches) => new Promise((resolve) => listeners.add((message) => matches(message) && resolve(message)));
  let lastId = 0;
  return {
    socket,
    messages,
    next,
    closed: new Promise((resolve) => socket.onclose = ({ code }) => resolve(code)),
    welcome: next(({ type }) => type === "welcome"),
    send(command) {
      const id = ++lastId;
      socket.send(JSON.stringify({ ...command, id }));
      return next((message) => message.id === id);
    },
  };
}

function testPlayer(name, fn) {
  Deno.test(name, async () => {
    using folder = tempFolder();
    const reel = await packProject(folder, project);
    await using viewer = await startViewer(reel, { webControl: true, stateFolder: folder.file("state") });
    await until(() => viewer.seen("seeked")[0], "the first frame");
    const [port, key] = viewer.seen("link")[0].url.split(FRAGMENT)[1].split(".");
    await fn({ ...viewer, folder, packed: reel, port, key });
  });
}

testPlayer("another origin, another host name, a wrong key and a used key control nothing", async (viewer) => {
  const { port, key, seen } = viewer;
  const statusFor = (headers) =>
    new Promise((resolve, reject) => {
      const all = { origin: ORIGIN, "sec-websocket-protocol": `${PROTOCOL}, ${key}`, ...headers };
      request({ host: "127.0.0.1", port, headers: all, agent: false }, (answer) => resolve(answer.resume().statusCode))
        .on("error", reject).end();
    });
  const origins = ["null", "", "http://publisher.example", `${ORIGIN}.other.example`, `${ORIGIN}:8443`];
  for (const origin of origins) equal(await statusFor({ origin }), 403);
  equal(await statusFor({ host: `publisher.example:${port}` }), 403);
  equal(await statusFor({}), 400);
  equal(await connect(port, randomId()).closed, CLOSE.refused);
  deepEqual(seen("control"), []);

  // None of that has spent the key.
  const page = connect(port, key);
  const { resume } = await page.welcome;
  equal(await connect(port, key).closed, CLOSE.refused);
  equal((await page.send({ do: "seek", to: 5 })).state.position, 5);
  const reloaded = connect(port, resume);
  equal(await page.closed, CLOSE.replaced);
  await reloaded.welcome;
  await reloaded.send({ do: "quit" });
  equal(await reloaded.closed, CLOSE.bye);
  await viewer.done;
  await rejects(statusFor({}), /ECONNREFUSED/);
});

testPlayer("a page gives commands and hears events, but cannot get past a lock", async ({ port, key, packed }) => {
  const page = connect(port, key);
  deepEqual((await page.welcome).reel.titles.map(({ name }) => name), ["Intro", "Lesson"]);
  equal((await page.send({ do: "volume", to: 0.25 })).state.volume, 0.25);
  equal((await page.send({ do: "rate", to: 2 })).state.rate, 2);
  equal((await page.send({ do: "mute" })).state.muted, true);
  const heard = (type) => page.next(({ event }) => event?.type === type);
  for (const to of [TEACH, LESSON]) {
    const [{ state }] = await Promise.all([heard("locked"), page.send({ do: "title", to })]);
    deepEqual([state.state, state.title], ["locked", to]);
  }
  match((await page.send({ do: "unlock", code: "nonsense" })).error.code, /^code-/);
  const [, { value }] = await Promise.all([heard("ended"), page.send({ do: "unlock", code: packed.code })]);
  deepEqual(value, [LESSON]);
});

testPlayer("whatever a page sends gets an answer, names no file, and leaves the player running", async (viewer) => {
  const verb = fc.constantFrom(
    ..."play pause mute next previous seek volume rate title unlock playlist run open constructor".split(" "),
  );
  const value = fc.oneof(
    fc.integer({ min: -1, max: 14 }),
    fc.double(),
    fc.array(fc.nat(7)),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const command = fc.record({
    do: verb,
    to: value,
    from: fc.option(value, { nil: undefined, freq: 2 }),
    code: value,
    titles: value,
  });
  let key = viewer.key;
  await fc.assert(
    fc.asyncProperty(
      fc.array(command, { maxLength: 25, size: "max" }),
      fc.oneof(fc.json(), fc.string()),
      async (commands, junk) => {
        // Each connection has an allowance of its own.
        const page = connect(viewer.port, key);
        key = (await page.welcome).resume;
        page.socket.send(junk);
        equal((await page.next(({ type }) => type === "result")).error.code, "invalid-command");
        for (const { error } of await Promise.all(commands.map(page.send))) {
          ok(error?.code !== "failed", error?.message);
        }
        ok(!JSON.stringify(page.messages).includes(viewer.folder.path));
        ok(viewer.player.state !== "closed");
      },
    ),
    { ...runs(60, 12), endOnFailure: true },
  );
  deepEqual([viewer.seen("error"), viewer.seen("run"), viewer.seen("link").length], [[], [], 1]);
});

testPlayer("a page that is too fast is refused; one that floods, or is silent, is dropped", async (viewer) => {
  /** A session whose heartbeat is ours to give. */
  function attach() {
    const socket = Object.assign(new EventTarget(), { readyState: WebSocket.OPEN, bufferedAmount: 0, errors: [] });
    socket.send = (text) => socket.errors.push(...[JSON.parse(text).error?.code ?? []].flat());
    socket.close = (code) => socket.code = code;
    const one = new session.ControlSession(socket, "", viewer.reel, viewer.player, () => {});
    const say = async (times, message) => {
      for (let count = 0; count < times; count++) await socket.onmessage({ data: JSON.stringify(message) });
    };
    return Object.assign(socket, { say, beat: () => one.beat() });
  }
  const hasty = attach();
  await hasty.say(session.MAX_COMMANDS + 1, { do: "pause" });
  deepEqual(hasty.errors.splice(0), ["too-fast"]);
  hasty.beat();
  await hasty.say(session.MAX_UNLOCKS + 1, { do: "unlock", code: "x" });
  equal(hasty.errors.indexOf("too-fast"), session.MAX_UNLOCKS);
  await hasty.say(session.FLOOD_MESSAGES, { do: "pause" });
  equal(hasty.code, CLOSE.abuse);

  const deaf = Object.assign(attach(), { bufferedAmount: session.MAX_UNREAD_BYTES + 1 });
  deaf.beat();
  equal(deaf.code, CLOSE.abuse);
  const silent = attach();
  for (let count = 0; count < MISSED_PINGS; count++) silent.beat();
  equal(silent.code, undefined);
  silent.beat();
  equal(silent.code, CLOSE.silent);

  const page = connect(viewer.port, viewer.key);
  await page.welcome;
  page.socket.send(" ".repeat(session.MAX_MESSAGE_CHARACTERS + 1));
  equal(await page.closed, CLOSE.abuse);
});

Deno.test("a player opens no page unless the viewer agrees, and none but a safe one", async () => {
  using folder = tempFolder();
  const reel = await packProject(folder, project);
  const options = { singleTrack: true, stateFolder: folder.file("state") };
  for (const webControl of [undefined, false]) {
    const { outcome, seen } = await view(reel, { ...options, webControl });
    deepEqual([outcome, seen("link")], ["ended", []]);
  }
  match((await view(reel, { ...options, controlPage: "http://publisher.example/" })).error.message, /https:/);
});
