// Which font draws a character: one that a reel names, our own, one that a reel carries in reserve, or the system's.
import { type FontFacts, readFontFacts } from "../../../platform/fonts/font-file.ts";
import { type Face, factsAt, ownFontPath, systemFontFor } from "../../../platform/fonts/installed.ts";
import { loadShaper, ShapingFont } from "./harfbuzz.ts";

export type { Face };

/** A font that is put into the shaper when it is first used. */
export class Font implements Disposable {
  readonly facts: FontFacts;
  #source: string | Uint8Array | undefined;
  #shaping: ShapingFont | undefined;

  /** Takes a file's path or its bytes. Throws the reason why it cannot be used. */
  constructor(source: string | Uint8Array) {
    this.facts = (typeof source === "string" && factsAt(source)) || readFontFacts(source);
    this.#source = source;
  }

  get shaping(): ShapingFont {
    const source = this.#source;
    this.#shaping ??= new ShapingFont(typeof source === "string" ? Deno.readFileSync(source) : source!);
    this.#source = undefined;
    return this.#shaping;
  }

  [Symbol.dispose](): void {
    this.#shaping?.[Symbol.dispose]();
  }
}

/** The fonts of a reel. `named` ones come before our own, and `reserve` ones after. */
export interface CarriedFonts {
  readonly named: readonly Font[];
  readonly reserve: readonly Font[];
}

const MOST_REMEMBERED = 20_000;
const byPath = new Map<string, Font>();
const chosen = new Map<string, Font | undefined>();
const carried = new Set<CarriedFonts>();
let generation = 0;

function fontAt(path: string): Font {
  if (!byPath.has(path)) byPath.set(path, new Font(path));
  return byPath.get(path)!;
}

/** A number that changes whenever the choice of fonts may have. */
export function fontGeneration(): number {
  return generation;
}

/** Draws with these fonts too, until the result is disposed. It owns them. */
export function useFonts(fonts: CarriedFonts): Disposable {
  const forget = (): void => {
    chosen.clear();
    generation++;
  };
  carried.add(fonts);
  forget();
  return {
    [Symbol.dispose](): void {
      if (carried.delete(fonts)) [...fonts.named, ...fonts.reserve].forEach((font) => font[Symbol.dispose]());
      forget();
    },
  };
}

/** One of our own fonts. */
export function ownFont(face: Face): Font {
  return fontAt(ownFontPath(face));
}

/** Reads the shaper and our usual fonts now, while the medium that holds them is surely there. */
export function loadOwnFonts(): void {
  loadShaper();
  for (const face of ["regular", "bold", "italic"] as const) ownFont(face).shaping;
}

function isReadable(path: string): boolean {
  try {
    return !!fontAt(path).shaping;
  } catch {
    return false;
  }
}

function choose(face: Face, codePoints: readonly number[]): Font | undefined {
  const mismatch = ({ facts }: Font): number =>
    Number(facts.bold !== (face === "bold")) + Number(facts.italic !== (face === "italic"));
  const [named, reserve] = (["named", "reserve"] as const).map((kind) =>
    [...carried].reverse().flatMap((fonts) => fonts[kind].toSorted((a, b) => mismatch(a) - mismatch(b)))
  );
  const own = [ownFont(face), ownFont("regular")];
  const atHand = face === "mono" ? [...own, ...named, ...reserve] : [...named, ...own, ...reserve];
  const found = atHand.find(({ facts }) => codePoints.every(facts.has));
  if (found) return found;
  const accepts = (path: string): boolean => codePoints.every(factsAt(path)!.has) && isReadable(path);
  const path = systemFontFor(codePoints[0], face === "bold", accepts);
  return path ? fontAt(path) : codePoints.length > 1 ? fontFor(face, codePoints.slice(0, 1)) : undefined;
}

/** The font for a letter with its marks: one that has them all or, failing that, the letter. */
export function fontFor(face: Face, codePoints: readonly number[]): Font | undefined {
  const key = `${face}${codePoints}`;
  if (chosen.size > MOST_REMEMBERED) chosen.clear();
  if (!chosen.has(key)) chosen.set(key, choose(face, codePoints));
  return chosen.get(key);
}
