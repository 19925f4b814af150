import { z } from "zod";
import * as limits from "../../engine/reel/limits.ts";
import { ACCESSES } from "../../engine/reel/manifest.ts";
import { timeSchema } from "../../platform/files/jsonc.ts";
import { MAX_FONTS } from "../../protocol/sections/fonts.ts";
import { titleReference } from "./presentation.ts";
import type { Section } from "./section.ts";
import { SECTIONS } from "./sections.ts";

const PROJECT_VERSION = 1;

const name = z.string().min(1).max(limits.MAX_NAME_CHARACTERS);
const path = z.string().min(1);
const lowered = (value: unknown): unknown => typeof value === "string" ? value.trim().toLowerCase() : value;

const protection = {
  access: z.preprocess(lowered, z.enum(ACCESSES)).optional().describe("Who can play. The default is player."),
  preview: timeSchema.optional().describe("How much is free, for code and online. The default is 30 s."),
  period: timeSchema.optional().describe("How long each key lasts. The default is 30 s."),
};

function sectionFields(scope: Section["scope"]): Record<never, never> {
  const sections = SECTIONS.filter((section) => section.scope === scope);
  return Object.fromEntries(sections.map(({ name, schema }) => [name, schema.optional()]));
}

const subtitle = z.strictObject({
  file: path.describe("An SRT, VTT or ASS file."),
  language: name.optional().describe("Its language tag, such as de. The default comes from a name such as a.de.srt."),
  name: name.optional().describe("What a menu calls it."),
});

const title = z.strictObject({
  file: path.describe("The media file. Paths start from the project file's folder."),
  name: name.optional().describe("What a menu calls it. The default is the file's name."),
  id: name.optional().describe("A short name by which the project refers to this title."),
  was: name.optional()
    .describe("For pack --update: the id, name or file name that this title has in the old reel."),
  ...protection,
  hidden: z.boolean().optional().describe("Left out of menus. Its default access is code, with no preview."),
  poster: z.union([path, z.literal(false)]).optional()
    .describe("A PNG or JPEG picture, or false for none. The default is one beside the file, or else a frame."),
  subtitles: z.union([path, z.array(z.union([path, subtitle]))]).optional()
    .describe("Subtitle files. The default is those beside the file."),
  ...sectionFields("title"),
});

const codes = z.strictObject({
  count: z.int().min(1).describe("How many codes to make."),
  titles: z.array(titleReference).min(1).optional()
    .describe("The titles that each opens. The default is every code title that is not hidden."),
  file: path.optional().describe("Where to write them, one a line. Without it they are printed."),
});

/** A project file. */
export const projectSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(PROJECT_VERSION, { error: `this Bioscope reads projects of version ${PROJECT_VERSION}` })
    .optional(),
  name: name.optional().describe("What the reel is called. The default is its file's name."),
  ...protection,
  server: z.string().optional().describe("The https address of the licence and audience server."),
  titles: z.array(z.union([path, title])).describe("The titles, in order: each a media file, or more about one."),
  codes: z.array(codes).optional().describe("Batches of unlock codes, for titles whose access is code."),
  fonts: z.union([path, z.array(path).max(MAX_FONTS)]).optional()
    .describe("Fonts for its texts and subtitles: TTF, OTF or TTC files, or the names of installed families."),
  ...sectionFields("reel"),
}).meta({ title: "Bioscope project", description: "What `bioscope pack` puts into a reel." });

/** The JSON Schema that is published as schemas/project.schema.json. */
export function projectJsonSchema(): unknown {
  return z.toJSONSchema(projectSchema, { io: "input", target: "draft-7", unrepresentable: "any" });
}
