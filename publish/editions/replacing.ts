import { existsSync } from "node:fs";
import { SLOT_BYTES } from "../../engine/reel/code-slots.ts";
import { type Manifest, seriesOf } from "../../engine/reel/manifest.ts";
import type { Work } from "../../engine/sync/clock.ts";
import { openReelFile } from "./old-edition.ts";

/** Each hidden title that is locked by key has a reply code, which nobody was sold. */
function soldCodes({ codes, titles }: Manifest): number {
  const replies = titles.filter(({ hidden, keys }) => hidden && keys?.free).length;
  return codes.reduce((sum, { bytes }) => sum + bytes / SLOT_BYTES, 0) - replies;
}

/** What buyers lose if the reel at a path is replaced by one that is no update of it. `old` is the one that is updated. */
export async function lossByReplacing(
  path: string,
  old: Manifest | undefined,
  work: Work,
): Promise<string | undefined> {
  await using file = existsSync(path) ? await openReelFile(path, work).catch(() => undefined) : undefined;
  if (!file || file.manifest.id === old?.id) return undefined;
  const { manifest } = file;
  const advice = `To keep them, pack with --update ${path}.`;
  const count = soldCodes(manifest);
  if (old && seriesOf(old) === seriesOf(manifest)) {
    return count > soldCodes(old)
      ? `Codes that were added with ${path} will not open the new reel. ${advice}`
      : undefined;
  }
  const codes = [
    ...count > 0 ? [count === 1 ? "offline code" : `${count} offline codes`] : [],
    ...manifest.titles.some(({ access }) => access === "online") ? ["online codes"] : [],
    ...count === 0 && manifest.codes.length > 0 ? ["reward codes"] : [],
  ];
  if (codes.length === 0) return undefined;
  return `The ${
    codes.join(" and ")
  } of ${path} will not open the new reel, so its buyers are locked out of that one. ` +
    `Viewers lose their place${manifest.server ? ", and the dashboard starts a new history" : ""}. ${advice}`;
}
