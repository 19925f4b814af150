import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Advances, readAdvances } from "./font-file.ts";

/** One of our own fonts. */
export type Face = "regular" | "bold" | "italic" | "mono";

/** The font that draws a character, and the character's width in ems. */
export interface Glyph {
  readonly path: string;
  readonly advance: number;
}

/** The width of the box that stands for a character that no font has. */
const MISSING_ADVANCE = 0.6;
/** Plain fonts of wide coverage, tried before the rest of the system's. */
const LIKELY =
  /(NotoSans[^-]*-Regular|DroidSansFallback|wqy-|msyh\.|malgun\.|YuGothR|Nirmala\.|LeelawUI|PingFang|Arial Unicode)/i;
const MOST_SYSTEM_FONTS = 600;
const DEEPEST_FOLDER = 4;

const advancesByPath = new Map<string, Advances | undefined>();
const glyphs = new Map<string, Glyph>();
let systemPaths: string[] | undefined;

/** Where one of our fonts is. */
export function pathOf(face: Face): string {
  const url = {
    regular: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
    bold: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf"),
    italic: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSans-Oblique.ttf"),
    mono: () => import.meta.resolve("dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf"),
  }[face]();
  return fileURLToPath(url);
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

function systemFonts(): string[] {
  const home = Deno.env.get("HOME") ?? "/";
  const folders = Deno.build.os === "windows"
    ? [join(Deno.env.get("WINDIR") ?? "C:\\Windows", "Fonts")]
    : Deno.build.os === "darwin"
    ? ["/System/Library/Fonts", "/Library/Fonts", join(home, "Library/Fonts")]
    : ["/usr/share/fonts", "/usr/local/share/fonts", join(home, ".local/share/fonts"), join(home, ".fonts")];
  const rank = (path: string): number => LIKELY.test(path) ? 0 : /bold|italic|oblique|light|thin/i.test(path) ? 2 : 1;
  return folders.flatMap((folder) => fontsUnder(folder)).sort().sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_SYSTEM_FONTS);
}

function advanceIn(path: string, codePoint: number): number | undefined {
  if (!advancesByPath.has(path)) {
    try {
      advancesByPath.set(path, readAdvances(path));
    } catch {
      advancesByPath.set(path, undefined);
    }
  }
  return advancesByPath.get(path)?.(codePoint);
}

function findGlyph(face: Face, codePoint: number): Glyph {
  const search = (paths: string[]): Glyph | undefined => {
    const path = paths.find((one) => advanceIn(one, codePoint) !== undefined);
    return path === undefined ? undefined : { path, advance: advanceIn(path, codePoint)! };
  };
  return search([pathOf(face), pathOf("regular")]) ?? search(systemPaths ??= systemFonts()) ??
    { path: pathOf(face), advance: MISSING_ADVANCE };
}

/** How a character is drawn: by our own font or, for a script that it lacks, by one of the system's. */
export function glyphOf(face: Face, character: string): Glyph {
  const key = face + character;
  let glyph = glyphs.get(key);
  if (!glyph) glyphs.set(key, glyph = findGlyph(face, character.codePointAt(0)!));
  return glyph;
}
