import { deepEqual, equal, match, notEqual, ok } from "node:assert/strict";
import { assert as check, asyncProperty, constantFrom, oneof, shuffledSubarray, string, tuple } from "fast-check";
import Stripe from "stripe";
import { mutationsOf, runs, typosOf } from "../../support/fuzz.ts";
import { licenceServer, outcome, randomId } from "../../support/licences.ts";
import { freshDatabase, testOn, testOnBoth } from "../../support/server.ts";

const [SECRET, NEWER] = ["whsec_0nlyForTheTests0nlyForTheTests", "whsec_an0therOneForTheTestsAn0ther"];

async function shop(database, stripeSecrets = [SECRET]) {
  const server = await licenceServer(database, { stripeSecrets });
  const sign = (payload, { secret = SECRET, ageSeconds = 0 } = {}) =>
    Stripe.webhooks.generateTestHeaderStringAsync({
      payload,
      secret,
      timestamp: server.store.now() / 1000 - ageSeconds,
    });
  const post = (payload, header) => server.call("POST", "/v1/stripe", payload, { "stripe-signature": header });
  const send = async (type, object, options) => {
    const payload = JSON.stringify({ id: `evt_${randomId()}`, object: "event", type, data: { object } }, null, 2);
    return await post(payload, await sign(payload, options));
  };
  const sale = (metadata, more, id = `cs_test_${randomId()}`) => {
    const payment_intent = `pi_${randomId()}`;
    const session = {
      id,
      object: "checkout.session",
      payment_status: "paid",
      payment_intent,
      metadata: { reel: server.reel.id, ...metadata },
      ...more,
    };
    const page = () => server.call("GET", `/stripe/success?session_id=${id}`);
    return {
      session,
      page,
      code: async () => /<code>([\w-]+)</.exec((await page()).body)?.[1],
      codes: () => server.store.codes.list({ order: payment_intent }),
      pay: (options) => send("checkout.session.completed", session, options),
      settle: () => send("checkout.session.async_payment_succeeded", { ...session, payment_status: "paid" }),
      refund: (refunded = true) => send("charge.refunded", { object: "charge", payment_intent, refunded }),
      dispute: () => send("charge.dispute.created", { object: "dispute", payment_intent }),
    };
  };
  return { ...server, sign, post, send, sale };
}

testOnBoth("a paid session's page shows a code with the metadata's limits, until it is refunded", async (database) => {
  await using server = await shop(database);
  const sale = server.sale({
    Plays: " 3 ",
    valid: "7d",
    titles: "one",
    bind: "Yes",
    until: "2031-05-01",
    colour: "red",
  });
  equal((await sale.page()).headers.get("refresh"), "3");
  deepEqual((await Promise.all([1, 2, 3, 4].map(() => sale.pay()))).map(outcome), ["ok", "ok", "ok", "ok"]);
  const code = await sale.code();
  const { name } = await server.store.reels.require(server.reel.id);
  equal(/Your code for “(.*)”/.exec((await sale.page()).body)?.[1], name);
  const { plays, validSeconds, covers, bind, endsAt } = await server.facts(code);
  deepEqual([plays, validSeconds, covers[0].titles, bind, endsAt], [3, 604_800, [1], true, "2031-05-01T23:59:59.999Z"]);
  const again = await server.send("checkout.session.completed", { ...sale.session, payment_intent: null });
  deepEqual([outcome(again), await sale.code()], ["ok", code]);
  const session = await server.open(code);
  await sale.refund(false);
  deepEqual(await session.key(1), server.reel.key(1, 1));
  await sale.refund();
  deepEqual([await session.key(2), (await sale.page()).status, await sale.code()], ["code-revoked", 410, undefined]);
  equal(JSON.stringify([server.logs, await sale.codes()]).includes(sale.session.id), false);
});

testOnBoth("events in any order, repeated or at once, leave one code, which a reversal revokes", async (database) => {
  await using server = await shop(database);
  const events = shuffledSubarray(["pay", "pay", "settle", "refund", "dispute"], { minLength: 1 });
  await check(
    asyncProperty(events, constantFrom(true, false), async (names, atOnce) => {
      const sale = server.sale();
      if (atOnce) await Promise.all(names.map((name) => sale[name]()));
      else for (const name of names) await sale[name]();
      const [paid, reversed] = [/pay|settle/, /refund|dispute/].map((kind) => kind.test(names.join()));
      deepEqual((await sale.codes()).map(({ status }) => status), !paid ? [] : [reversed ? "revoked" : "unused"]);
    }),
    runs(25, 20),
  );
});

Deno.test("only a settled sale of a reel gets a code, and wrong metadata is refused by name", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await shop(database);
  const transfer = server.sale({}, { payment_status: "unpaid" });
  const [other, free] = [
    server.sale({}, { metadata: {} }),
    server.sale({}, { payment_status: "no_payment_required", payment_intent: null }),
  ];
  for (const sale of [transfer, other, free]) equal(outcome(await sale.pay()), "ok");
  equal(outcome(await server.send("customer.created", {})), "ok");
  deepEqual([await transfer.code(), await other.code()], [undefined, undefined]);
  await transfer.settle();
  for (const sale of [transfer, free]) equal((await server.facts(await sale.code())).status, "unused");
  match((await server.sale({ plays: "three" }).pay()).body.error.message, /"plays" must be a number/);
  equal(outcome(await server.sale({ reel: randomId() }).pay()), "reel-unknown");
  equal((await server.call("GET", "/stripe/success?session_id=<b>")).status, 404);
});

Deno.test("a signature is taken exactly when Stripe's library takes it, and a rolled secret keeps its codes", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await shop(database);
  const payload = JSON.stringify({ object: "event", type: "ping", note: "é" });
  const changes = tuple(
    constantFrom(SECRET, SECRET, NEWER),
    constantFrom(0, 299, 301),
    constantFrom("", ",v0=ab", ",v1=00"),
    string({ maxLength: 1 }),
  );
  await check(
    asyncProperty(changes, async ([secret, ageSeconds, more, tail]) => {
      const header = await server.sign(payload, { secret, ageSeconds }) + more;
      const isTaken = await Stripe.webhooks.constructEventAsync(
        payload + tail,
        header,
        SECRET,
        undefined,
        undefined,
        server.store.now(),
      ).then(() => true, () => false);
      equal((await server.post(payload + tail, header)).status, isTaken ? 200 : 401);
    }),
    runs(60, 21),
  );

  const sale = server.sale();
  await sale.pay();
  await using rolled = await shop(database, [NEWER, SECRET]);
  const again = rolled.sale({}, sale.session, sale.session.id);
  equal(outcome(await again.pay({ secret: NEWER })), "ok");
  notEqual(await sale.code(), undefined);
  equal(await again.code(), await sale.code());
});

testOn(
  ["sqlite"],
  "a signed event with any value in any place is taken or refused, never a server's error",
  async (database) => {
    await using server = await shop(database);
    const metadata = {
      plays: "3",
      minutes: "90",
      seats: "2",
      valid: "7d",
      titles: "1",
      bind: "yes",
      until: "2031-05-01",
    };
    const event = (object) => ({ type: "checkout.session.completed", data: { object } });
    const events = oneof(
      mutationsOf(event(server.sale(metadata).session)),
      mutationsOf({ type: "charge.refunded", data: { object: { payment_intent: "pi_1", refunded: true } } }),
      ...Object.entries(metadata).map(([name, sound]) =>
        typosOf(sound).map((text) => event(server.sale({ [name]: text }).session))
      ),
    );
    await check(
      asyncProperty(events, async (event) => {
        const payload = JSON.stringify(event);
        const { status, body } = await server.post(payload, await server.sign(payload));
        ok(status < 500 && status !== 429, JSON.stringify(body));
      }),
      runs(150),
    );
  },
);
