import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { BioscopeError } from "../../errors.ts";
import { readError } from "../../source/file-error.ts";
import { refusal } from "./guard.ts";
import { checkSize, type LoadRequest, nameOf } from "./loader.ts";

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The real path of a file that lies below the input's folder, also once links are followed. */
async function confined({ from, url }: LoadRequest, input: URL): Promise<string> {
  const outside = (): Error => refusal(from, url, "which is outside the manifest's folder");
  if (url.host !== input.host || /%(2f|5c|00)/i.test(url.pathname)) throw outside();
  const [folder, path] = [dirname(fileURLToPath(input)), fileURLToPath(url)];
  if (url.href === input.href) return path;
  if (!isBelow(folder, path)) throw outside();
  const [realFolder, realPath] = await Promise.all([Deno.realPath(folder), Deno.realPath(path)]);
  if (!isBelow(realFolder, realPath)) throw outside();
  return realPath;
}

/** Reads a file that the manifest at `input`, or one of its playlists, names. */
export async function readBelow(input: URL, request: LoadRequest): Promise<Uint8Array> {
  const { url, range: { offset = 0, length = Infinity } = {} } = request;
  try {
    const path = await confined(request, input);
    // Opening a pipe would wait for ever.
    const { isFile, size } = await Deno.stat(path);
    if (!isFile) throw new BioscopeError("input", "unreadable", `${nameOf(url)} is not an ordinary file.`);
    const wantedBytes = Math.max(0, Math.min(length, size - offset));
    checkSize(wantedBytes, request);
    using file = await Deno.open(path);
    file.seekSync(offset, Deno.SeekMode.Start);
    const bytes = new Uint8Array(wantedBytes);
    let filled = 0;
    for (let count; filled < bytes.length && (count = await file.read(bytes.subarray(filled)));) filled += count;
    return bytes.subarray(0, filled);
  } catch (error) {
    throw readError(nameOf(url), error);
  }
}
