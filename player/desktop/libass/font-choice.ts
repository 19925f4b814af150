// This libass knows no system font, and has one fallback. So it is given each font that it needs, and told where.
import { messageOf } from "../../../engine/errors.ts";
import { type FontFacts, readFontFacts } from "../../../platform/fonts/font-file.ts";
import { type Face, factsAt, ownFontPath, systemFamily, systemFontFor } from "../../../platform/fonts/installed.ts";
import { scriptOf, visibleCodePoints } from "../../../platform/fonts/scripts.ts";
import { toCells } from "../../../screens/record/cells.ts";
import type { FontFile } from "../../core/subtitles/caption.ts";
import type { AssResult, EventPart } from "./messages.ts";

/** The family of our own fonts. */
export const OWN_FAMILY = "DejaVu Sans";
/** Families whose letters are equally wide, so that one can stand in for another. */
const EQUIVALENTS = [
  ["arial", "helvetica", "liberation sans", "arimo", "nimbus sans"],
  ["times new roman", "times", "liberation serif", "tinos", "nimbus roman"],
  ["courier new", "courier", "liberation mono", "cousine", "nimbus mono ps"],
];
const MOST_OF_A_FAMILY = 8;

interface Font {
  readonly facts: FontFacts;
  /** Undefined once libass has it. */
  source: string | Uint8Array | undefined;
}

/** The fonts in a script's `[Fonts]` section, which holds six bits in a character, and the script without it. */
export function embeddedFonts(header: string): { fonts: FontFile[]; rest: string } {
  const [section = ""] = /^\[Fonts\][^]*?(?=^\[[A-Z]\w*[a-z+ ][\w+ ]*\]|$(?![^]))/m.exec(header) ?? [];
  const fonts = section.split(/^fontname: */m).slice(1).map((text) => {
    const [name, ...lines] = text.split("\n");
    const digits = lines.join("").replace(/\s/g, "");
    const six = (at: number): number => digits.charCodeAt(at) - 33;
    const bytes = new Uint8Array(Math.floor(digits.length * 3 / 4)).map((_, index) => {
      const [at, shift] = [Math.floor(index * 4 / 3), 2 * (index % 3)];
      return six(at) << 2 + shift | six(at + 1) >> 4 - shift;
    });
    return { name: name.trim(), bytes };
  });
  return { fonts, rest: header.replace(section, "") };
}

/** The fonts that scripts can name. */
export class FontChoice {
  readonly #given: Font[] = [];
  readonly #byPath = new Map<string, Font>();
  readonly #families = new Map<string, Font[]>();
  readonly #fallbacks = new Map<string, Font[]>();
  readonly #own: Font[];

  /** `load` puts a font into libass. */
  constructor(private readonly load: (bytes: Uint8Array) => void) {
    this.#own = (["regular", "bold", "italic"] as Face[]).flatMap((face) => this.#at(ownFontPath(face)));
    this.#use(this.#own);
  }

  /** Takes fonts, and tells which cannot be used. */
  add(files: readonly FontFile[]): AssResult["skippedFonts"] {
    if (files.length > 0) [this.#families, this.#fallbacks].forEach((known) => known.clear());
    return files.flatMap(({ name, bytes }) => {
      try {
        const first = readFontFacts(bytes);
        const others = Array.from({ length: first.count - 1 }, (_, index) => readFontFacts(bytes, index + 1).names);
        this.#given.push({ facts: { ...first, names: first.names.concat(...others) }, source: bytes });
        return [];
      } catch (error) {
        return { name, cause: messageOf(error) };
      }
    });
  }

  /** An event's text, with `\fn` tags wherever its font is missing or lacks a character. */
  textOf(parts: readonly EventPart[]): string {
    return parts.map(({ text, font }) => font === undefined || !text ? text : this.#withFonts(text, font)).join("");
  }

  #withFonts(text: string, name: string): string {
    const family = this.#family(name.replace(/^@/, "").toLowerCase());
    const nameOf = (fonts: Font[]): string =>
      fonts !== family || !fonts[0].facts.names.includes(name.replace(/^@/, "").toLowerCase())
        ? fonts[0].facts.family.replace(/[\\{}()]/g, "")
        : name;
    let current: Font[] = [];
    // `\N` and its like are one character.
    const cells = text.split(/(\\[Nnh{}])/).flatMap((part, index) => index % 2 ? [part] : toCells(part));
    return cells.map((cell) => {
      const codePoints = cell[0] === "\\" ? [] : visibleCodePoints(cell);
      const covers = (fonts: Font[]): boolean => fonts.some(({ facts }) => codePoints.every(facts.has));
      // libass lays each font's run out by itself, so spaces and digits stay with the letters before them.
      const neutral = codePoints.length === 0 || !scriptOf(String.fromCodePoint(codePoints[0]));
      const fonts = neutral && covers(current) ? current : covers(family) ? family : this.#fallback(codePoints);
      const changes = current.length === 0 || nameOf(fonts) !== nameOf(current);
      this.#use(current = fonts);
      return changes ? `{\\fn${nameOf(fonts)}}${cell}` : cell;
    }).join("");
  }

  #family(name: string): Font[] {
    if (!this.#families.has(name)) {
      let fonts = [...this.#given, ...this.#own].filter(({ facts }) => facts.names.includes(name));
      for (const other of [name, ...EQUIVALENTS.find((names) => names.includes(name)) ?? []]) {
        if (fonts.length > 0 || !name) break;
        fonts = systemFamily(other).slice(0, MOST_OF_A_FAMILY).flatMap(({ path, index }) => this.#at(path, index));
      }
      this.#families.set(name, fonts);
    }
    return this.#families.get(name)!;
  }

  #fallback(codePoints: number[]): Font[] {
    const key = String(codePoints);
    if (!this.#fallbacks.has(key)) {
      const covers = ({ facts }: Font): boolean => !!facts.family && codePoints.every(facts.has);
      const found = [this.#own[0], ...this.#given].find(covers) ??
        this.#at(systemFontFor(codePoints[0], false, (path) => this.#at(path).some(covers)))[0];
      const isKin = ({ facts }: Font): boolean => facts.family === found.facts.family;
      const bold = found && [...this.#given, ...this.#own].includes(found)
        ? []
        : this.#at(systemFontFor(codePoints[0], true));
      this.#fallbacks.set(key, found ? [found, ...[...this.#given, ...bold].filter(isKin)] : this.#own);
    }
    return this.#fallbacks.get(key)!;
  }

  #at(path: string | undefined, index = 0): Font[] {
    const facts = path && factsAt(path, index);
    if (!facts) return [];
    const key = `${index} ${path}`;
    if (!this.#byPath.has(key)) this.#byPath.set(key, { facts, source: path });
    return [this.#byPath.get(key)!];
  }

  #use(fonts: readonly Font[]): void {
    for (const font of fonts) {
      const { source } = font;
      font.source = undefined;
      if (source) this.load(typeof source === "string" ? Deno.readFileSync(source) : source);
    }
  }
}
