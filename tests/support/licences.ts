// Reels for a licence server, and players that speak its protocol one request at a time.
import { randomKey } from "../../engine/reel/cipher.ts";
import { publicKeyOf } from "../../engine/reel/crypto.ts";
import { openSealed } from "../../engine/reel/key-pairs.ts";
import { periodKey } from "../../engine/reel/key-schedule.ts";
import { fromHex, toHex } from "../../engine/util/bytes.ts";
import { openKey, provenRequest, SECRET_PURPOSE, sessionId } from "../../protocol/licence.ts";
import { Reel } from "../../engine/reel/reel.ts";
import { identity, noiseWav, packed } from "./reels.ts";
import { tempFolder } from "./run.ts";
import { testServer } from "./server.ts";

/** Registers a reel's bytes, and gives its id and its true keys. */
export async function register(store, data) {
  await using reel = await Reel.open(data);
  await store.reels.add(reel, identity);
  const keys = reel.titles.map(({ number }) => reel.titleKey(number));
  return { id: reel.id, key: (title, period) => periodKey(keys[title - 1], { reelId: reel.id, title }, period) };
}

async function packLong(name) {
  using folder = tempFolder();
  const file = noiseWav(folder.file("long.wav"), 1800, 1000);
  const titles = [{ file, id: "one" }, { file, id: "two" }, { file, hidden: true }, { file, access: "open" }];
  const plan = { name, access: "online", server: "https://licences.example" };
  return (await packed(folder, { ...plan, titles: titles.map((title) => ({ access: "online", ...title })) })).data;
}

const longReels = {};

/** Half-hour titles with the usual preview and period of 30 s: two `online`, one that is hidden too, and one `open`. */
export const longReel = (name = "Long") => longReels[name] ??= packLong(name);

export const randomId = () => toHex(randomKey()).slice(0, 32);

/** The refusal's code in an answer, or "ok". */
export const outcome = ({ status, body }) => status === 200 ? "ok" : body.error.code;

/** Asks for a session. `via` is the server that later requests go to. */
export async function openSession(server, fields) {
  const privateKey = randomKey();
  const publicKey = publicKeyOf("x25519", privateKey);
  const opening = { title: 1, player: randomId(), seat: randomId(), publicKey: toHex(publicKey), ...fields };
  const answer = await server.call("POST", "/v1/licence/open", opening);
  const secret = answer.body.secret && openSealed(privateKey, fromHex(answer.body.secret), SECRET_PURPOSE);
  let counter = 0;
  const session = {
    opening,
    secret,
    via: server,
    id: sessionId(publicKey),
    outcome: outcome(answer),
    prove: (ask) => provenRequest(secret, session.id, ++counter, ask),
    send: (request) => session.via.call("POST", "/v1/licence/session", request),
    renew: async () => outcome(await session.send(session.prove({ do: "renew" }))),
    close: async (ending = "finished") => outcome(await session.send(session.prove({ do: "close", ending }))),
    /** The key, or the refusal's code. */
    async key(period) {
      const request = session.prove({ do: "key", period });
      const answer = session.last = await session.send(request);
      return answer.status === 200 ? openKey(secret, request, answer.body.key) : outcome(answer);
    },
  };
  return session;
}

/** A server with the long reel, and a clock that only `skip` moves. */
export async function licenceServer(database, options) {
  let now = Date.parse("2030-01-01T00:00:00Z");
  const server = await testServer(database, { now: () => now, ...options });
  const reel = await register(server.store, await longReel());
  return {
    ...server,
    reel,
    skip: (seconds) => now += Math.round(seconds * 1000),
    code: async (terms) => (await server.store.codes.make({ covers: [{ reel: reel.id }], ...terms }))[0],
    open: (code, fields) => openSession(server, { code, reel: reel.id, ...fields }),
    facts: (code) => server.store.codes.inspect(code),
  };
}
