import assert from "node:assert/strict";
import { createServer } from "node:http";
import * as fc from "fast-check";
import { HttpClient } from "../../../engine/source/http/client.ts";
import { HttpSource } from "../../../engine/source/http/source.ts";
import { toSource } from "../../../engine/source/to-source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { opened, pattern, readAll, readAt, work } from "./reading.ts";
import { runs } from "../../support/fuzz.ts";

const DATA = pattern(1_000_000);
const QUICK = { timeoutSeconds: 20, retrySeconds: [0, 0, 0] };

/** A server whose `quirks(request, count)` say how it answers each request. */
async function serve(quirks = () => ({})) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const { status, headers, ranges = true, length = true, data = DATA, most = Infinity, cutAfter, silent } =
      quirks(request, requests.length) ?? {};
    if (silent) return;
    if (status) return response.writeHead(status, headers).end();
    const start = ranges ? Number(/\d+/.exec(request.headers.range)[0]) : 0;
    if (ranges && start >= data.length) return response.writeHead(416).end();
    const body = data.subarray(start, start + most);
    const range = `bytes ${start}-${start + body.length - 1}/${length ? data.length : "*"}`;
    response.writeHead(ranges ? 206 : 200, {
      ...(ranges && { "content-range": range }),
      ...(length && { "content-length": body.length }),
      ...headers,
    });
    if (cutAfter === undefined || cutAfter >= body.length) response.end(body);
    else response.write(body.subarray(0, cutAfter), () => response.socket?.end());
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = new URL(`http://user:hunter2@127.0.0.1:${server.address().port}/a.mp4?token=hunter3`);
  return {
    url,
    requests,
    open: (patience = QUICK) => opened(new HttpSource(url, new HttpClient(url, { patience }))),
    [Symbol.asyncDispose]: () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections())),
  };
}

Deno.test("reading a URL from front to back takes one request, with its credentials", async () => {
  await using server = await serve();
  await using source = await opened(toSource(server.url.href.replace("http", "HTTP")));
  assert.deepEqual(await readAll(source), DATA);
  assert.equal(server.requests.length, 1);
  assert.equal(server.requests[0].headers.authorization, `Basic ${btoa("user:hunter2")}`);
  assert.doesNotMatch(source.name, /hunter/);
});

for (
  const [kind, quirks] of Object.entries({
    "with ranges": {},
    "that caps its ranges": { most: 90_000 },
    "with ranges and no length": { length: false },
    "without ranges": { ranges: false },
    "that keeps dropping the connection": { cutAfter: 120_000 },
  })
) {
  Deno.test(`any read from a server ${kind} equals the file`, async () => {
    await using server = await serve(() => quirks);
    await using source = await server.open();
    assert.ok(source.seekable);
    await fc.assert(
      fc.asyncProperty(fc.nat(1_050_000), fc.integer({ min: 1, max: 200_000 }), async (offset, length) => {
        assert.deepEqual(await readAt(source, offset, length), DATA.subarray(offset, offset + length));
      }),
      runs(20, 2),
    );
    assert.deepEqual(await readAll(source), DATA);
  });
}

Deno.test("a server with neither ranges nor a length is read as a stream", async () => {
  await using server = await serve(() => ({ ranges: false, length: false }));
  await using source = await server.open();
  assert.deepEqual([source.seekable, source.size], [false, undefined]);
  assert.deepEqual(await readAll(source), DATA);
});

Deno.test("a download without ranges resumes after a lost connection", async () => {
  await using server = await serve((_, count) => ({ ranges: false, cutAfter: count === 1 ? 300_000 : undefined }));
  await using source = await server.open();
  assert.deepEqual(await readAll(source), DATA);
});

Deno.test("redirects are followed to http(s) only, without credentials to another origin, and not for ever", async () => {
  await using target = await serve();
  let location = target.url.origin;
  await using server = await serve(() => ({ status: 302, headers: { location } }));
  await using source = await server.open();
  assert.equal(source.size, DATA.length);
  assert.equal(target.requests[0].headers.authorization, undefined);
  location = "data:,abc";
  await assert.rejects(server.open(), { code: "bad-redirect" });
  location = "/again";
  await assert.rejects(server.open(), { message: /limit of 10/ });
});

Deno.test("transient errors are retried a bounded number of times, and lasting ones never", async () => {
  await using recovers = await serve((_, count) => count < 3 ? { status: 503 } : {});
  await using _ = await recovers.open();
  for (const [status, tries] of [[503, 4], [404, 1], [403, 1]]) {
    await using server = await serve(() => ({ status }));
    await assert.rejects(server.open(), { kind: "input", message: new RegExp(`HTTP ${status}`) });
    assert.equal(server.requests.length, tries);
  }
});

Deno.test("a file that changes on the server is an error", async () => {
  for (const change of [{ headers: { etag: '"b"' }, data: DATA.with(3, ~DATA[3]) }, { data: pattern(999_999) }]) {
    await using server = await serve((_, count) => count === 1 ? { headers: { etag: '"a"' } } : change);
    await using source = await server.open();
    await source.read(0, 10, work);
    await assert.rejects(source.read(900_000, 10, work), { code: "input-changed" });
  }
});

Deno.test("a silent server times out, and an aborted read returns at once", async () => {
  await using server = await serve(() => ({ silent: true }));
  await assert.rejects(server.open({ ...QUICK, timeoutSeconds: 0.05 }), { kind: "input", code: "timeout" });
  const abort = new AbortController();
  const opening = toSource(server.url).open(realWork(abort.signal));
  abort.abort();
  await assert.rejects(opening, { name: "AbortError" });
});

Deno.test("a server that has gone is unreachable, and the error holds no secret", async () => {
  const server = await serve();
  await server[Symbol.asyncDispose]();
  const error = await server.open().catch((error) => error);
  assert.deepEqual([error.kind, error.code], ["input", "unreachable"]);
  assert.match(error.message, /refused/);
  assert.doesNotMatch(Deno.inspect(error), /hunter/);
});
