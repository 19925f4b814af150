import { join } from "node:path";
import { BioscopeError } from "../../../engine/errors.ts";
import { Reel } from "../../../engine/reel/reel.ts";
import { FileSource } from "../../../engine/source/file.ts";
import { readFully } from "../../../engine/source/source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { toHex } from "../../../engine/util/bytes.ts";
import { writeError } from "../../../platform/files/whole-output.ts";
import { bytesInPart, encodePart, PART_BYTES, partName } from "../../../protocol/script-parts.ts";
import type { Identity } from "../../identity.ts";
import { PLAYER_FOLDER } from "../contents.ts";
import { copied, type Item, made } from "../item.ts";
import { bioscopeLicence } from "../licences.ts";
import type { Payload } from "../payload.ts";
import { webNotices } from "./notices.ts";
import { pageOf, type PageReel } from "./page.ts";
import webScript from "./script.prebuilt.ts";

const PAGE = "index.html";
const SCRIPT = `${PLAYER_FOLDER}/bioscope-player.js`;
const NOTICE =
  `The web player is Bioscope with the packages below, all unchanged. Their source is at the addresses given.
These licences cover the software. Any videos, pages and programs beside it belong to their publisher.

`;

/** A web carrier's files, without the publisher's extras. */
export interface WebItems {
  /** The page comes first. */
  readonly items: readonly Item[];
  readonly reels: readonly PageReel[];
}

/** The keys of a reel's `player` titles, which open nothing else of their publisher's. */
async function playerTitleKeys(reel: Reel, { playerKey }: Identity): Promise<string> {
  const titles = (await reel.unlock(playerKey)).filter((title) => reel.titles[title - 1].access === "player");
  return titles.map((title) => `${title}:${toHex(reel.titleKey(title)!)}`).join(" ");
}

async function writeScripts(reel: Item, folder: string, scratch: string): Promise<Item[]> {
  const [source, work, items] = [new FileSource(reel.source as string), realWork(), [] as Item[]];
  await source.open(work);
  try {
    for (let index = 0; index * PART_BYTES < reel.bytes; index++) {
      const bytes = await readFully(source, index * PART_BYTES, PART_BYTES, work);
      if (bytes.length !== bytesInPart(index, reel.bytes)) {
        throw new BioscopeError("input", "input-changed", `${reel.source} changed while it was copied.`);
      }
      const path = join(scratch, `${folder.replaceAll("/", "-")}-${index}`);
      await Deno.writeFile(path, encodePart(bytes)).catch((error) => Promise.reject(writeError(reel.path, error)));
      items.push(copied(`${folder}/${partName(index)}`, "reels", path));
    }
    return items;
  } finally {
    await source.close();
  }
}

/** Makes the page, its player and the reels' scripts, and tells what a page cannot do. */
export async function webItems(
  { name, items: carried }: Payload,
  identity: Identity,
  { scratch, onNotice }: { scratch: string; onNotice(text: string): void },
): Promise<WebItems> {
  const taken = carried.find(({ path }) => path.toLowerCase() === PAGE);
  if (taken) {
    const message = `${taken.source} cannot be ${taken.path} on the carrier: the web player uses that name.`;
    throw new BioscopeError("usage", "name-taken", message);
  }
  const [reels, scripts]: [PageReel[], Item[][]] = [[], []];
  for (const item of carried.filter(({ part }) => part === "reels")) {
    await using reel = await Reel.open(item.source as string);
    const { id, server } = reel;
    // By its id, so that no cache mixes the scripts of two editions.
    const folder = `${PLAYER_FOLDER}/reels/${id.slice(0, 8)}`;
    const isRepeated = reels.some((other) => other.id === id);
    reels.push({
      folder,
      id,
      server,
      fileName: item.path,
      bytes: item.bytes,
      keys: await playerTitleKeys(reel, identity),
    });
    if (isRepeated) continue;
    await reel.unlock(identity.ownerKey);
    (await webNotices(reel, item.source as string)).forEach((text) => onNotice(text));
    scripts.push(await writeScripts(item, folder, scratch));
  }
  const { code, licences } = await webScript();
  const items = [
    made(PAGE, "web", await pageOf(name, identity.fingerprint, SCRIPT, reels)),
    made(SCRIPT, "web", code),
    made("licences/WEB-PLAYER.txt", "texts", NOTICE + bioscopeLicence() + licences),
    ...scripts.flat(),
  ];
  return { items, reels };
}
