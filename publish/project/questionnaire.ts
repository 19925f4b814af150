import { z } from "zod";
import { isMailAddress } from "../../protocol/audience/mail-address.ts";
import * as form from "../../protocol/sections/questionnaire.ts";
import { MAX_TEXT_CHARACTERS } from "../../protocol/sections/read.ts";
import { conditionSchema, packCondition } from "./conditions.ts";
import type { Section, SectionContext } from "./section.ts";

const text = z.string().trim().min(1).max(MAX_TEXT_CHARACTERS);
const line = z.string().trim().min(1).max(200).refine(
  (one) => !/[\p{Cc}\p{Cs}]/u.test(one),
  "must be one line of text",
);
const lowered = (value: unknown): unknown => typeof value === "string" ? value.trim().toLowerCase() : value;

const question = z.strictObject({
  id: z.string().regex(form.QUESTION_ID, "must be a letter, then up to 39 letters, digits, - or _")
    .describe("Names the answer in rules and exports."),
  label: text.describe("The question."),
  type: z.preprocess(lowered, z.enum(form.QUESTION_TYPES)).optional()
    .describe("choices lets the viewer tick several. The default is choice where there are choices, else text."),
  help: text.optional().describe("A quieter line under it."),
  required: z.boolean().optional(),
  if: conditionSchema.optional(),
  choices: z.array(z.union([line, z.number(), z.strictObject({ value: line, label: line })])).min(1)
    .max(form.MAX_CHOICES).optional().describe("Each a text, or a value for rules with a label for viewers."),
  maxLength: z.int().min(1).max(form.MAX_ANSWER_CHARACTERS).optional().describe("Of a text. The default is 200."),
  min: z.number().optional(),
  max: z.number().optional(),
  whole: z.boolean().optional().describe("A number may have no fraction."),
});

const schema = z.strictObject({
  title: line.default("A few questions"),
  intro: text.optional().describe("Why you ask, and what the viewer gets."),
  when: z.preprocess(lowered, z.enum(form.MOMENTS)).default("start")
    .describe("When the player offers it: before the first title, after the last, or only on request."),
  email: z.string().trim().refine(isMailAddress, "must be one address, such as answers@example.org").optional()
    .describe("Where a viewer with no connection may mail sealed answers."),
  questions: z.array(question).min(1).max(form.MAX_QUESTIONS),
}).describe("Questions that a viewer may answer, in the player or on the server's page.");

const SUITED: Record<string, readonly form.Question["type"][]> = {
  choices: ["choice", "choices"],
  maxLength: ["text", "email"],
  min: ["number"],
  max: ["number"],
  whole: ["number"],
};

function packQuestion(
  given: z.output<typeof question>,
  earlier: form.Question[],
  context: SectionContext,
): form.Question {
  const at = ["questions", earlier.length];
  const check = (holds: boolean, field: string, problem: string): void => {
    if (!holds) throw context.errorAt([...at, field], problem);
  };
  const type = given.type ?? (given.choices ? "choice" : "text");
  check(!earlier.some(({ id }) => id === given.id), "id", `"${given.id}" is the id of an earlier question too.`);
  for (const key of Object.keys(given)) {
    check(SUITED[key]?.includes(type) ?? true, key, `does not apply to a question of type ${type}.`);
  }
  check(given.choices !== undefined || !SUITED.choices.includes(type), "choices", "is missing.");
  check(!(given.min! > given.max!), "min", "is more than max.");
  const choices = given.choices?.map((one) => typeof one === "object" ? one : { value: `${one}`, label: `${one}` });
  const seen = new Set<string>();
  for (const { value } of choices ?? []) {
    check(seen.size < seen.add(value.normalize("NFKC").toLowerCase()).size, "choices", `"${value}" is given twice.`);
  }
  const condition = packCondition(given.if, { questions: earlier, which: "earlier question" }, [...at, "if"], context);
  return { ...given, type, choices, if: condition };
}

/** The `questionnaire` of a project. */
export const questionnaireSection: Section<z.output<typeof schema>> = {
  name: "questionnaire",
  scope: "reel",
  schema,
  pack(value, context): form.Questionnaire {
    const questions: form.Question[] = [];
    for (const given of value.questions) questions.push(packQuestion(given, questions, context));
    return { ...value, questions };
  },
};
