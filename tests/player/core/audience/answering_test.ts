import { deepEqual, equal, match, ok } from "node:assert/strict";
import { toMailto } from "../../../../protocol/audience/mail-draft.ts";
import { importMail } from "../../../../server/audience/mail/import.ts";
import { openStore } from "../../../../server/store.ts";
import * as support from "../../../support/audience.ts";
import { freePort } from "../../../support/postgres.ts";
import { identity } from "../../../support/reels.ts";
import { bioscope, tempFolder, until } from "../../../support/run.ts";
import { freshDatabase, testOnBoth, testServer } from "../../../support/server.ts";
import { exists } from "../../../support/system.ts";
import { MemoryDisplay } from "../../support.ts";

const { audienceServer, EXTRA, HEADLESS, INTRO, LESSON, LIVE, packProject, STUDY, TEACH, TEACHER, view } = support;
/** With no title that stops for a code. */
const PROJECT = { ...support.PROJECT, titles: support.PROJECT.titles.with(1, { file: "clip.mp4", access: "open" }) };
const SERVERLESS = { ...PROJECT, titles: PROJECT.titles.with(4, { id: "live", file: "clip.mp4", hidden: true }) };

testOnBoth("answers choose the titles and open hidden ones, also in later runs", async (database) => {
  await using server = await audienceServer(database, { project: { titles: PROJECT.titles }, paceSpeed: 1000 });
  const cases = [
    [undefined, [INTRO, LESSON]],
    [TEACHER, [TEACH, INTRO]],
    [{ role: "student", topics: ["live"] }, [INTRO, LESSON, STUDY, LIVE]],
    [{ role: "other" }, [EXTRA]],
  ];
  for (const [index, [answers, titles]] of cases.entries()) {
    const stateFolder = database.folder.file(`state${index}`);
    for (const options of [{ answers }, {}]) {
      const { outcome, played } = await view(server.reel, { stateFolder, ...options });
      deepEqual([outcome, played], ["ended", titles]);
    }
    if (titles.includes(TEACH)) continue;
    equal((await view(server.reel, { stateFolder, track: TEACH })).outcome, "locked");
  }
  equal((await server.exported("answers")).length, 3);
});

Deno.test("a hidden online title stays in the playlist while its code is remembered", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database, { project: { titles: PROJECT.titles }, paceSpeed: 1000 });
  const { codes: [code] } = (await server.answer({ role: "other", topics: ["live"] })).body;
  const stateFolder = database.folder.file("state");
  for (const script of [[{ at: 1, do: "unlock", code, remember: true }], undefined]) {
    const { outcome, played } = await view(server.reel, { stateFolder, script });
    deepEqual([outcome, played], ["ended", [INTRO, LESSON, LIVE]]);
  }
});

Deno.test("answers arrive even if the code that they earn has been revoked", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database, { project: { titles: PROJECT.titles }, paceSpeed: 1000 });
  const options = { answers: { role: "other", topics: ["live"] }, stateFolder: database.folder.file("state") };
  await view(server.reel, options);
  for (const { id } of await server.store.codes.list({ reel: server.reel.id })) await server.store.codes.revoke(id);
  const { seen } = await view(server.reel, options);
  equal(seen("tailored")[0].sent, true);
  match(seen("warning")[0].message, /stays locked/);
});

Deno.test("answers given with no connection wait, and go with a later run", async () => {
  using database = await freshDatabase("sqlite");
  const port = freePort();
  const reel = await packProject(database.folder, { ...PROJECT, server: `http://127.0.0.1:${port}` });
  const stateFolder = database.folder.file("state");
  const offline = await view(reel, { stateFolder, answers: TEACHER });
  deepEqual([offline.played, offline.seen("tailored")[0].sent], [[INTRO], false]);
  await using server = await testServer(database, { port });
  await support.registerReel(server.store, reel);
  await view(reel, { stateFolder });
  deepEqual((await support.audienceOf(server, reel).exported("answers")).map(({ answers }) => answers), [TEACHER]);
  deepEqual((await view(reel, { stateFolder })).played, [TEACH, INTRO]);
});

testOnBoth("with no server: answers, e-mail, import, reply code, and the hidden title plays", async (database) => {
  const { flags, folder: { file } } = database;
  const reel = await packProject(database.folder, SERVERLESS);
  identity.save(file("identity"));
  const env = { BIOSCOPE_STATE: file("state") };
  const run = async (...args) => {
    const { code, stdout, stderr } = await bioscope(args, { env });
    equal(code, 0, stderr);
    return stdout;
  };
  const play = async (...more) => {
    await run("play", reel.path, ...HEADLESS, "--events", file("events"), ...more);
    const events = Deno.readTextFileSync(file("events")).trim().split("\n").map(JSON.parse);
    return events.flatMap(({ type, track }) => type === "ended" ? type : type === "trackchange" ? track : []);
  };
  const answers = { ...TEACHER, note: "A private matter" };
  Deno.writeTextFileSync(file("answers.json"), JSON.stringify(answers));
  deepEqual(await play("--answers", file("answers.json"), "--mail-out", file("answers.eml")), ["ended"]);
  const locked = await bioscope(["play", reel.path, ...HEADLESS, "--track", TEACH], { env });
  equal(locked.code, 5);
  ok(!/private|teacher/.test(Deno.readTextFileSync(file("answers.eml"))));

  await run("admin", "add", reel.path, "--identity", file("identity"), ...flags);
  const [reply] = (await run("admin", "import-mail", file("answers.eml"), "--replies", file("out"), ...flags)).split(
    ":",
  );
  deepEqual(await play("--code", /^ +(\S+)/m.exec(Deno.readTextFileSync(reply))[1]), ["ended", INTRO, "ended"]);
  const [profile] = JSON.parse(await run("admin", "export", "answers", "--format", "json", ...flags));
  deepEqual([profile.answers, profile.source], [answers, "mail"]);
  match(await run("admin", "erase-viewer", profile.profile, ...flags), /Erased 1 profile/);
});

Deno.test("a wrong answers file is refused with its cause, and no mail is written", async () => {
  using folder = tempFolder();
  const reel = await packProject(folder, SERVERLESS);
  for (
    const [text, cause] of [['{"rol": "x"}', /Did you mean "role"/], ['{"role": "teacher"}', /years: Fill this in/], [
      '{"role": "x"}',
      /role: Choose from the list. There are: teacher, student, other/,
    ]]
  ) {
    Deno.writeTextFileSync(folder.file("answers.json"), text);
    const flags = ["--answers", folder.file("answers.json"), "--mail-out", folder.file("a.eml")];
    const env = { BIOSCOPE_STATE: folder.file("state") };
    const { code, stderr } = await bioscope(["play", reel.path, ...HEADLESS, ...flags], { env });
    equal(code, 2);
    match(stderr, cause);
    deepEqual([...Deno.readDirSync(folder.path)].filter(({ name }) => name.includes("a.eml")), []);
    ok(!exists(folder.file("state")));
  }
});

/** A viewer at a display, whose first title waits. */
async function seated(reel, stateFolder) {
  const display = new MemoryDisplay({ size: { width: 100, height: 100 } });
  const viewer = await support.startViewer(reel, { display, stateFolder, splash: false });
  viewer.player.onEvent(({ type }) => type === "playing" && viewer.player.pause());
  const sees = (text) => until(() => display.text.includes(text), `"${text}"`);
  const click = (text) => sees(text).then(() => display.clickText(text));
  const opened = async () => (await until(() => viewer.seen("playing")[0] && viewer.player.track, "a title"));
  return { ...viewer, display, sees, click, opened, type: (text) => display.emit({ type: "text", text }) };
}

Deno.test("on screen, a wrong answer keeps what was typed, and the same screen asks for consent", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database, { project: { analytics: true } });
  const stateFolder = database.folder.file("state");
  {
    await using viewer = await seated(server.reel, stateFolder);
    const { click, display, sees, type } = viewer;
    await sees("Who are you?");
    ok(!display.text.includes("Years of teaching"));
    await click("teacher");
    await sees("Years of teaching");
    display.press("Tab", "Tab", "Tab", "Tab", "Tab", "Tab", "Tab");
    type("Still here");
    display.press("Enter");
    await sees("Fill this in.");
    type("7");
    await click("together with my answers");
    display.press("Enter");
    await sees("Now yours to watch: For teachers.");
    await click("Continue");
    equal(await viewer.opened(), TEACH);
    deepEqual(viewer.seen("screen").map(({ id }) => id).filter((id) => id !== "splash"), ["questionnaire", "answered"]);
  }
  const [{ answers, profile }] = await server.exported("answers");
  deepEqual(answers, { ...TEACHER, note: "Still here" });
  equal((await server.exported("events"))[0].profile, profile);

  await using viewer = await seated(server.reel, stateFolder);
  equal(await viewer.opened(), TEACH);
  viewer.display.press("y");
  await viewer.sees("together with my answers");
  viewer.display.press("Enter");
  await until(() => viewer.seen("screenclose").some(({ id }) => id === "choices"), "the screen to close");
  equal(viewer.player.features.dataPlugin().sharing, "linked");
  viewer.display.press("y");
  await viewer.click("Erase my data");
  await viewer.click("Erase it");
  await viewer.sees("Your data is erased.");
  await viewer.player.dispose();
  deepEqual([await server.exported("answers"), await server.exported("events")], [[], []]);
});

Deno.test("on screen, a viewer with no server is offered a mail, and types the code from its reply", async () => {
  using database = await freshDatabase("sqlite");
  const reel = await packProject(database.folder, SERVERLESS);
  await using viewer = await seated(reel, database.folder.file("state"));
  const { click, display, sees, type } = viewer;
  await click("A student");
  await click("Send answers");
  await sees("Write the e-mail");
  await click("Continue");
  equal(await viewer.opened(), INTRO);

  await using store = await openStore(database.options);
  await support.registerReel(store, reel);
  const body = new URL(toMailto(viewer.player.features.dataPlugin().answering.mail)).searchParams.get("body");
  let reply;
  await importMail(store, new TextEncoder().encode(`Subject: Answers\r\n\r\n${body}`), {
    onReply: (one) => reply = one,
  });
  display.press("y");
  await click("Enter a code");
  await sees("The code from the publisher's reply");
  type(/^ +(\S+)/m.exec(reply.eml)[1].toLowerCase());
  display.press("Enter");
  await until(() => viewer.seen("playing").length > 1 && viewer.player.track === STUDY, "the hidden title");
  equal(viewer.player.isLocked(STUDY), false);
});

Deno.test("a viewer who declines gets the public titles, shares nothing, and is not asked again", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database, { project: { analytics: true } });
  for (const isFirst of [true, false]) {
    await using viewer = await seated(server.reel, database.folder.file("state"));
    if (isFirst) await viewer.click("No, thanks");
    equal(await viewer.opened(), INTRO);
  }
  deepEqual(server.logs.filter(({ event }) => event === "request"), []);
});
