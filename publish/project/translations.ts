// The project's key for its own texts in other languages.
import { z } from "zod";
import { closest } from "../../engine/util/closest.ts";
import { ENGLISH, type Key } from "../../protocol/catalogue/en.ts";
import { canonicalTag } from "../../protocol/catalogue/languages.ts";
import type { ProjectLanguage } from "../../protocol/sections/translations.ts";
import { wordingSchema, words } from "./presentation.ts";
import type { Section } from "./section.ts";

const TAG = /^[a-z]{2,3}([-_][a-z\d]{2,8})*$/i;

const valuesIn = (text: string): string[] => text.match(/\{[^{}]*\}/g) ?? [];

const schema = z.record(
  z.string(),
  z.strictObject({
    texts: z.record(z.string(), words.min(1)).optional()
      .describe("Translations of this project's own texts, each under the text as it is written here."),
    wording: wordingSchema.optional(),
  }),
).describe("What the viewer reads in other languages, by language tag, such as de or pt-BR.");

/** The project's `translations`. */
export const translationsSection: Section<z.output<typeof schema>> = {
  name: "translations",
  scope: "reel",
  schema,
  pack(value, context): Record<string, ProjectLanguage> {
    const known = context.texts();
    const packed: Record<string, ProjectLanguage> = {};
    for (const [typed, language] of Object.entries(value)) {
      if (!TAG.test(typed)) throw context.errorAt([typed], "is not a language's tag, such as de or pt-BR.");
      const tag = canonicalTag(typed);
      if (Object.hasOwn(packed, tag)) throw context.errorAt([typed], `is the language "${tag}" a second time.`);
      const texts = Object.entries(language.texts ?? {}).map(([text, translation]) => {
        const original = known.find((one) => one.normalize() === text.normalize());
        if (original !== undefined) return [original, translation];
        const meant = closest(text, known);
        const advice = meant ? ` Did you mean ${JSON.stringify(meant)}?` : "";
        throw context.errorAt([typed, "texts", text], `translates a text that this project does not have.${advice}`);
      });
      for (const [key, text] of Object.entries(language.wording ?? {})) {
        const names = valuesIn(ENGLISH[key as Key]);
        const unknown = valuesIn(text).find((name) => !names.includes(name));
        if (!unknown) continue;
        const advice = names.length > 0 ? `Its values are ${names.join(", ")}, in every language.` : "It has none.";
        throw context.errorAt([typed, "wording", key], `has no value ${unknown}. ${advice}`);
      }
      packed[tag] = { texts: Object.fromEntries(texts), wording: language.wording };
    }
    return packed;
  },
};
