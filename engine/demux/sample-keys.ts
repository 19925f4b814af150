import type { SampleKey } from "./containers/mp4-key-groups.ts";
import type { Mp4Tap } from "./containers/mp4-tap.ts";

/** What the sample groups say of the sample at an offset in the file, if anything. */
export type KeyFinder = (offset: number) => SampleKey | "damaged" | undefined;

/** Call it once FFmpeg has read a file's header. Undefined unless that is an encrypted MP4 file. */
export async function keyFinder(tap: Mp4Tap): Promise<KeyFinder | undefined> {
  tap.opened();
  if (!tap.encrypted) return undefined;
  const groups = new (await import("./containers/mp4-key-groups.ts")).KeyGroups();
  let damaged = false;
  return (offset) => {
    try {
      if (tap.boxes.length > 0) groups.add(tap.boxes.splice(0));
    } catch {
      damaged = true;
    }
    const key = groups.at(offset);
    return key === undefined && damaged ? "damaged" : key;
  };
}
