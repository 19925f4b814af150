// The project's keys for how the player looks, starts and ends.
import { createHash } from "node:crypto";
import { isAbsolute, relative, sep } from "node:path";
import { z } from "zod";
import { ENGLISH, type Translation } from "../../protocol/catalogue/en.ts";
import type { Branding } from "../../protocol/sections/branding.ts";
import { MAX_TEXT_CHARACTERS } from "../../protocol/sections/read.ts";
import {
  type CarriedFile,
  KEYMAPS,
  MAX_ARGUMENTS,
  MAX_WINDOW_SIDE,
  type StartOptions,
} from "../../protocol/sections/startup.ts";
import { SAFE_ADDRESS, safeAddress } from "../../protocol/address.ts";
import { parsePixelSize } from "../../platform/files/pixel-size.ts";
import type { FieldPath, Section, SectionContext } from "./section.ts";

/** A text that a reader gives a meaning to, or refuses with `advice`. */
function parsed<T>(read: (text: string) => T | undefined, advice: string): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    const value = read(text);
    if (value === undefined) context.addIssue({ code: "custom", message: advice });
    return value ?? z.NEVER;
  });
}

export const words: z.ZodString = z.string().max(MAX_TEXT_CHARACTERS);
export const path: z.ZodString = words.min(1);
export const programArguments: z.ZodType<string[] | undefined> = z.array(words).max(MAX_ARGUMENTS).optional();
/** A title's number (from 1), its id or its name. */
export const titleReference: z.ZodType<string | number> = z.union([z.int().min(1), path], {
  error: "expected a title's number, id or name",
});
export const address: z.ZodType<string, string> = parsed(
  safeAddress,
  `expected ${SAFE_ADDRESS}.`,
);
export const size: z.ZodType<NonNullable<StartOptions["size"]>, string> = parsed(
  (text) => parsePixelSize(text, MAX_WINDOW_SIDE),
  `expected a size such as "1280x720", at most ${MAX_WINDOW_SIDE} on a side.`,
);
const color = parsed((text) => {
  const digits = /^#?([0-9a-f]{3}|[0-9a-f]{6})$/.exec(text.trim().toLowerCase())?.[1];
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}, 'expected a colour such as "#ffb43a".').optional();

/** Notes the path and hash of a file that goes onto the carrier beside the reel. */
export async function carry(typed: string, at: FieldPath, context: SectionContext): Promise<CarriedFile> {
  const file = context.file(typed, at);
  const path = relative(context.file(".", at), file);
  if (isAbsolute(path) || path.split(sep)[0] === ".." || !Deno.statSync(file).isFile) {
    throw context.errorAt(at, "must be a file in the project file's folder, or below it, to go onto the carrier.");
  }
  const hash = createHash("sha256");
  for await (const part of (await Deno.open(file)).readable) hash.update(part);
  return { path: path.replaceAll(sep, "/"), sha256: hash.digest("hex") };
}

const wording = Object.entries(ENGLISH).map((
  [key, text],
) => [key, words.optional().describe(`The default is "${text}".`)]);
export const wordingSchema: z.ZodType<Translation> = z.strictObject(Object.fromEntries(wording))
  .meta({ id: "wording", description: "What the screens say." });
const brandingSchema = z.strictObject({
  logo: path.optional().describe("A PNG or JPEG picture, shown on the player's screens."),
  colors: z.strictObject({ accent: color, background: color, text: color }).optional(),
  wording: wordingSchema.optional(),
  buy: address.optional().describe("Where codes are sold. The unlock screen shows it as a link and a QR code."),
}).describe("How the player's screens look.");

/** The project's `branding`. */
export const brandingSection: Section<z.output<typeof brandingSchema>> = {
  name: "branding",
  scope: "reel",
  schema: brandingSchema,
  pack: (value, context): Branding => ({ ...value, logo: value.logo && context.attach(value.logo, ["logo"]) }),
};

const flag = (description: string): z.ZodType<boolean | undefined> => z.boolean().optional().describe(description);
const startupSchema = z.strictObject({
  quality: flag("Say so when the viewer's machine cannot play at full quality."),
  splash: flag("Show the splash. The default is true."),
  end: flag("Show the end screen. The default is true."),
  singleTrack: flag("Play one title only."),
  url: z.strictObject({
    message: words.optional().describe("What is said above the link."),
    online: address.optional(),
    offlineMessage: words.optional().describe("What is said instead to a viewer with no network."),
    offline: path.optional().describe("A page for that viewer. It goes onto the carrier."),
  }).optional().describe("The link on the end screen."),
  run: z.union([path, z.strictObject({ program: path, args: programArguments })]).optional()
    .describe("A program to offer when the last title has ended. It goes onto the carrier."),
  window: flag("Start in a window. By default a carrier starts full screen."),
  size: size.optional().describe("The window's size, such as 1280x720."),
  track: titleReference.optional().describe("The title to start with."),
  subtitles: words.optional().describe("The language of the subtitles to start with, or off."),
  keymap: z.enum(KEYMAPS).optional().describe("What the keys do. The default is standard."),
}).describe("The defaults for the player's start-up options. A viewer's flags replace them.");

/** The project's `startup`. */
export const startupSection: Section<z.output<typeof startupSchema>> = {
  name: "startup",
  scope: "reel",
  schema: startupSchema,
  async pack({ url, run, track, ...plain }, context): Promise<StartOptions> {
    const { program, args } = typeof run === "object" ? run : { program: run, args: undefined };
    return {
      ...plain,
      track: track === undefined ? undefined : context.titleNumber(track, ["track"]),
      url: url && { ...url, offline: url.offline ? await carry(url.offline, ["url", "offline"], context) : undefined },
      run: program ? { ...await carry(program, ["run"], context), args } : undefined,
    };
  },
};
