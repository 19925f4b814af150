import assert from "node:assert/strict";
import { registerReel } from "../../support/audience.ts";
import { until } from "../../support/run.ts";
import { testOn, testServer } from "../../support/server.ts";
import { BROWSERS, launch, staticHost, visit, webCarrier } from "../../support/web.ts";

async function onlineCarrier(database, more) {
  const server = await testServer(database, { paceSpeed: 1000 });
  const titles = [{ name: "Live", file: "clip.mp4", access: "online", preview: 1, period: 2 }];
  const carrier = await webCarrier(database.folder, { server: server.url, titles, ...more });
  await registerReel(server.store, carrier.reel);
  const terms = { covers: [{ reel: carrier.reel.id }], plays: 2, seats: 1 };
  const [code] = more ? [] : await server.store.codes.make(terms);
  return { ...server, carrier, code, facts: () => server.store.codes.inspect(code) };
}

testOn(
  ["sqlite"],
  "an online reel counts one play over a reload, and another tab or browser is refused its seat",
  async (database) => {
    await using server = await onlineCarrier(database);
    // Firefox may stop a page's last script when its process ends with it, so the viewer leaves for a page beside it.
    Deno.writeTextFileSync(`${server.carrier.path}/other.html`, "Another page");
    await using host = staticHost(server.carrier.path);
    await using chromium = await launch("chromium");
    await using firefox = await launch("firefox-esr");
    const isRefused = async (viewer) => {
      await viewer.call("unlock", server.code);
      await viewer.set({ currentTime: 5 });
      await viewer.start();
      assert.match(await viewer.alert.textContent(), /in use/);
    };
    for (const [plays, one, other] of [[1, chromium, firefox], [2, firefox, chromium]]) {
      await using viewer = await visit(one, server.carrier.url);
      await viewer.start();
      await viewer.dialog.getByRole("checkbox").uncheck();
      await viewer.enterCode(server.code);
      await viewer.reaches(2.5);
      await viewer.call("pause");
      assert.equal((await server.facts()).playsUsed, plays);
      if (plays === 1) {
        await using stranger = await visit(other, host.url);
        await isRefused(stranger);
      }
      {
        await using tab = await visit(one, server.carrier.url, { context: viewer.context });
        await tab.set({ currentTime: 5 });
        await tab.start();
        await tab.enterCode(server.code);
        assert.match(await tab.alert.textContent(), /in use|used up/);
      }

      await viewer.page.reload();
      await viewer.set({ currentTime: 9.5 });
      await viewer.start();
      await viewer.enterCode(server.code);
      await viewer.reaches(10);
      assert.equal((await server.facts()).playsUsed, plays);
      if (plays === 1) await viewer.button("Close").click();
      else await viewer.page.goto(new URL("other.html", server.carrier.url).href);
      await until(async () => (await server.facts()).seatsInUse === 0, "the seat to be free");
    }
  },
  [...BROWSERS, "ffmpeg"],
);

testOn(
  ["sqlite"],
  "a page reports nothing without consent, and with it loses nothing by being closed",
  async (database) => {
    await using server = await onlineCarrier(database, {
      titles: [{ file: "clip.mp4", access: "open" }],
      analytics: {},
    });
    await using browser = await launch("chromium");
    const events = async () => (await server.admin("GET", "/v1/admin/export?what=events")).body;
    for (const answer of ["No, thanks", "Yes"]) {
      await using viewer = await visit(browser, server.carrier.url);
      const requests = [];
      viewer.page.on("request", (request) => request.url().startsWith(server.url) && requests.push(request));
      await viewer.start();
      await viewer.button(answer).click();
      await viewer.reaches(0.5);
      await viewer.page.reload();
      await viewer.start();
      await viewer.reaches(0.1);
      if (answer !== "Yes") assert.deepEqual([requests, await events()], [[], []]);
      else await until(async () => (await events()).some(({ type }) => type === "span"), "the first viewing's events");
    }
  },
  ["chromium", "ffmpeg"],
);

testOn(["sqlite"], "only the players' routes answer other origins, and never with credentials", async (database) => {
  await using server = await testServer(database);
  const asking = {
    origin: "null",
    "access-control-request-method": "POST",
    "access-control-request-headers": "content-type",
  };
  const allowed = (
    { headers },
  ) => [headers.get("access-control-allow-origin"), headers.get("access-control-allow-credentials")];
  for (
    const path of [
      "licence/preview",
      "licence/check",
      "licence/open",
      "licence/session",
      "audience/events",
      "audience/erase",
    ]
  ) {
    const preflight = await server.call("OPTIONS", `/v1/${path}`, undefined, asking);
    assert.deepEqual([preflight.status, ...allowed(preflight)], [204, "*", null], path);
    const refusal = await server.call("POST", `/v1/${path}`, {}, asking);
    assert.deepEqual([refusal.status, ...allowed(refusal)], [400, "*", null], path);
  }
  for (const path of ["/v1/admin/codes", "/v1/admin/export", "/dashboard/", "/metrics", "/v1/licence/../admin/codes"]) {
    for (const method of ["OPTIONS", "GET"]) {
      assert.deepEqual(allowed(await server.call(method, path, undefined, asking)), [null, null], path);
    }
  }
});
