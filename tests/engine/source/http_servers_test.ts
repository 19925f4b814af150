// The habits of real servers, and the web's own types as inputs.
import assert from "node:assert/strict";
import { createServer as createTcpServer } from "node:net";
import { brotliCompressSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { HeldWork } from "../../../engine/sync/clock.ts";
import { HttpClient } from "../../../engine/source/http/client.ts";
import { parseShoutcast } from "../../../engine/source/http/shoutcast.ts";
import { toSource } from "../../../engine/source/to-source.ts";
import { probe, VirtualClock } from "../../../mod.ts";
import { runs } from "../../support/fuzz.ts";
import { playThrough, smallClip } from "../../support/playback.ts";
import { bioscope } from "../../support/run.ts";
import { ENCODERS, opened, pattern, readAll, readAt } from "./reading.ts";

const DATA = pattern(3_000_000);
const SMALL = DATA.slice(0, 50_000);

/** Answers a request for a range of a file. */
function ranged(request, data, headers = {}) {
  const [, first, last] = /(\d+)-(\d*)/.exec(request.headers.get("range")) ?? [];
  if (!first) return new Response(data, { headers });
  const body = data.subarray(+first, last ? +last + 1 : undefined);
  const range = `bytes ${first}-${+first + body.length - 1}/${data.length}`;
  return new Response(body, { status: 206, headers: { "content-range": range, ...headers } });
}

function serve(answer) {
  const requests = [];
  const stop = new AbortController();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {}, signal: stop.signal }, (request) => {
    const url = new URL(request.url);
    requests.push({ path: url.pathname + url.search, ...Object.fromEntries(request.headers) });
    return answer(request, requests.length);
  });
  return { url: `http://127.0.0.1:${server.addr.port}`, requests, [Symbol.dispose]: () => stop.abort() };
}

const redirect = (location, ...cookies) =>
  new Response(null, { status: 302, headers: [["location", location], ...cookies.map((one) => ["set-cookie", one])] });

Deno.test("cookies go along redirects and to later requests, by their path, age and origin", async () => {
  using other = serve((request) => ranged(request, DATA));
  using server = serve(({ url }) =>
    url.endsWith("/a/in")
      ? redirect("/a/on", "t=1; Path=/", "own=new", "far=1; Path=/b", "old=1; Max-Age=0", "x=1; Domain=example.com")
      : redirect(other.url)
  );
  await using source = await opened(toSource(`${server.url}/a/in`, { headers: { cookie: "own=old; mine=1" } }));
  await readAt(source, 2_000_000, 10);
  const later = "mine=1; own=new; t=1";
  assert.deepEqual(server.requests.map(({ cookie }) => cookie), ["own=old; mine=1", later, later, later]);
  assert.deepEqual(other.requests.map(({ cookie }) => cookie), [undefined, undefined]);
});

Deno.test("headers and a URL's password reach the input's origin through redirects, and no other", async () => {
  const clip = await smallClip();
  using other = serve((request) => ranged(request, clip));
  using server = serve(({ url }) => redirect(url.endsWith("/in") ? `${server.url}/on` : other.url));
  const url = `${server.url.replace("//", "//zoë:p%40ss@")}/in`;
  const headless = ["--renderer", "null", "--audio", "null", "--clock", "virtual"];
  for (const command of [["probe"], ["play", ...headless]]) {
    const { code, stderr } = await bioscope([...command, url, "--header", "X-Key: sé:cret"]);
    assert.equal(code, 0, stderr);
  }
  const secrets = ({ requests }) => new Set(requests.map((one) => `${one["x-key"]} ${one.authorization}`));
  const utf8 = (text) => Buffer.from(text).toString("latin1");
  assert.deepEqual(secrets(server), new Set([`${utf8("sé:cret")} Basic ${btoa(utf8("zoë:p@ss"))}`]));
  assert.deepEqual(secrets(other), new Set(["undefined undefined"]));

  const refused = await bioscope(["probe", url, "--header", "X-Key: hunter2\r\nHost: b"]);
  assert.deepEqual([refused.code, refused.stderr.includes("hunter2")], [2, false]);
  await assert.rejects(probe(url, { headers: { "a b": "c" } }), { code: "invalid-header" });
});

Deno.test("a redirect to an address that is not ASCII is followed with the same bytes", async () => {
  for (const [encoding, path] of [["utf8", "/%C3%BC%20%E6%97%A5?q=%C3%BC"], ["latin1", "/%FC%20%E5?q=%FC"]]) {
    const location = Buffer.from("/ü 日?q=ü", encoding).toString("latin1");
    using server = serve((request, count) => count === 1 ? redirect(location) : ranged(request, SMALL));
    await using _ = await opened(toSource(`${server.url}/é`));
    assert.deepEqual(server.requests.map((one) => one.path), ["/%C3%A9", path]);
  }
});

Deno.test("Retry-After is waited out up to its limit, and the statuses of CDNs are retried", async () => {
  const url = new URL("http://127.0.0.1/a");
  const waited = async (status, headers) => {
    const clock = new VirtualClock();
    let count = 0;
    const fetch = () => Promise.resolve(count++ ? new Response("") : new Response("", { status, headers }));
    const client = new HttpClient(url, { fetch, simulated: true });
    await new HeldWork(clock, new AbortController().signal)
      .run((work) => client.retrying(url, () => client.request(url), work));
    return clock.now();
  };
  const date = "Sun, 06 Nov 1994 08:49:37 GMT";
  assert.equal(await waited(429, { "retry-after": "60" }), 60);
  assert.equal(await waited(503, { "retry-after": "Sun, 06 Nov 1994 08:49:44 GMT", date }), 7);
  assert.equal(await waited(503, { "retry-after": "Sun Nov  6 08:49:45 1994", date }), 8);
  for (const text of ["soon", "-5", date]) assert.equal(await waited(503, { "retry-after": text }), 0.05);
  for (const status of [425, 520, 522, 524, 530]) assert.equal(await waited(status), 0.05);
  await assert.rejects(waited(429, { "retry-after": "61" }), { code: "http-error", message: /61 s.*limit of 60/ });
  await assert.rejects(waited(501), { code: "http-error" });
});

Deno.test("mirrors may differ in ETag, but not in a byte that has been read", async () => {
  const hop = async (answer) => {
    using server = serve((request, count) => ranged(request, ...answer(count)));
    await using source = await opened(toSource(server.url));
    for (const offset of [0, 2_500_000, 1_000_000, 2_000_000]) {
      assert.deepEqual(await readAt(source, offset, 100_000), DATA.subarray(offset, offset + 100_000));
    }
  };
  for (const mirrors of [2, 3, Infinity]) await hop((count) => [DATA, { etag: `"${count % mirrors}"` }]);
  await hop((count) => [DATA, { "last-modified": new Date(count % 2 * 1e9).toUTCString() }]);
  const changed = DATA.with(99_999, ~DATA[99_999]);
  for (const isNew of [(count) => count > 1, (count) => count % 2 === 0]) {
    const answer = (count) => isNew(count) ? [changed, { etag: '"new"' }] : [DATA, { etag: '"old"' }];
    await assert.rejects(hop(answer), { code: "input-changed" });
  }
});

Deno.test("a compressed file reads and seeks as the plain one, and a broken one names its encoding", async () => {
  const read = async (answer) => {
    using server = serve(answer);
    await using source = await opened(toSource(server.url));
    assert.deepEqual(await readAt(source, 40_000, 10), SMALL.subarray(40_000, 40_010));
    assert.deepEqual(await readAll(source), SMALL);
  };
  for (
    const [encoding, compress] of [
      ...ENCODERS,
      ["gzip, br", (data) => brotliCompressSync(gzipSync(data))],
      ["UTF-8", (data) => data],
    ]
  ) {
    const headers = { "content-encoding": encoding };
    await read((request) => ranged(request, compress(SMALL), headers));
    await read(() => new Response(compress(SMALL), { headers }));
  }
  await read(async (request) => {
    const part = ranged(request, SMALL, { "content-encoding": "gzip" });
    return new Response(gzipSync(await part.bytes()), part);
  });
  for (const [encoding, body] of [["gzip", gzipSync(SMALL).fill(7, 10, 40)], ["compress", SMALL]]) {
    const failure = { kind: "input", message: new RegExp(`Content-Encoding: ${encoding}`) };
    await assert.rejects(read(() => new Response(body, { headers: { "content-encoding": encoding } })), failure);
  }
});

Deno.test("a SHOUTcast server is read, and its refusal or another protocol is named", async () => {
  let head;
  const server = createTcpServer((socket) =>
    socket.on("error", () => {}).once("data", () => socket.end(Buffer.concat([Buffer.from(head), SMALL])))
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const open = (text) => (head = text, opened(toSource(`http://127.0.0.1:${server.address().port}/;`)));
  try {
    await using source = await open("ICY 200 OK\r\nicy-name: Café\r\n\r\n");
    assert.deepEqual([source.seekable, await readAll(source)], [false, SMALL]);
    await assert.rejects(open("ICY 404 Resource Not Found\r\n\r\n"), { code: "not-found" });
    await assert.rejects(open("SSH-2.0\r\n\r\n"), { message: /does not speak HTTP/ });
  } finally {
    server.close();
  }
});

Deno.test("SHOUTcast's audio comes out whole, however it is cut and whatever metadata lies in it", async () => {
  const cuts = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 40 }), fc.array(fc.nat(3)), cuts, async (interval, titles, cuts) => {
      const audio = pattern(interval * titles.length);
      const blocks = titles.flatMap((units, at) => [
        audio.subarray(at * interval, (at + 1) * interval),
        Buffer.alloc(1 + units * 16, units),
      ]);
      const bytes = Buffer.concat([Buffer.from(`ICY 200 OK\nicy-metaint:${interval}\n\n`), ...blocks]);
      const pieces = [];
      for (let at = 0; at < bytes.length;) pieces.push(bytes.subarray(at, at += cuts[pieces.length % cuts.length]));
      assert.deepEqual(await (await parseShoutcast(ReadableStream.from(pieces))).bytes(), audio);
    }),
    runs(100, 200),
  );
});

Deno.test("a Request, a Response, a Blob and a fetch of one's own play and seek", async () => {
  const clip = await smallClip();
  const expected = (await playThrough(clip, { startSeconds: 3 })).hashes();
  const answer = (request) => request.headers.has("x-key") ? ranged(request, clip) : new Response("", { status: 403 });
  using server = serve(answer);
  const headers = { "x-key": "1" };
  for (
    const [input, options] of [
      [new Request(server.url, { headers })],
      [await fetch(server.url, { headers })],
      [new Response(gzipSync(clip), { headers: { "content-encoding": "gzip" } })],
      [new File([clip], "a.mp4")],
      [`${server.url}/a`, { headers, fetch: (url, init) => Promise.resolve(answer(new Request(url, init))) }],
    ]
  ) assert.deepEqual((await playThrough(input, { startSeconds: 3, ...options })).hashes(), expected);
  assert.ok(server.requests.every(({ path }) => path === "/"));

  await assert.rejects(probe(await fetch(server.url)), { message: /HTTP 403/ });
  await assert.rejects(probe(new File([], "b.mp4")), { message: "b.mp4 is empty." });
  const used = new Response(clip);
  await used.bytes();
  await assert.rejects(probe(used), { code: "invalid-input" });
});

Deno.test("cookies beyond the limits are not kept", async () => {
  const many = Array.from({ length: 201 }, (_, index) => `c${index}=1`);
  using server = serve((request, count) =>
    count > 3
      ? ranged(request, SMALL)
      : redirect("/on", `long=${"x".repeat(8192)}`, ...many.slice(count * 67 - 67, count * 67))
  );
  await using _ = await opened(toSource(server.url));
  assert.equal(server.requests[3].cookie, many.slice(0, 200).join("; "));
});
