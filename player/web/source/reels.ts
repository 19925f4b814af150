/// <reference lib="dom" />
import { BioscopeError } from "../../../engine/errors.ts";
import { ReelReader } from "../../../engine/reel/reader.ts";
import { ReelFile } from "../../../engine/reel/reel-file.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { type Blocks, BlockSource } from "../../../engine/source/blocks.ts";
import { RangeBlocks } from "./ranges.ts";
import { ScriptBlocks } from "./scripts.ts";

/** An address with a size is a carrier's folder of scripts. */
function blocksOf(element: Element): Blocks {
  const url = URL.parse(element.getAttribute("src") ?? "", document.baseURI);
  if (!url) throw new BioscopeError("usage", "invalid-url", "The player's src is not a valid address.");
  const bytes = Number(element.getAttribute("data-bytes"));
  return bytes > 0
    ? new ScriptBlocks(url, element.getAttribute("data-name") ?? "The reel", bytes)
    : new RangeBlocks(url);
}

async function openReel(element: Element, publisher: string | undefined, signal: AbortSignal): Promise<Reel> {
  const source = new BlockSource(blocksOf(element));
  signal.addEventListener("abort", () => source.close());
  const reel = new ReelReader(await ReelFile.open(source, realWork(signal), publisher));
  const id = element.getAttribute("data-id") ?? reel.id;
  if (id !== reel.id) {
    const message =
      `The files of ${source.name} are from another carrier. Copy all the files again, into an empty folder.`;
    throw new BioscopeError("damaged", "reel-damaged", message);
  }
  reel.unlockTitles(element.getAttribute("data-keys") ?? "");
  return reel;
}

/** Opens the reels that a player names: its own `src`, or else that of each `<source>` in it. The signal closes them. */
export function openReels(player: Element, signal: AbortSignal): Promise<Reel[]> {
  const elements = player.hasAttribute("src") ? [player] : [...player.querySelectorAll(":scope > source")];
  return Promise.all(elements.map((one) => openReel(one, player.getAttribute("publisher") ?? undefined, signal)));
}
