import { deepEqual, equal, match, notEqual, ok, rejects } from "node:assert/strict";
import { join } from "node:path";
import { assert, asyncProperty, constantFrom, jsonValue, oneof, record, string } from "fast-check";
import { takeSeat } from "../../../../player/desktop/host/seat.ts";
import { callServer } from "../../../../protocol/server-call.ts";
import { LicenceClient, Refused } from "../../../../player/core/licence/client.ts";
import { mustRun, ROOT, tempFolder } from "../../../support/run.ts";
import { testWith } from "../../../support/system.ts";
import { runs } from "../../../support/fuzz.ts";

const CODE = "00000-00000-00000-00000-00000";
const mustNotWarn = (message) => ok(false, message);

function mock(handler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return { url: `http://127.0.0.1:${server.addr.port}`, [Symbol.asyncDispose]: () => server.shutdown() };
}

Deno.test("players on one machine have seats of their own, and a freed seat is taken again", async () => {
  using folder = tempFolder();
  const [first, second] = await Promise.all([1, 2].map(() => takeSeat(folder.path, mustNotWarn)));
  equal(first.idsFor(CODE).player, second.idsFor(CODE).player);
  notEqual(first.idsFor(CODE).seat, second.idsFor(CODE).seat);
  notEqual(first.idsFor(CODE).player, first.idsFor("another code").player);
  first[Symbol.dispose]();
  using third = await takeSeat(folder.path, mustNotWarn);
  deepEqual(third.idsFor(CODE), first.idsFor(CODE));
  second[Symbol.dispose]();
});

Deno.test("a player of the first release keeps its ids, and a newer or damaged file is left alone", async () => {
  using folder = tempFolder();
  const path = folder.file("licence", "player");
  Deno.mkdirSync(folder.file("licence"));
  Deno.copyFileSync(join(ROOT, "tests/fixtures/server-v1/player"), path);
  using seat = await takeSeat(folder.path, mustNotWarn);
  equal(seat.idsFor(CODE).player, "dd7ede788cf7c8d871b7759ea87dfd31");
  for (const [text, message] of [["bioscope-player 2 x", /version 2/], ["rubbish", /damaged/]]) {
    Deno.writeTextFileSync(path, text);
    let warning;
    await takeSeat(folder.path, (text) => warning = text);
    match(warning, message);
    equal(Deno.readTextFileSync(path), text);
  }
});

Deno.test("a redirect, a log-in page, a flood and silence all count as an unreachable server", async () => {
  const asked = [];
  await using server = mock(async (request) => {
    const { pathname } = new URL(request.url);
    asked.push(pathname);
    await request.text();
    if (pathname === "/base/moved") return Response.redirect(`${server.url}/base/fine`, 307);
    if (pathname === "/base/portal") return new Response("<h1>Log in</h1>");
    if (pathname === "/base/flood") return Response.json("x".repeat(1024 * 1024));
    if (pathname === "/base/silent") await quiet.promise;
    return Response.json(1);
  });
  const quiet = Promise.withResolvers();
  const call = (path, options) => callServer(`${server.url}/base/`, path, {}, options);
  for (const path of ["/moved", "/portal", "/flood"]) await rejects(call(path), { code: "server-unreachable" });
  await rejects(call("/silent", { timeoutSeconds: 0.05 }), { code: "server-unreachable" }).finally(quiet.resolve);
  equal(asked.includes("/base/fine"), false);
  deepEqual(await call("/fine"), { value: 1 });
});

testWith(["openssl"], "a server whose certificate is not trusted gets no request, and the error says why", async () => {
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=localhost";
  const { stdout: pem } = await mustRun(["openssl", ...request.split(" ")]);
  const options = { hostname: "127.0.0.1", port: 0, key: pem, cert: pem, onListen() {} };
  await using server = Deno.serve(options, () => Response.json(1));
  await rejects(callServer(`https://127.0.0.1:${server.addr.port}`, "/", {}), /certificate is not trusted/);
});

Deno.test("no answer from a false server opens a session, or breaks the client", async () => {
  using folder = tempFolder();
  using seat = await takeSeat(folder.path, mustNotWarn);
  let answer;
  await using server = mock(async (request) => (await request.text(), answer));
  const client = new LicenceClient(server.url, "0".repeat(32));
  const junk = jsonValue({ maxDepth: 2 });
  const bodies = oneof(
    junk,
    record({
      secret: oneof(junk, constantFrom("0".repeat(224), "ab".repeat(112))),
      leaseSeconds: oneof(junk, constantFrom(60)),
    }),
    record({
      error: oneof(
        junk,
        record({ code: oneof(junk, string()), message: oneof(junk, string()), retryAfterSeconds: junk }),
      ),
    }),
  );
  await assert(
    asyncProperty(constantFrom(200, 200, 403, 429, 502), bodies, async (status, body) => {
      answer = Response.json(body, { status });
      await rejects(
        client.open(CODE, seat, 1, {}),
        (error) => error instanceof Refused || error.code === "server-unreachable",
      );
    }),
    runs(150, 9),
  );
});
