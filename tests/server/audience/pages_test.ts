// The form and the dashboard over plain HTTP. tests/server/browser/browser_test.ts has them in a browser.
import { deepEqual, doesNotMatch, equal, match, ok } from "node:assert/strict";
import * as fc from "fast-check";
import { MAX_REQUEST_BYTES, randomId } from "../../../protocol/audience/messages.ts";
import { REQUEST_RATE } from "../../../server/audience/allowance.ts";
import { MAX_DASHBOARD_CODES } from "../../../server/audience/dashboard/codes-view.ts";
import { LOGIN_SECONDS } from "../../../server/audience/dashboard/logins.ts";
import { csvCell } from "../../../server/audience/export.ts";
import { audienceServer, LIVE, TEACHER } from "../../support/audience.ts";
import { bioscope } from "../../support/run.ts";
import { ADMIN_TOKEN, freshDatabase, testOnBoth } from "../../support/server.ts";
import { runs } from "../../support/fuzz.ts";

async function visit(url, form, headers = {}) {
  const body = form && new URLSearchParams(form);
  const response = await fetch(url, { method: form ? "POST" : "GET", body, headers, redirect: "manual" });
  const { status, headers: given } = response;
  return { status, headers: given, location: given.get("location"), text: await response.text() };
}

async function logIn({ url, reel }) {
  const { headers } = await visit(`${url}/dashboard/login`, { token: ADMIN_TOKEN });
  match(headers.get("set-cookie"), /HttpOnly; SameSite=Lax/);
  const cookie = headers.get("set-cookie").split(";")[0];
  const get = (path, query = "") => visit(`${url}/dashboard/${path}?reel=${reel.id}${query}`, undefined, { cookie });
  const [, csrf] = /name="csrf" value="(\w+)"/.exec((await get("")).text);
  const post = (path, form, more) =>
    visit(`${url}/dashboard/${path}`, { csrf, reel: reel.id, ...form }, { cookie, ...more });
  return { get, post, csrf };
}

testOnBoth("the form works with no script: errors stand beside their fields, and nothing typed is lost", async (db) => {
  const now = Date.now();
  await using server = await audienceServer(db, { now: () => now });
  const address = `${server.url}/form/${server.reel.id}`;
  const note = `"><script>${"x".repeat(80)}`;
  const { text } = await visit(address, { role: "teacher", years: "seven", topics: "a=b", note });
  match(text, /id="problem-years">Enter a number from 0 to 60.*?value="seven".*?aria-describedby="problem-years"/s);
  match(text, /id="problem-note">Use at most 80 characters.*?value="&quot;&gt;&lt;script&gt;x{80}"/s);
  for (const value of ["teacher", "a=b"]) match(text, new RegExp(`value="${value}"[^>]*checked`));
  deepEqual(await server.exported("answers"), []);

  const { location } = await visit(address, TEACHER);
  match((await visit(address + location)).text, /Welcome, colleague.*Your code for/s);
  const _key = location.split("=")[1];
  await visit(address, { _key, role: "student" });
  deepEqual((await server.exported("answers")).map(({ answers }) => answers), [{ role: "student" }]);
  await visit(address, { _key, _erase: "" });
  await visit(address, { ...TEACHER, _decline: "" });
  deepEqual(await server.exported("answers"), []);
  // A key from somebody's link is never adopted.
  ok(!(await visit(`${address}?key=${_key}`)).text.includes(_key));

  equal((await visit(`${server.url}/form/%00`)).status, 404);
  equal((await visit(address, { note: "x".repeat(MAX_REQUEST_BYTES) })).status, 413);
  for (let count = 0; count < REQUEST_RATE.burst; count++) await server.post("export", {});
  const held = await visit(address, { ...TEACHER, note: "Kept for later" });
  deepEqual([held.status, held.text.includes("Kept for later")], [429, true]);
});

testOnBoth("the dashboard needs a log-in, and no other site can act through one", async (database) => {
  await using server = await audienceServer(database);
  for (const path of ["", "reel", "title", "answers", "codes", "data", "export"]) {
    equal((await visit(`${server.url}/dashboard/${path}?reel=${server.reel.id}`)).location, "login");
  }
  const wrong = await visit(`${server.url}/dashboard/login`, { token: "wrong" });
  deepEqual([wrong.status, wrong.headers.get("set-cookie")], [403, null]);

  const [{ get, post }, other] = [await logIn(server), await logIn(server)];
  const terms = { count: 2, seats: 1, title: LIVE };
  const forgeries = [
    [{ csrf: "" }],
    [{ csrf: other.csrf }],
    [{}, { origin: "https://other.example" }],
    [{}, { origin: "null" }],
    [{}, { "sec-fetch-site": "same-site" }],
  ];
  for (const path of ["make-codes", "revoke-code", "viewer", "logout"]) {
    for (const [form, headers] of forgeries) equal((await post(path, { ...terms, ...form }, headers)).status, 403);
  }
  match((await post("make-codes", { ...terms, count: MAX_DASHBOARD_CODES + 1 })).text, /from 1 to 1000/);
  equal((await post("make-codes", { ...terms, label: "x".repeat(70_000) })).status, 413);
  deepEqual(await server.store.codes.list({ reel: server.reel.id }), []);
  match((await get("codes")).headers.get("content-security-policy"), /default-src 'none'.*frame-ancestors 'none'/);

  await other.post("logout");
  deepEqual([(await other.get("")).status, (await get("")).status], [303, 200]);
  server.skip(LOGIN_SECONDS);
  equal((await get("")).location, "login");
});

testOnBoth("no odd field makes a page of the dashboard fail", async (database) => {
  await using server = await audienceServer(database);
  const { get, post } = await logIn(server);
  const odd = fc.constantFrom("", "\0", "-1", "1e99", "1.5", "<b>", "1", "5", randomId(), "%");
  const names = "reel title from after what format code id erase label days plays".split(" ");
  const pages = "reel title answers codes data export make-codes find-code revoke-code viewer".split(" ");
  await fc.assert(
    fc.asyncProperty(fc.nat(9), fc.dictionary(fc.constantFrom(...names), odd, { maxKeys: 7 }), async (page, fields) => {
      const { status, text } = page < 6
        ? await get(pages[page], `&${new URLSearchParams(fields)}`)
        : await post(pages[page], { count: 1, seats: 1, title: LIVE, ...fields });
      ok(status < 500 && !text.includes("<b>"), `${status}`);
    }),
    runs(250, 13),
  );
});

Deno.test("no cell of a CSV file begins as a formula, whether it is split at commas or semicolons", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@;,"\t\r\n a＝') });
  await fc.assert(
    fc.property(fc.oneof(text, fc.array(text)), (value) => {
      const cell = csvCell(value);
      match(cell, /^([^",\r\n]*|"([^"]|"")*")$/);
      for (const piece of cell.split(";")) doesNotMatch(piece, /^[\s"]*[=+\-@＝]/);
    }),
    runs(2000, 14),
  );
});

Deno.test("admin export writes a file for spreadsheets, and replaces none unasked", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database);
  await server.answer({ ...TEACHER, topics: ["stars", "live"], note: '=HYPERLINK("x"), é' });
  const args = ["admin", "export", "answers", "-o", database.folder.file("answers.csv"), ...database.flags];
  equal((await bioscope(args)).code, 0);
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(Deno.readFileSync(args[4]));
  match(text, /^\ufefftime,reel,profile,source,answers.role,answers.years,answers.topics,answers.note\r\n/);
  ok(text.endsWith(`,player,teacher,7,"stars; live","'=HYPERLINK(""x""), é"\r\n`));
  match((await bioscope(args)).stderr, /--force/);
});
