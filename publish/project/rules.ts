import { z } from "zod";
import { MAX_TITLES } from "../../engine/reel/limits.ts";
import type { Questionnaire } from "../../protocol/sections/questionnaire.ts";
import { MAX_TEXT_CHARACTERS } from "../../protocol/sections/read.ts";
import { MAX_RULES, type Rule } from "../../protocol/sections/rules.ts";
import { SAFE_ADDRESS, safeAddress } from "../../protocol/address.ts";
import { conditionSchema, packCondition } from "./conditions.ts";
import type { FieldPath, Section, SectionContext } from "./section.ts";

const text = z.string().trim().min(1).max(MAX_TEXT_CHARACTERS);
const reference = [z.int().min(1), z.string().min(1)] as const;
const titles = z.union([...reference, z.array(z.union(reference)).min(1).max(MAX_TITLES)], {
  error: "expected a title's number, id or name, or a list of them",
});

const rule = z.strictObject({
  if: conditionSchema.optional(),
  otherwise: z.boolean().optional().describe("It applies only if no rule before it did."),
  playlist: titles.optional().describe("The titles to play, in order. Hidden ones among them are unlocked."),
  unlock: titles.optional().describe("Hidden titles to open, and to add to the playlist."),
  message: text.optional(),
  link: z.union([text, z.strictObject({ url: text, text })]).optional().describe("An http(s) or mailto address."),
  stop: z.boolean().optional().describe("If it applies, no later rule does."),
});

const schema = z.array(rule).max(MAX_RULES).describe("What a viewer gets for their answers. Rules that apply add up.");

function packRule(given: z.output<typeof rule>, at: FieldPath, form: Questionnaire, context: SectionContext): Rule {
  const numbers = (key: "playlist" | "unlock"): number[] | undefined =>
    given[key] === undefined ? undefined : [given[key]].flat().map((one, index) => {
      const place = [...at, key, ...Array.isArray(given[key]) ? [index] : []];
      const number = context.titleNumber(one, place);
      const { name, hidden, access } = context.titles[number - 1];
      if (key === "unlock" && !hidden) {
        throw context.errorAt(place, `"${name}" is not hidden. Rules unlock hidden titles.`);
      }
      if (hidden && (access === "code" || access === "online") && !context.server && !form.email) {
        const problem = `"${name}" is locked by key, and nothing could hand that out. Give the project a "server", ` +
          'or the questionnaire an "email", or the title the access "player" or "open".';
        throw context.errorAt(place, problem);
      }
      return number;
    });
  if ([given.playlist, given.unlock, given.message, given.link, given.stop].every((one) => one === undefined)) {
    throw context.errorAt(at, "does nothing. Give it a playlist, unlock, message or link.");
  }
  const link = typeof given.link === "string" ? { url: given.link, text: given.link } : given.link;
  const url = link && safeAddress(link.url);
  if (link && !url) throw context.errorAt([...at, "link"], `must be ${SAFE_ADDRESS}.`);
  return {
    ...given,
    if: packCondition(given.if, { questions: form.questions, which: "question" }, [...at, "if"], context),
    playlist: numbers("playlist"),
    unlock: numbers("unlock"),
    link: link && { url: url!, text: link.text },
  };
}

/** The `rules` of a project. They are packed after its questionnaire. */
export const rulesSection: Section<z.output<typeof schema>> = {
  name: "rules",
  scope: "reel",
  schema,
  pack(value, context): Rule[] {
    const form = context.packed.questionnaire as Questionnaire | undefined;
    if (!form) throw context.errorAt([], 'need a "questionnaire", whose answers they test.');
    return value.map((given, index) => packRule(given, [index], form, context));
  },
};
