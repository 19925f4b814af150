// The fonts on this computer: the player's own, and the system's.
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type FontFacts, readFontFacts } from "./font-file.ts";
import { CJK, scriptOf } from "./scripts.ts";

/** One of our own fonts. */
export type Face = "regular" | "bold" | "italic" | "mono";

/** Plain fonts of wide coverage, tried before the rest of the system's. */
const LIKELY = /^(NotoSans|DroidSansFallback|wqy-|msyh|malgun|YuGoth|Nirmala|LeelawUI|PingFang|Arial Unicode|segoeui)/i;
const BOLD = /[Bb]old|bd\.|[a-z]B\./;
const ODD_STYLE = /italic|oblique|light|thin|black|medium|semi|extra|condensed|mono|serif/i;
const EAST_ASIAN_NAME = /CJK|SourceHan|Sans(JP|SC|TC|KR)|YuGoth|msyh|malgun|PingFang/i;
const MOST_SYSTEM_FONTS = 600;
const DEEPEST_FOLDER = 4;

const factsByPath = new Map<string, FontFacts | undefined>();
const rankings = new Map<string, string[]>();
let systemPaths: string[] | undefined;

/** Where one of our fonts is. */
export function ownFontPath(face: Face): string {
  const url = {
    regular: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
    bold: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf"),
    italic: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans-Oblique.ttf"),
    mono: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf"),
  }[face]();
  return fileURLToPath(url);
}

/** What a font file offers; undefined for one that cannot be used. */
export function factsAt(path: string, index = 0): FontFacts | undefined {
  const key = `${index} ${path}`;
  if (!factsByPath.has(key)) {
    try {
      factsByPath.set(key, readFontFacts(path, index));
    } catch {
      factsByPath.set(key, undefined);
    }
  }
  return factsByPath.get(key);
}

function fontsUnder(folder: string, depth = 0): string[] {
  try {
    return [...Deno.readDirSync(folder)].flatMap(({ name }) => {
      if (/\.(tt[fc]|ot[fc])$/i.test(name)) return [join(folder, name)];
      return depth < DEEPEST_FOLDER && !/\.\w+$/.test(name) ? fontsUnder(join(folder, name), depth + 1) : [];
    });
  } catch {
    return [];
  }
}

function systemFolders(): string[] {
  const home = Deno.env.get("HOME") ?? "/";
  if (Deno.build.os === "windows") return [join(Deno.env.get("WINDIR") ?? "C:\\Windows", "Fonts")];
  if (Deno.build.os === "darwin") return ["/System/Library/Fonts", "/Library/Fonts", join(home, "Library/Fonts")];
  return ["/usr/share/fonts", "/usr/local/share/fonts", join(home, ".local/share/fonts"), join(home, ".fonts")];
}

function allPaths(): string[] {
  return systemPaths ??= systemFolders().flatMap((folder) => fontsUnder(folder)).sort();
}

/** The system's fonts, with those first whose names promise a script and a weight. Reading them all would be slow. */
function ranked(script: string | undefined, bold: boolean): string[] {
  const named = script === CJK || script === "Hangul" ? EAST_ASIAN_NAME : new RegExp(script ?? "Symbol|Emoji", "i");
  const penalty = (name: string): number =>
    (named.test(name) ? 0 : 8) + (ODD_STYLE.test(name) ? 4 : 0) +
    (BOLD.test(name) === bold ? 0 : 2) + (LIKELY.test(name) ? 0 : 1);
  return allPaths().map((path) => ({ path, penalty: penalty(basename(path)) }))
    .sort((a, b) => a.penalty - b.penalty).slice(0, MOST_SYSTEM_FONTS).map(({ path }) => path);
}

/** The path of the system's best font for a character, among those that `accepts` takes. */
export function systemFontFor(
  codePoint: number,
  bold: boolean,
  accepts: (path: string) => boolean = () => true,
): string | undefined {
  const script = scriptOf(String.fromCodePoint(codePoint));
  const key = `${script} ${bold}`;
  if (!rankings.has(key)) rankings.set(key, ranked(script, bold));
  return rankings.get(key)!.find((path) => factsAt(path)?.has(codePoint) && accepts(path));
}

/** The system's fonts of a family, or the one with a full name. The first call reads the names of all. */
export function systemFamily(name: string): { path: string; index: number }[] {
  const wanted = name.trim().toLowerCase();
  return allPaths().flatMap((path) => {
    const indexes = Array.from({ length: factsAt(path)?.count ?? 0 }, (_, index) => index);
    const index = indexes.find((one) => factsAt(path, one)?.names.includes(wanted));
    return index === undefined ? [] : { path, index };
  });
}
