// Gets SDL's own release for Windows, once.
import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { messageOf } from "../../engine/errors.ts";
import { cacheFolder } from "../../platform/files/cache-folder.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import type { SdlRelease } from "../../platform/sdl/release.ts";

const TIMEOUT_MS = 30_000;

/** `BIOSCOPE_CACHE`, or the system's usual place. */
function downloadFolder(): string {
  return Deno.env.get("BIOSCOPE_CACHE") || (cacheFolder() ?? join(homedir(), ".cache", "bioscope"));
}

const isRelease = (bytes: Uint8Array, { sha256 }: SdlRelease): boolean =>
  createHash("sha256").update(bytes).digest("hex") === sha256;

async function download(url: string, release: SdlRelease): Promise<Uint8Array> {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`the server answered ${response.status}`);
  }
  const zip = new Uint8Array(release.bytes);
  let count = 0;
  for await (const piece of response.body ?? []) {
    if ((count += piece.length) > zip.length) break;
    zip.set(piece, count - piece.length);
  }
  if (count !== zip.length || !isRelease(zip, release)) throw new Error("what came does not have the pinned hash");
  return zip;
}

/**
 * The release's zip, from the cache or else downloaded, and checked against its hash either way. `BIOSCOPE_SDL_URL`
 * names a mirror of the file, or is `off`. Throws an `Error` whose message is a clause that gives the reason.
 */
export async function releaseZip(release: SdlRelease, onNotice: (text: string) => void): Promise<Uint8Array> {
  const cached = join(downloadFolder(), basename(release.url));
  const kept = await Deno.readFile(cached).catch(() => undefined);
  if (kept && isRelease(kept, release)) return kept;
  const url = Deno.env.get("BIOSCOPE_SDL_URL")?.trim() || release.url;
  if (url.toLowerCase() === "off") throw new Error("BIOSCOPE_SDL_URL is off");
  onNotice(`Getting ${basename(release.url)}`);
  const zip = await download(url, release);
  try {
    Deno.mkdirSync(dirname(cached), { recursive: true });
    writeWhole(cached, zip, { force: true });
  } catch (error) {
    onNotice(`It will be downloaded again next time: ${messageOf(error)}`);
  }
  return zip;
}
