import { messageOf } from "../../engine/errors.ts";
import type { Player } from "../../player/desktop/player.ts";
import type { Entry } from "../../publish/carrier/contents.ts";
import type { Executable } from "./bundle-context.ts";
import type { TemporaryFolder } from "./temporary-folder.ts";
import { unpacking } from "./unpack.ts";

/** Short enough to cost no frame. */
const BUSY_MS = 4;

/** Unpacks the programs and pages inside an executable while the player starts, the small ones first. */
export async function unpackCarriedFiles(
  executable: Executable,
  entries: readonly Entry[],
  folder: TemporaryFolder,
  player: Player,
): Promise<void> {
  // A program or a browser outlives the player, and would lose its files.
  player.onEvent((event) => {
    if (event.type === "run" || (event.type === "link" && event.url.startsWith("file:"))) folder.keep();
  });
  let restedMs = performance.now();
  try {
    for (const _ of unpacking(executable, entries.toSorted((a, b) => a.bytes - b.bytes), folder.path)) {
      if (performance.now() - restedMs < BUSY_MS) continue;
      await new Promise((done) => setTimeout(done, BUSY_MS));
      restedMs = performance.now();
    }
  } catch (error) {
    player.warn(messageOf(error));
  }
}
