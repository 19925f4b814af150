import { deepEqual, equal, match } from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { licenceServer } from "../support/licences.ts";
import { postgres } from "../support/postgres.ts";
import { until } from "../support/run.ts";
import { freshDatabase, testOnBoth, testServer } from "../support/server.ts";
import { testWith } from "../support/system.ts";

testOnBoth("a new server is healthy, and counts its requests by route", async (database) => {
  await using server = await testServer(database);
  equal((await server.call("GET", "/healthz")).body.status, "ok");
  equal((await server.call("GET", "/no/such/page")).status, 404);
  const { body } = await server.call("GET", "/metrics");
  match(body, /^bioscope_requests_total\{route="\/healthz",status="200"\} 1$/m);
  match(body, /^bioscope_request_seconds_bucket\{route="\/healthz",le="\+Inf"\} 1$/m);
  equal(body.includes("such"), false);
});

testOnBoth("the OpenAPI document tells every route, with its request's shape", async (database) => {
  await using server = await testServer(database);
  const { openapi, paths } = (await server.call("GET", "/openapi.json")).body;
  equal(openapi, "3.1.0");
  const { schema } = paths["/v1/licence/open"].post.requestBody.content["application/json"];
  deepEqual(schema.required.toSorted(), ["code", "player", "publicKey", "reel", "seat", "title"]);
  deepEqual(paths["/v1/admin/codes"].get.security, [{ adminToken: [] }]);
  equal(paths["/v1/orders"].post.parameters.length, 3);
});

testOnBoth("a server that stops answers the request that it has begun", async (database) => {
  const server = await licenceServer(database);
  const body = JSON.stringify({ reel: server.reel.id, title: 1, period: 1 });
  const headers = { expect: "100-continue", "content-length": body.length };
  const begun = request(`${server.url}/v1/licence/preview`, { method: "POST", headers, agent: false });
  await once(begun, "continue");
  const stopped = server[Symbol.asyncDispose]();
  await until(async () => (await server.call("GET", "/healthz")).status === 503, "the server to turn others away");
  const [answer] = await once(begun.end(body), "response");
  deepEqual(await json(answer), { previewSeconds: 30 });
  await stopped;
});

testWith(["postgresql"], "a server outlives its database's absence, and is unhealthy meanwhile", async () => {
  using database = await freshDatabase("postgres");
  await using server = await licenceServer(database);
  const session = await server.open(await server.code());
  const { execute } = await postgres();
  const name = database.options.database.split("/").at(-1);
  await execute(`alter database ${name} allow_connections false`);
  await execute(`select pg_terminate_backend(pid, 20000) from pg_stat_activity where datname = '${name}'`);
  equal((await server.call("GET", "/healthz")).status, 503);
  equal(await session.key(1), "database-unavailable");
  await execute(`alter database ${name} allow_connections true`);
  deepEqual(await session.key(1), server.reel.key(1, 1));
});
