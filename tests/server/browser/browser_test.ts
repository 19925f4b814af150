// Real Chromium, with a real server and player.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { FRAGMENT, MISSED_PINGS, PING_SECONDS } from "../../../protocol/web-control.ts";
import { readJsonc } from "../../../platform/files/jsonc.ts";
import { z } from "zod";
import * as support from "../../support/audience.ts";
import { fitsWidth, startBrowser } from "../../support/browser.ts";
import { BIOSCOPE, ROOT, start, until } from "../../support/run.ts";
import { ADMIN_TOKEN, freshDatabase, testOnBoth } from "../../support/server.ts";
import { testWith } from "../../support/system.ts";

const { audienceServer, INTRO, LIVE, TEACHER } = support;
const PHONE = { width: 360, height: 740 };
const click = (page, name) => page.getByRole("button", { name, exact: true }).click();
const reaches = (page, wanted) =>
  page.waitForFunction(
    (pairs) => pairs.every(([key, value]) => Bioscope.player.state?.[key] === value),
    Object.entries(wanted),
  );

/** Serves the example's files, and the script from a Bioscope server. */
function site(serverUrl) {
  const host = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const name = new URL(url).pathname.slice(1) || "index.html";
    if (name === "bioscope-control.js") return Response.redirect(`${serverUrl()}/assets/${name}`);
    const headers = { "content-type": `text/${{ html: "html", css: "css", js: "javascript" }[name.split(".")[1]]}` };
    return new Response(Deno.readFileSync(`${ROOT}/examples/site/public/${name}`), { headers });
  });
  return { url: `http://127.0.0.1:${host.addr.port}/`, [Symbol.asyncDispose]: () => host.shutdown() };
}

/** `bioscope play` on the real clock, with the address that it would open in the viewer's browser. */
async function player(reel, folder, name) {
  const log = folder.file(`${name}.jsonl`);
  const flags = ["--renderer", "null", "--audio", "null", "--web-control", "yes", "--events", log];
  const child = start([...BIOSCOPE, "play", reel.path, ...flags], {
    env: { BIOSCOPE_STATE: folder.file(name), BIOSCOPE_BROWSER: "" },
    timeoutSeconds: 300,
  });
  const seen = async (type) =>
    (await Deno.readTextFile(log).catch(() => "")).split("\n").slice(0, -1).map(JSON.parse)
      .filter((event) => event.type === type);
  const { url } = await until(async () => (await seen("link"))[0], "the player's page", 90);
  return { ...child, url, seen };
}

testWith(
  ["chromium"],
  "the example site: answers unlock a hidden title, which the page plays, pauses and seeks",
  async () => {
    using database = await freshDatabase("sqlite");
    await using own = site(() => server.url);
    await using foreign = site(() => server.url);
    const { value: { server: _, ...example } } = await readJsonc(`${ROOT}/examples/site/project.jsonc`, z.any(), "");
    const project = { ...example, webControl: { ...example.webControl, page: own.url } };
    await using server = await audienceServer(database, { project });
    await using browser = await startBrowser();
    const page = await browser.newPage({ viewport: PHONE });
    const titles = () => page.locator("#titles button").evaluateAll((all) => all.map((one) => one.firstChild.data));
    await page.goto(own.url);
    await page.getByText("No player is connected").waitFor();

    await using first = await player(server.reel, database.folder, "teacher");
    const stranger = await browser.newPage();
    await stranger.goto(foreign.url + new URL(first.url).hash);
    await stranger.getByText("does not answer this page").waitFor();
    equal(await stranger.evaluate(() => Bioscope.player.play().catch(({ code }) => code)), "no-player");
    match(browser.problems.splice(0).join(), /^WebSocket connection.*403$/);
    deepEqual(await first.seen("control"), []);

    await page.goto(first.url);
    const form = page.frameLocator("iframe");
    await form.getByLabel("I teach").check();
    deepEqual([page.url(), await titles()], [own.url, ["Welcome to the night", "The Moon, week by week"]]);
    await page.evaluate(() => Bioscope.player.playTitle(3));
    await reaches(page, { title: 3, state: "locked" });
    await page.evaluate(() => Bioscope.player.playTitle(1).then(Bioscope.player.pause));
    await form.getByLabel("How many are in your class?").fill("many");
    await click(form, "Send answers");
    await form.getByText("Enter a whole number from 1 to 500.").waitFor();
    await form.getByLabel("How many are in your class?").fill("28");
    await click(form, "Send answers");
    await page.getByText("Your titles are ready.").waitFor();
    deepEqual(await titles(), ["A star party for your class", "Welcome to the night"]);
    await form.getByText("Your code for").waitFor({ state: "detached" });
    ok(await page.locator("#deck").evaluate((deck) => deck.scrollWidth <= deck.clientWidth));

    await page.getByRole("button", { name: "A star party" }).click();
    await page.waitForFunction(() => Bioscope.player.state.title === 3 && Bioscope.player.state.position > 0.2);
    await click(page, "Pause");
    await reaches(page, { title: 3, state: "paused" });
    await click(page, "The Milky Way");
    await page.getByText("Now at 8 s.").waitFor();
    equal((await first.seen("seeked")).at(-1).position, 8);
    await page.reload();
    await reaches(page, { title: 3, state: "paused", position: 8 });
    await stranger.goto(first.url);
    await stranger.getByText("has been used already").waitFor();
    await page.evaluate(() => Bioscope.player.quit());
    await page.getByText("Your player has closed").waitFor();
    equal((await first.result).code, 0);

    await using second = await player(server.reel, database.folder, "hobbyist");
    await page.goto("about:blank");
    await page.clock.install();
    await page.goto(second.url);
    await form.getByLabel("It is my hobby").check();
    await form.getByLabel("Camera").check();
    ok(await form.getByLabel("How many are in your class?").isHidden());
    await click(form, "Send answers");
    await page.getByText("Your titles are ready.").waitFor();
    deepEqual(await titles(), ["Welcome to the night", "The Moon, week by week", "Your first photograph"]);
    deepEqual(browser.problems, []);
    // A player that hangs closes no socket: only its silence tells.
    second.kill("SIGSTOP");
    await page.clock.runFor(PING_SECONDS * (MISSED_PINGS + 1) * 1000);
    await page.getByText("Your player has closed").waitFor();
  },
);

testOnBoth("the server's own form hands its player an online title; the dashboard shows it all as text", async (db) => {
  await using server = await audienceServer(db, { project: { webControl: { paused: true } }, paceSpeed: 1000 });
  await using browser = await startBrowser();
  const page = await browser.newPage({ viewport: PHONE });
  const options = { webControl: true, analytics: "yes", stateFolder: db.folder.file("state") };
  await using viewer = await support.startViewer(server.reel, options);
  const { url } = await until(() => viewer.seen("link")[0], "the player's page");
  match(url, new RegExp(`/form/${server.reel.id}${FRAGMENT}`));
  await page.goto(url);
  await page.getByText("Who are you?").waitFor();
  await until(() => viewer.seen("control")[0], "the page");
  const markup = "<img src=x onerror=alert(1)>";
  await page.getByLabel("other").check();
  await page.getByLabel("live").check();
  await page.getByLabel("Anything else?").fill(markup);
  ok(await fitsWidth(page));
  await click(page, "Send answers");
  await page.getByRole("button", { name: "Live" }).click();
  await until(() => viewer.seen("ended")[0], "the title's end");
  equal(viewer.player.track, LIVE);
  await viewer.player.dispose();
  await server.answer(TEACHER);
  await server.send([{ type: "start" }, { type: "hotspot", target: markup }, {
    type: "link",
    target: "x".repeat(200),
  }]);

  await page.goto(`${server.url}/dashboard`);
  await page.getByLabel("Admin token").fill(ADMIN_TOKEN);
  await click(page, "Log in");
  const open = async (name, text) => {
    await page.getByRole("link", { name, exact: true }).click();
    await page.getByText(text).first().waitFor();
    ok(await fitsWidth(page), name);
  };
  await open("Sky <course>", "Plays by day");
  await open("Live", "Had a code");
  await page.getByRole("img", { name: "100% of plays saw the start, 100% the middle and 100% the end." }).waitFor();
  await open("Viewing", "Plays by day");
  await open("Intro", `Hot-spot: ${markup}`);
  await open("Answers", markup);
  await open("Codes", "Issued codes");
  await page.getByRole("checkbox", { name: "Live" }).check();
  await click(page, "Make codes");
  const code = (await page.locator("#new-codes").textContent()).trim();
  equal((await server.store.codes.inspect(code)).status, "unused");
  await page.getByPlaceholder("A code, a label or an order").fill(code);
  await click(page, "Find");
  await page.getByRole("link", { name: "Show all" }).waitFor();
  await page.getByText("Revoke", { exact: true }).click();
  await click(page, "Yes, for good");
  await page.getByText("is revoked.").waitFor();
  equal((await server.store.codes.inspect(code)).status, "revoked");
  await open("Data", "One viewer");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByLabel("events as json").click()]);
  const events = JSON.parse(Deno.readTextFileSync(await download.path()));
  deepEqual(events.filter(({ type }) => type === "start").map(({ title }) => title), [LIVE, INTRO]);
  deepEqual(browser.problems, []);
}, ["chromium"]);
