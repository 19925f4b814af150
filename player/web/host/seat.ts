import { randomKey } from "../../../engine/reel/cipher.ts";
import { fromHex, toHex } from "../../../engine/util/bytes.ts";
import type { ViewerStore } from "../../core/api.ts";
import { Seat } from "../../core/licence/seat.ts";
import { tryLock } from "./locks.ts";

const MOST_SEATS = 256;

/** A browser is one player, and each of its tabs takes the first free seat. So a page that is reloaded has its old one. */
export async function takeSeat(store: ViewerStore): Promise<Seat> {
  if (!/^[0-9a-f]{64}$/.test(String(store.get("player")))) store.set("player", toHex(randomKey()));
  const secret = fromHex(store.get("player") as string);
  for (let number = 0; number < MOST_SEATS; number++) {
    const lock = await tryLock(`seat-${number}`);
    if (lock) return new Seat(secret, number, lock);
  }
  return new Seat(secret, MOST_SEATS + Math.random());
}
