import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { connect, createServer } from "node:net";
import { sql } from "kysely";
import { startPostgres } from "../../bench/postgres.ts";
import { openStore } from "../../server/store.ts";
import { codeId } from "../../server/licence/codes.ts";
import { licenceServer } from "../support/licences.ts";
import { postgres } from "../support/postgres.ts";
import { mustRun, tempFolder, until } from "../support/run.ts";
import { freshDatabase, testOn, testServer } from "../support/server.ts";
import { testWith } from "../support/system.ts";

const health = async (server) => (await server.call("GET", "/healthz")).status;

testWith(["postgresql"], "a frozen database gives 503, and does not hold up the server's end", async () => {
  using database = await freshDatabase("postgres");
  const address = new URL(database.options.database);
  const [sockets, port] = [[], address.port];
  let frozen = false;
  const relay = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [[near, far], [far, near]]) {
      sockets.push(from.on("error", () => {}).on("data", (bytes) => frozen || to.write(bytes)));
    }
  });
  await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));
  address.port = relay.address().port;
  const server = await licenceServer({ options: { database: address.href } });
  try {
    const session = await server.open(await server.code());
    frozen = true;
    deepEqual(await Promise.all([health(server), session.key(1)]), [503, "database-unavailable"]);
    frozen = false;
    deepEqual([await health(server), await session.key(1)], [200, server.reel.key(1, 1)]);
    frozen = true;
  } finally {
    await server[Symbol.asyncDispose]();
    sockets.forEach((socket) => socket.destroy());
    relay.close();
  }
});

testWith(["postgresql"], "a database that takes no writes is unhealthy", async () => {
  using database = await freshDatabase("postgres");
  await using server = await testServer(database);
  const { execute } = await postgres();
  const name = database.options.database.split("/").at(-1);
  await execute(`alter database ${name} set default_transaction_read_only = on`);
  await execute(`select pg_terminate_backend(pid, 20000) from pg_stat_activity where datname = '${name}'`);
  await until(
    async () => await health(server) === 503 && /read-only/.test(server.logs.at(-2).message),
    "a refused write",
  );
  await execute(`alter database ${name} reset default_transaction_read_only`);
  equal(await health(server), 200);
});

Deno.test("a full disc is unhealthy, although small writes still fit", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await licenceServer(database);
  await sql`pragma max_page_count = 1`.execute(server.store.database.queries);
  const made = await server.admin("POST", "/v1/admin/codes", { covers: [{ reel: server.reel.id }], count: 1000 });
  deepEqual([made.status, await health(server)], [503, 503]);
  server.skip(30);
  equal(await health(server), 200);
});

testOn(
  ["sqlite", "postgres", "pgbouncer"],
  "requests that share a commit are each counted, and race fairly",
  async (database) => {
    await using server = await licenceServer(database, { leaseSeconds: 60 });
    const [shared, single] = [await server.code({ plays: 5, seats: 20 }), await server.code()];
    const sessions = await Promise.all(Array.from({ length: 20 }, () => server.open(shared)));
    const answers = await Promise.all(sessions.map((session) => session.key(1)));
    equal(answers.filter((answer) => answer === "code-used-up").length, 15);
    deepEqual([(await server.facts(shared)).playsUsed, (await server.facts(shared)).minutesUsed], [5, 2.5]);

    const lapsed = [];
    for (let count = 0; count < 6; count++, server.skip(61)) lapsed.push(await server.open(single));
    deepEqual((await Promise.all(lapsed.map((session) => session.renew()))).sort(), [
      ...Array(5).fill("code-in-use"),
      "ok",
    ]);
  },
);

testWith(["postgresql"], "a code that another replica holds keeps no other code waiting", async () => {
  using database = await freshDatabase("postgres");
  await using server = await licenceServer(database);
  await using replica = await openStore(database.options);
  const [held, free] = [await server.code(), await server.code()];
  const [waiting, other] = [await server.open(held), await server.open(free)];
  let late;
  await replica.database.queries.transaction().execute(async (tx) => {
    await tx.updateTable("codes").set({ revoked_at: 1 }).where("id", "=", codeId(held)).execute();
    late = waiting.key(1);
    deepEqual(await other.key(1), server.reel.key(1, 1));
  });
  equal(await late, "code-revoked");
});

Deno.test("/metrics can be given a token", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await testServer(database, { metricsToken: "a-token-for-metrics" });
  const scrape = (token) => server.call("GET", "/metrics", undefined, token && { authorization: `Bearer ${token}` });
  deepEqual([(await scrape()).status, (await scrape("wrong")).status, (await server.admin("GET", "/metrics")).status], [
    401,
    401,
    401,
  ]);
  match((await scrape("a-token-for-metrics")).body, /bioscope_requests_total/);
});

testWith(["postgresql", "openssl"], "PostgreSQL is reached by TLS, and its certificate is checked", async () => {
  using folder = tempFolder();
  const openssl = (words) =>
    mustRun([
      "openssl",
      ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split(" "),
      ...words.split(" "),
    ], { cwd: folder.path });
  for (const name of ["ours", "theirs"]) await openssl(`-keyout ${name}.key -out ${name}.pem -subj /CN=${name}`);
  await openssl(
    "-keyout db.key -out db.pem -subj /CN=localhost -CA ours.pem -CAkey ours.key -addext basicConstraints=CA:false -addext subjectAltName=DNS:localhost",
  );
  Deno.chmodSync(folder.path, 0o755);
  if (Deno.uid() === 0) await mustRun(["chown", "postgres", folder.file("db.key")]);
  await using cluster = await startPostgres([
    "ssl=on",
    `ssl_cert_file=${folder.file("db.pem")}`,
    `ssl_key_file=${folder.file("db.key")}`,
  ]);
  const url = (await cluster.newDatabase()).replace("127.0.0.1", "localhost");
  const open = (authority) =>
    openStore({ database: `${url}?sslmode=verify-full&sslrootcert=${folder.file(authority)}` });
  await using store = await open("ours.pem");
  const { rows } = await sql`select ssl from pg_stat_ssl where pid = pg_backend_pid()`.execute(store.database.queries);
  deepEqual(rows, [{ ssl: true }]);
  await rejects(open("theirs.pem"), /cannot be opened: .*certificate/i);
});
