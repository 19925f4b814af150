import { z } from "zod";
import {
  type Condition,
  MAX_ALTERNATIVES,
  MAX_CHOICES,
  type Question,
  type Test,
} from "../../protocol/sections/questionnaire.ts";
import { closest } from "../../engine/util/closest.ts";
import type { FieldPath, SectionContext } from "./section.ts";

const value = z.union([z.string().min(1).max(200), z.number()]);
const list = z.array(value).min(1).max(MAX_CHOICES);
const values = z.union([...value.options, list]);

const tests = z.strictObject({
  is: values.optional().describe("The answer is this, or one of these."),
  not: values.optional().describe("The answer is none of these, or is missing."),
  all: list.optional().describe("Every one of these is ticked."),
  atLeast: z.number().optional(),
  atMost: z.number().optional(),
  contains: z.string().min(1).max(200).optional().describe("The text has this in it, in any letter case."),
  answered: z.boolean().optional(),
});

const alternative = z.record(
  z.string(),
  z.union([...values.options, tests], { error: "expected an answer, a list of answers, or tests such as atLeast" }),
);

/** Tests by the id of their question, which must all hold; or a list of such, of which one must. */
export const conditionSchema = z.union([alternative, z.array(alternative).min(1).max(MAX_ALTERNATIVES)])
  .meta({ id: "condition", description: "Answers by question id, which must all match; or a list of alternatives." });

const SUITED: Record<string, readonly Question["type"][]> = {
  all: ["choices"],
  atLeast: ["number"],
  atMost: ["number"],
  contains: ["text", "email"],
};

function advice(typed: string, known: readonly string[]): string {
  const meant = closest(typed, known);
  return meant ? ` Did you mean "${meant}"?` : known.length > 0 ? ` There are: ${known.join(", ")}.` : "";
}

function packTest(question: Question, given: z.output<typeof tests>, blame: (problem: string) => Error): Test {
  const { id, type, choices } = question;
  if (Object.keys(given).length === 0) throw blame("tests nothing.");
  const unsuited = Object.keys(given).find((key) => SUITED[key]?.includes(type) === false);
  if (unsuited) throw blame(`"${unsuited}" does not apply to a question of type ${type}.`);
  const known = (some: z.output<typeof values> | undefined): (string | number)[] | undefined =>
    some === undefined ? undefined : [some].flat().map((one) => {
      if (type === "number" && typeof one !== "number") throw blame(`"${id}" is a number: write it without quotes.`);
      if (!choices || choices.some(({ value }) => value === String(one))) return one;
      throw blame(`"${one}" is not a choice of "${id}".${advice(String(one), choices.map(({ value }) => value))}`);
    });
  const { is, not, all, ...rest } = given;
  if (rest.atLeast! > rest.atMost!) throw blame("atLeast is more than atMost, so this can never hold.");
  return { question: id, oneOf: known(is), noneOf: known(not), allOf: known(all), ...rest };
}

/** Checks a condition against the questions that it may ask about. `which` says what those are. */
export function packCondition(
  given: z.output<typeof conditionSchema> | undefined,
  { questions, which }: { questions: readonly Question[]; which: string },
  at: FieldPath,
  context: SectionContext,
): Condition | undefined {
  return given && [given].flat().map((one, index) =>
    Object.entries(one).map(([id, test]) => {
      const blame = (problem: string): Error =>
        context.errorAt([...at, ...Array.isArray(given) ? [index] : [], id], problem);
      const question = questions.find((other) => other.id === id);
      if (!question) throw blame(`there is no ${which} "${id}".${advice(id, questions.map(({ id }) => id))}`);
      return packTest(question, typeof test === "object" && !Array.isArray(test) ? test : { is: test }, blame);
    })
  );
}
