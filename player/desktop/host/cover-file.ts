import { dirname, join, parse, resolve } from "node:path";
import type { PictureSource } from "../../core/dialogs/form.ts";

/** What rippers and shops call an album's picture, the likeliest first. */
const USUAL_NAMES = ["cover", "folder", "front", "album", "albumart"];

/** The PNG or JPEG picture beside a media file that has its name, or one of the usual names. */
export async function coverBeside(mediaPath: string): Promise<PictureSource | undefined> {
  const folder = dirname(resolve(mediaPath));
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch(() => []);
  const pictures = entries.filter(({ name, isFile, isSymlink }) =>
    (isFile || isSymlink) && /\.(jpe?g|png)$/i.test(name)
  );
  const stemOf = (path: string): string => parse(path).name.toLowerCase();
  const [found] = [stemOf(mediaPath), ...USUAL_NAMES].flatMap((stem) =>
    pictures.filter(({ name }) => stemOf(name) === stem)
  );
  if (!found) return undefined;
  const path = join(folder, found.name);
  return { key: path, name: found.name, read: () => Deno.readFile(path) };
}
