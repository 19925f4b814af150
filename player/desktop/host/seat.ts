import { join } from "node:path";
import { messageOf } from "../../../engine/errors.ts";
import { randomKey } from "../../../engine/reel/cipher.ts";
import { fromHex, toHex } from "../../../engine/util/bytes.ts";
import { writeAll } from "../../../platform/files/whole-output.ts";
import { Seat } from "../../core/licence/seat.ts";

const VERSION = 1;
const MOST_SEATS = 256;
const FILE = { read: true, write: true, create: true, mode: 0o600 };

/** The secret in a file, which the first player to lock it makes. */
async function secretIn(path: string): Promise<Uint8Array> {
  using file = Deno.openSync(path, FILE);
  await file.lock(true);
  const bytes = new Uint8Array(1024);
  const text = new TextDecoder().decode(bytes.subarray(0, file.readSync(bytes) ?? 0));
  if (text === "") {
    const secret = randomKey();
    writeAll(file, new TextEncoder().encode(`bioscope-player ${VERSION} ${toHex(secret)}\n`));
    file.syncDataSync();
    return secret;
  }
  const [format, version, secret] = text.trim().split(/\s+/);
  if (format === "bioscope-player" && Number(version) > VERSION) {
    throw new Error(`${path} is of version ${Number(version)}, which needs a newer Bioscope`);
  }
  if (format !== "bioscope-player" || !/^[0-9a-f]{64}$/.test(secret)) throw new Error(`${path} is damaged`);
  return fromHex(secret);
}

/**
 * Takes the first free seat of a state folder, by locking a numbered file there. The system frees the lock of a player
 * that crashes, so the next to start has the same seat, and need not wait for the lease to end. Without a usable folder
 * it warns, and the player is a new one on each run.
 */
export async function takeSeat(stateFolder: string | undefined, warn: (message: string) => void): Promise<Seat> {
  try {
    if (!stateFolder) throw new Error("there is no home folder");
    const folder = join(stateFolder, "licence");
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const secret = await secretIn(join(folder, "player"));
    for (let number = 0; number < MOST_SEATS; number++) {
      const lock = Deno.openSync(join(folder, `seat-${number}`), FILE);
      if (lock.tryLockSync(true)) return new Seat(secret, number, lock);
      lock.close();
    }
    return new Seat(secret, MOST_SEATS + Math.random());
  } catch (error) {
    warn(`The licence server will not know this player again: ${messageOf(error)}. Set BIOSCOPE_STATE to a folder.`);
    return new Seat(randomKey(), 0);
  }
}
