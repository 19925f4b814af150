// A title's `hotspots` in the project file.
import { z } from "zod";
import { clockTime } from "../../engine/util/clock-time.ts";
import { RATE_LIMITS } from "../../engine/playback/options.ts";
import * as format from "../../protocol/sections/hotspots.ts";
import { timeSchema } from "../../platform/files/jsonc.ts";
import { address, carry, path, programArguments, size, titleReference, words } from "./presentation.ts";
import type { FieldPath, Section, SectionContext } from "./section.ts";

const SHOWN_SECONDS = 4;
const ROUNDING = 1e-6;
/** Containers round their lengths. */
const END_SLACK_SECONDS = 0.05;

const share = z.union([z.number(), z.string()]).transform((given, context) => {
  const percent = /^\s*(\d+(?:[.,]\d+)?)\s*%\s*$/.exec(String(given))?.[1];
  const value = percent
    ? Number(percent.replace(",", ".")) / 100
    : /^\s*\d*\.?\d+\s*$/.test(String(given))
    ? Number(given)
    : given;
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  context.addIssue({ code: "custom", message: 'expected a share of the picture, from 0 to 1 or from "0%" to "100%".' });
  return z.NEVER;
});
const region = { x: share, y: share, width: share, height: share };
const list = <T extends z.ZodType>(item: T): z.ZodArray<T> => z.array(item).max(format.MAX_LIST_ITEMS);
const shown = timeSchema.default(SHOWN_SECONDS).describe("How long it shows.");

const field = z.strictObject({
  name: z.string().regex(/^[\w-]{1,100}$/, "expected a name of letters, digits, - and _."),
  label: words,
  type: z.enum(format.FIELD_TYPES).default("text"),
  required: z.boolean().optional(),
  choices: list(path).optional(),
});

const action = z.discriminatedUnion("do", [
  z.strictObject({ do: z.enum(["play", "pause", "fullscreen", "window"]) }),
  z.strictObject({ do: z.literal("seek"), to: timeSchema }),
  z.strictObject({ do: z.literal("title"), to: titleReference, from: timeSchema.default(0) }),
  z.strictObject({ do: z.literal("rate"), to: z.number().min(RATE_LIMITS[0]).max(RATE_LIMITS[1]) }),
  z.strictObject({ do: z.literal("resize"), to: size }),
  z.strictObject({ do: z.literal("sound"), file: path }),
  z.strictObject({ do: z.literal("text"), text: path, seconds: shown }),
  z.strictObject({ do: z.literal("image"), file: path, text: words.optional(), seconds: shown }),
  z.strictObject({ do: z.literal("screen"), name: z.enum(format.SCREEN_NAMES) }),
  z.strictObject({ do: z.literal("form"), heading: words, text: words.optional(), fields: list(field).default([]) }),
  z.strictObject({ do: z.literal("url"), url: address }),
  z.strictObject({ do: z.literal("run"), program: path, args: programArguments }),
]);

const hotspot = z.strictObject({
  id: path.optional().describe("Its name in events and scripts. The default is its number, from 1."),
  label: words.optional().describe("What it says."),
  at: timeSchema.optional().describe("For a cue, which has no region: when it acts."),
  from: timeSchema.optional().describe("When the region appears. The default is the start."),
  to: timeSchema.optional().describe("When it goes. The default is the end."),
  region: z.strictObject(region).optional().describe("Its place, in shares of the upright picture."),
  path: z.array(z.strictObject({ at: timeSchema, ...region })).min(1).max(format.MAX_PATH_POINTS).optional()
    .describe("For a region that moves: its places, in order of time."),
  invisible: z.boolean().optional().describe("Show it only when it has the keyboard's focus."),
  actions: list(action).min(1),
});
const schema = z.array(hotspot).max(format.MAX_HOTSPOTS).describe("Regions to click, and timed cues.");

async function checkWithin(seconds: number, title: number, at: FieldPath, context: SectionContext): Promise<number> {
  const length = await context.durationSeconds(title);
  if (seconds <= length + END_SLACK_SECONDS) return seconds;
  throw context.errorAt(at, `${clockTime(seconds)} is past the end of title ${title}, at ${clockTime(length)}.`);
}

function checkFields(fields: readonly format.FormField[], at: FieldPath, context: SectionContext): void {
  fields.forEach(({ name, type, choices = [] }, index) => {
    const refuse = (problem: string): Error => context.errorAt([...at, "fields", index], problem);
    if (fields.findIndex((other) => other.name === name) < index) throw refuse(`two fields are named "${name}".`);
    if ((type === "choice") !== choices.length > 0) throw refuse('"choices" and the type "choice" go together.');
    if (new Set(choices).size < choices.length) throw refuse("two of its choices are the same.");
  });
}

async function packAction(
  given: z.output<typeof action>,
  at: FieldPath,
  context: SectionContext,
): Promise<format.HotspotAction> {
  switch (given.do) {
    case "seek":
      return { ...given, to: await checkWithin(given.to, context.title!, [...at, "to"], context) };
    case "title": {
      const to = context.titleNumber(given.to, [...at, "to"]);
      return { ...given, to, from: given.from && await checkWithin(given.from, to, [...at, "from"], context) };
    }
    case "sound":
    case "image":
      return { ...given, file: context.attach(given.file, [...at, "file"]) };
    case "run":
      return { do: "run", program: { ...await carry(given.program, [...at, "program"], context), args: given.args } };
    case "form":
      checkFields(given.fields, at, context);
      return given;
    default:
      return given;
  }
}

async function packHotspot(
  given: z.output<typeof hotspot>,
  index: number,
  context: SectionContext,
): Promise<format.Hotspot> {
  const { id = String(index + 1), label, at, from = 0, to, region, invisible } = given;
  const refuse = (problem: string, ...field: FieldPath): Error => context.errorAt([index, ...field], problem);
  if ([at, region, given.path].filter((one) => one !== undefined).length !== 1) {
    throw refuse('give one of "region" (still), "path" (moving) and "at" (a timed cue).');
  }
  if (at !== undefined && (given.from ?? to) !== undefined) throw refuse('a cue has "at", and no "from" or "to".');
  if (to !== undefined && to <= from) throw refuse('must be later than "from".', "to");
  await checkWithin(at ?? from, context.title!, [index, at === undefined ? "from" : "at"], context);
  const path = region ? [{ at: from, ...region }] : given.path;
  path?.forEach(({ at, x, y, width, height }, step) => {
    const place = region ? ["region"] : ["path", step];
    if (width === 0 || height === 0) throw refuse("has no area.", ...place);
    if (Math.max(x + width, y + height) > 1 + ROUNDING) throw refuse("reaches outside the picture.", ...place);
    if (step > 0 && at <= path[step - 1].at) throw refuse("must be later than the place before.", ...place, "at");
  });
  const actions: format.HotspotAction[] = [];
  for (const [step, one] of given.actions.entries()) {
    const packed = await packAction(one, [index, "actions", step], context);
    const target = packed.do === "seek"
      ? packed.to
      : packed.do === "title" && packed.to === context.title && packed.from;
    if (at !== undefined && target === at) throw refuse("leads to the cue itself, for ever.", "actions", step);
    actions.push(packed);
  }
  return { id, label, from: at ?? from, to, path, invisible, actions };
}

/** A title's `hotspots`. One that points nowhere is refused. */
export const hotspotsSection: Section<z.output<typeof schema>> = {
  name: "hotspots",
  scope: "title",
  schema,
  async pack(value, given): Promise<format.Hotspot[]> {
    const lengths = new Map<number, Promise<number>>();
    const durationSeconds = (title: number): Promise<number> =>
      lengths.get(title) ?? lengths.set(title, given.durationSeconds(title)).get(title)!;
    const packed = new Map<string, format.Hotspot>();
    for (const [index, one] of value.entries()) {
      const hotspot = await packHotspot(one, index, { ...given, durationSeconds });
      if (packed.has(hotspot.id)) throw given.errorAt([index, "id"], `two hot-spots are named "${hotspot.id}".`);
      packed.set(hotspot.id, hotspot);
    }
    return [...packed.values()];
  },
};
