// A store full of viewers who are in the middle of a title, and the requests that they make next.
import { deepStrictEqual, ok } from "node:assert";
import { join } from "node:path";
import { randomKey } from "../../engine/reel/cipher.ts";
import { periodKey } from "../../engine/reel/key-schedule.ts";
import { toHex } from "../../engine/util/bytes.ts";
import { ID_BYTES, openKey, provenRequest, SECRET_BYTES } from "../../protocol/licence.ts";
import { makeTestClip, Reel } from "../../mod.ts";
import { Identity, pack } from "../../publish/mod.ts";
import type { StoreOptions } from "../../server/database/open.ts";
import { codeId } from "../../server/licence/codes.ts";
import { openStore } from "../../server/store.ts";
import type { Exchange } from "./load.ts";

const ROWS_AT_ONCE = 1000;
/** A prime, so that turns reach every viewer, and never in the order of their rows. */
const STRIDE = 7919;
const HOUR_MS = 3_600_000;

/** Makes requests. No two are alike. */
export interface Viewers {
  /** Each viewer in turn asks for a period that is new to them, which is the request that costs most. */
  keys(count: number): Exchange[];
  /** New viewers open their sessions. */
  openings(count: number): Exchange[];
}

/** An `online` reel, and the identity that packed it. */
export interface Published {
  path: string;
  identity: Identity;
}

/** Packs ten minutes, with the usual preview and period. */
export async function publish(folder: string): Promise<Published> {
  const [file, path, identity] = [join(folder, "clip.mp4"), join(folder, "clip.reel"), Identity.generate()];
  Deno.writeFileSync(file, await makeTestClip({ seconds: 600, width: 16, height: 16, frameRate: 1, toneHz: 0 }));
  await pack({ titles: [{ file }], access: "online", server: "http://127.0.0.1" }, { output: path, identity });
  return { path, identity };
}

const randomId = (): string => toHex(randomKey().subarray(0, ID_BYTES));

/** Fills an empty store. The sessions are written straight into it, since opening so many would take minutes. */
export async function seat(
  options: StoreOptions,
  { path, identity }: Published,
  counts: { codes: number; viewers: number; newcomers: number },
): Promise<Viewers> {
  await using store = await openStore(options);
  await using reel = await Reel.open(path);
  await store.reels.add(reel, identity);
  const codes: string[] = [];
  const terms = { covers: [{ reel: reel.id }], plays: 3, minutes: 600 };
  // The viewers' codes lie all over the store.
  const step = Math.floor(counts.codes / (counts.viewers + counts.newcomers));
  let made = 0;
  for await (const some of store.codes.generate(terms, counts.codes)) {
    codes.push(...some.filter(() => made++ % step === 0));
  }
  const sessions = codes.splice(0, counts.viewers).map((code) => ({
    code,
    id: randomId(),
    secret: crypto.getRandomValues(new Uint8Array(SECRET_BYTES)),
  })).sort((a, b) => a.id < b.id ? -1 : 1);
  for (let first = 0; first < sessions.length; first += ROWS_AT_ONCE) {
    const rows = sessions.slice(first, first + ROWS_AT_ONCE).map(({ code, id, secret }) => ({
      id,
      code_id: codeId(code),
      reel_id: reel.id,
      title: 1,
      player: randomId(),
      seat: randomId(),
      secret: toHex(secret),
      counter: 0,
      state: "open" as const,
      lease_ends_at: Date.now() + HOUR_MS,
      periods: "[]",
      rested_at: 0,
    }));
    await store.database.queries.insertInto("sessions").values(rows).execute();
  }

  const [titleKey, place] = [reel.titleKey(1)!, { reelId: reel.id, title: 1 }];
  const trueKeys: Uint8Array[] = [];
  let asked = 0;
  const key = (): Exchange => {
    const { id, secret } = sessions[asked * STRIDE % sessions.length];
    const period = 1 + Math.floor(asked++ / sessions.length);
    const body = provenRequest(secret, id, period, { do: "key", period });
    const trueKey = trueKeys[period] ??= periodKey(titleKey, place, period);
    return {
      path: "/v1/licence/session",
      body,
      check: ({ key }) => deepStrictEqual(openKey(secret, body, key), trueKey),
    };
  };
  const opening = (code: string): Exchange => ({
    path: "/v1/licence/open",
    // Any 32 bytes are an X25519 public key.
    body: { code, reel: place.reelId, title: 1, player: randomId(), seat: randomId(), publicKey: toHex(randomKey()) },
    check: ({ secret }) => ok(secret),
  });
  return {
    keys: (count) => Array.from({ length: count }, key),
    openings: (count) => codes.splice(0, count).map(opening),
  };
}
