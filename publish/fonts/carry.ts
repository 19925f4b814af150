// Gives a reel the glyphs that its texts need and the player's own font lacks.
import { basename } from "node:path";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { MAX_ATTACHMENT_BYTES } from "../../engine/reel/limits.ts";
import { readError } from "../../engine/source/file-error.ts";
import type { Work } from "../../engine/sync/clock.ts";
import { type FontFacts, readFontFacts } from "../../platform/fonts/font-file.ts";
import { factsAt, ownFontPath, systemFamily, systemFontFor } from "../../platform/fonts/installed.ts";
import { visibleCodePoints } from "../../platform/fonts/scripts.ts";
import { subsetFont } from "../../platform/fonts/subset.ts";
import { type CarriedFont, MAX_FONTS } from "../../protocol/sections/fonts.ts";
import type { Attached, ReelPlan } from "../plan.ts";
import { textsOf } from "./texts.ts";

/** How the name of a font's file ends. Any other name is that of a family. */
export const FONT_FILE: RegExp = /[\\/]|\.(tt[fc]|ot[fc]|woff2?)$/i;

/** For what viewers type, and what the shaper adds: an ellipsis, joiners, and the circle under a stray mark. */
const ALWAYS = [...Array.from({ length: 0xe0 }, (_, index) => 0x20 + index), 0x2026, 0x200c, 0x200d, 0x25cc];
const MOST_LISTED = 8;

interface Candidate {
  readonly file: Attached;
  readonly index: number;
}

function candidatesOf(font: Attached): Candidate[] {
  if (typeof font !== "string" || FONT_FILE.test(font)) return [{ file: font, index: 0 }];
  const family = systemFamily(font).map(({ path, index }) => ({ file: path, index }));
  if (family.length > 0) return family;
  throw new BioscopeError(
    "input",
    "no-such-font",
    `This computer has no font "${font}". Install it, or name its file.`,
  );
}

/** The characters of a text, both as they are and taken apart: the shaper may ask a font for either. */
function charactersOf(text: string): Set<number> {
  const distinct = [...new Set(text.normalize())].join("");
  return new Set(visibleCodePoints(distinct + distinct.normalize("NFKD")));
}

function listed(codePoints: readonly number[]): string {
  const spell = (one: number): string =>
    `${String.fromCodePoint(one)} (U+${one.toString(16).toUpperCase().padStart(4, "0")})`;
  const more = codePoints.length > MOST_LISTED ? ` and ${codePoints.length - MOST_LISTED} more` : "";
  return codePoints.slice(0, MOST_LISTED).map(spell).join(", ") + more;
}

/** The fonts of one reel. */
class Carried {
  readonly fonts: CarriedFont[] = [];
  readonly attachments: Record<string, Attached> = {};
  readonly #facts = [readFontFacts(ownFontPath("regular"))];

  constructor(private readonly wanted: ReadonlySet<number>, private readonly notice: (text: string) => void) {}

  has(codePoint: number): boolean {
    return this.#facts.some((facts) => facts.has(codePoint));
  }

  /** Carries the wanted glyphs of a font. One that cannot be used is skipped with a warning. */
  add({ file, index }: Candidate, isReserve: (facts: FontFacts) => boolean): boolean {
    const name = typeof file === "string" ? basename(file) : file.name;
    try {
      const facts = readFontFacts(typeof file === "string" ? file : file.bytes, index);
      if (facts.restricted) throw new Error("its makers forbid embedding it");
      if (this.fonts.length === MAX_FONTS) throw new Error(`a reel carries at most ${MAX_FONTS} fonts`);
      const whole = typeof file === "string" ? Deno.readFileSync(file) : file.bytes;
      const bytes = subsetFont(whole, index, [...this.wanted, ...ALWAYS]);
      if (bytes.length > MAX_ATTACHMENT_BYTES) throw new Error("the glyphs that are needed are too large to attach");
      this.#facts.push(readFontFacts(bytes));
      const attachment = `fonts/${this.fonts.length + 1}/${name}`;
      this.attachments[attachment] = { name, bytes };
      const flags = Object.entries({ reserve: isReserve(facts), bold: facts.bold, italic: facts.italic });
      this.fonts.push({ attachment, ...Object.fromEntries(flags.filter(([, isSet]) => isSet)) });
      return true;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) throw readError(file as string, error);
      this.notice(`The font ${name} is skipped: ${messageOf(error).replace(/\.$/, "")}.`);
      return false;
    }
  }
}

/** A plan with the subsets of its fonts attached, and of this computer's free fonts for what those lack. */
export async function withFonts(plan: ReelPlan, work: Work, notice: (text: string) => void): Promise<ReelPlan> {
  const named = plan.fonts?.flatMap(candidatesOf) ?? [];
  const { own, catalogue, scriptFonts } = await textsOf(plan, work);
  const text = `${own}\n${catalogue}`;
  const carried = new Carried(charactersOf(text), notice);
  for (const font of named) carried.add(font, ({ names }) => names.some((name) => scriptFonts.has(name)));

  const lacking = (): number[] =>
    visibleCodePoints([...new Set(text.normalize())].join("")).filter((one) => !carried.has(one));
  const isFree = (path: string): boolean => factsAt(path)!.free && !factsAt(path)!.restricted;
  for (const [path, codePoints] of Map.groupBy(lacking(), (one) => systemFontFor(one, false, isFree))) {
    const still = codePoints.filter((one) => !carried.has(one));
    if (!path || still.length === 0 || !carried.add({ file: path, index: 0 }, () => true)) continue;
    notice(`No font of the project has ${listed(still)}. Their glyphs are taken from ${factsAt(path)!.family}.`);
  }
  if (lacking().length > 0) {
    notice(
      `No carried font has ${listed(lacking())}. Viewers who have no such font will see boxes: ` +
        `name one under "fonts" in the project.`,
    );
  }
  if (carried.fonts.length === 0) return plan;
  const attachments = { ...plan.attachments, ...carried.attachments };
  return { ...plan, attachments, sections: { ...plan.sections, fonts: carried.fonts } };
}
