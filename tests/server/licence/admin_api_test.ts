import { deepEqual, equal, match, notEqual, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";
import { assert as check, asyncProperty, nat } from "fast-check";
import { mutationsOf, runs } from "../../support/fuzz.ts";
import { licenceServer, longReel, outcome, randomId, register } from "../../support/licences.ts";
import { ADMIN_TOKEN, freshDatabase, testOn, testOnBoth, testServer } from "../../support/server.ts";

testOnBoth("the admin API makes, lists, inspects, frees and revokes codes", async (database) => {
  await using server = await licenceServer(database);
  const other = await register(server.store, await longReel("Other"));
  const make = async (reel, more) => await server.admin("POST", "/v1/admin/codes", { covers: [{ reel }], ...more });
  const label = `<b>'; drop table codes; --`;
  const { codes } = (await make(server.reel.id, { count: 3, bind: true, label })).body;
  await make(other.id);
  const list = async (query) => (await server.admin("GET", `/v1/admin/codes?${new URLSearchParams(query)}`)).body.codes;
  const page = await list({ label, limit: 2 });
  equal(page.length, 2);
  equal((await list({ reel: server.reel.id, after: page[1].id })).length, 1);
  equal((await list({})).length, 4);
  equal((await server.admin("GET", "/v1/admin/codes?limit=1001")).status, 400);
  await rejects(server.store.codes.make({ covers: [{ reel: other.id }] }, 10_000_001), /count/);

  await server.open(codes[0]);
  const act = async (action, code) => (await server.admin("POST", `/v1/admin/codes/${action}`, { code })).body;
  const { id, bound, seatsInUse } = await act("inspect", codes[0]);
  deepEqual([bound, seatsInUse], [true, 1]);
  equal((await act("unbind", id)).bound, false);
  equal((await act("revoke", id)).status, "revoked");
  equal((await act("revoke", randomId())).error.code, "code-unknown");
  await server.admin("POST", "/v1/admin/preview", { reel: other.id, seconds: 60, titles: [2] });
  const { reels } = (await server.admin("GET", "/v1/admin/reels")).body;
  deepEqual(reels.find(({ id }) => id === other.id).titles.map((title) => title.previewSeconds), [30, 60, 0, 0]);

  const refusals = [
    [{ play: 1 }, /play/],
    [{ count: 10_001 }, /count/],
    [{ seats: 10_001 }, /seats/],
    [{ plays: 1_000_000_001 }, /plays/],
    [{ label: "a\0b" }, /label/],
    [{ label: "a".repeat(201) }, /label/],
    [{ until: "2029-01-01T00:00:00Z" }, /has passed/],
    [{ covers: [{ reel: other.id, titles: [4] }] }, /open access/],
    [{ covers: [{ reel: other.id, titles: ["three"] }] }, /no title "three"/],
    [{ covers: Array(1001).fill({ reel: other.id }) }, /covers/],
  ];
  for (const [terms, message] of refusals) {
    const { status, body } = await make(server.reel.id, terms);
    equal(status, 400);
    match(body.error.message, message);
  }
});

testOnBoth("there is no default admin token, and guessing one is limited", async (database) => {
  const ask = async (server, token) =>
    outcome(await server.call("GET", "/v1/admin/codes", undefined, token && { authorization: `Bearer ${token}` }));
  await using closed = await licenceServer(database, { adminToken: undefined });
  for (const token of [undefined, "undefined", ADMIN_TOKEN]) equal(await ask(closed, token), "admin-off");
  await using server = await licenceServer(database);
  const { paths } = (await server.call("GET", "/openapi.json")).body;
  for (const [path, methods] of Object.entries(paths).filter(([path]) => path.startsWith("/v1/admin/"))) {
    for (const method of Object.keys(methods)) equal((await server.call(method, path)).status, 401, path);
  }
  for (let index = 0; index < 10; index++) equal(await ask(server, `guess-${index}`), "token-wrong");
  equal(await ask(server, "another"), "too-many-tries");
  server.skip(10);
  equal(await ask(server, ADMIN_TOKEN), "ok");
});

const [OLD, NEW] = ["an-old-webhook-secret", `whsec_${btoa("a secret of twenty-four b")}`];

function signed(server, order, { secret = OLD, id = randomId(), ageSeconds = 0, ...terms } = {}) {
  const body = JSON.stringify({ order, covers: [{ reel: server.reel.id }], ...terms });
  const timestamp = String(server.store.now() / 1000 - ageSeconds);
  const key = secret === NEW ? Buffer.from(NEW.slice(6), "base64") : secret;
  const signature = `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
  return [body, { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": `v0,x ${signature}` }];
}
const send = (server, [body, headers]) => server.call("POST", "/v1/orders", body, headers);

testOnBoth("an order always gives the same code, also in a race and after a change of secret", async (database) => {
  await using server = await licenceServer(database, { webhookSecrets: [OLD] });
  const answers = await Promise.all(Array.from({ length: 8 }, () => send(server, signed(server, 1001, { plays: 1 }))));
  const { code } = answers[0].body;
  deepEqual(new Set(answers.map(({ body }) => body.code)), new Set([code]));
  equal((await send(server, signed(server, "1001", { plays: 99 }))).body.code, code);
  deepEqual((await server.store.codes.list({ order: "1001" })).map(({ plays }) => plays), [1]);
  notEqual((await send(server, signed(server, 1002))).body.code, code);
  ok(await (await server.open(code)).key(1) instanceof Uint8Array);

  await using rotated = await licenceServer(database, { webhookSecrets: [NEW, OLD] });
  equal((await send(rotated, signed(rotated, 1001, { secret: NEW }))).body.code, code);
  await using forgetful = await licenceServer(database, { webhookSecrets: [NEW] });
  equal(outcome(await send(forgetful, signed(forgetful, 1001, { secret: NEW }))), "secret-changed");
});

testOnBoth("an unsigned, altered, stale or replayed order gets no code", async (database) => {
  await using server = await licenceServer(database, { webhookSecrets: [OLD] });
  await using replica = await licenceServer(database, { webhookSecrets: [OLD] });
  await using closed = await licenceServer(database);
  const [body, headers] = signed(server, "A");
  equal(outcome(await send(closed, [body, headers])), "webhook-off");
  equal(outcome(await send(server, [body, {}])), "signature-wrong");
  equal(outcome(await send(server, [body.replace('"A"', '"B"'), headers])), "signature-wrong");
  equal(outcome(await send(server, signed(server, "A", { secret: "some-other-secret" }))), "signature-wrong");
  for (const ageSeconds of [301, -301]) {
    equal(outcome(await send(server, signed(server, "A", { ageSeconds }))), "timestamp-stale");
  }
  equal(outcome(await send(server, signed(server, "A".repeat(201)))), "invalid-request");
  deepEqual(await server.store.codes.list(), []);
  equal(outcome(await send(server, [body, headers])), "ok");
  equal(outcome(await send(replica, [body, headers])), "replayed");
});

Deno.test("a webhook secret that would make a weak key is refused", async () => {
  using database = await freshDatabase("sqlite");
  for (const secret of ["short", `whsec_${"!".repeat(40)}`, `whsec_${btoa("fifteen bytes..")}`]) {
    await rejects(testServer(database, { webhookSecrets: [secret] }), /webhook secret.*Make one with/);
  }
});

Deno.test("an order may come in Standard Webhooks' envelope, keeps every digit of its number, and can be refunded", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await licenceServer(database, { webhookSecrets: [OLD] });
  const post = (body) => {
    const [id, timestamp] = [randomId(), String(server.store.now() / 1000)];
    const signature = `v1,${createHmac("sha256", OLD).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
    return send(server, [body, { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signature }]);
  };
  const order = (digits, more = "") => `{"order": ${digits}, "covers": [{"reel": "${server.reel.id}"}]${more}}`;
  const event = (type, data) => post(`{"type": "${type}", "timestamp": "2030-01-01T00:00:00Z", "data": ${data}}`);
  const { body: first } = await event("order.paid", order("820982911946154508"));
  const { body: second } = await post(order("820982911946154509"));
  deepEqual([first.order, second.order], ["820982911946154508", "820982911946154509"]);
  notEqual(first.code, second.code);
  equal((await post(order('"820982911946154508"'))).body.code, first.code);
  deepEqual((await event("payment.failed", order(7))).body, {});
  equal((await event("order.paid", order(8, ', "playz": 1'))).body.error.message.includes("playz"), true);
  await event("order.refunded", '{"order": 820982911946154508}');
  deepEqual([(await server.facts(first.code)).status, (await server.facts(second.code)).status], ["revoked", "unused"]);
});

testOn(
  ["sqlite"],
  "an order with any value is taken or refused, and a changed envelope is refused",
  async (database) => {
    await using server = await licenceServer(database, { webhookSecrets: [OLD] });
    const terms = {
      covers: [{ reel: server.reel.id, titles: [1] }],
      plays: 2,
      validSeconds: 60,
      until: "2031-05-01T00:00:00Z",
      label: "a",
    };
    await check(
      asyncProperty(mutationsOf(terms), nat(2), nat(), async (terms, header, at) => {
        const [body, headers] = signed(server, randomId(), terms);
        const name = Object.keys(headers)[header];
        const place = headers[name].length - 1 - at % 10;
        const changed = headers[name].slice(0, place) + (headers[name][place] === "1" ? "2" : "1") +
          headers[name].slice(place + 1);
        equal(outcome(await send(server, [body, { ...headers, [name]: changed }])), "signature-wrong");
        const { status } = await send(server, [body, headers]);
        ok(status < 500 && status !== 401 && status !== 429, String(status));
      }),
      runs(60),
    );
  },
);
