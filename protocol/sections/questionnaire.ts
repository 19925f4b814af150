import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";

export const MAX_QUESTIONS = 100;
/** Of one question. */
export const MAX_CHOICES = 300;
/** Of one text answer. */
export const MAX_ANSWER_CHARACTERS = 2000;
/** The alternatives of one condition. */
export const MAX_ALTERNATIVES = 100;
export const QUESTION_ID = /^[A-Za-z][\w-]{0,39}$/;
export const QUESTION_TYPES = ["text", "email", "number", "choice", "choices"] as const;
/** When a player offers the questions: before the first title, after the last, or only when the viewer asks. */
export const MOMENTS = ["start", "end", "request"] as const;

/** What must be true of one answer. Every part that is given must hold. */
export interface Test {
  readonly question: string;
  readonly oneOf?: readonly (string | number)[];
  readonly noneOf?: readonly (string | number)[];
  readonly allOf?: readonly (string | number)[];
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly contains?: string;
  readonly answered?: boolean;
}

/** Alternatives, of which one must pass all its tests. */
export type Condition = readonly (readonly Test[])[];

export interface Choice {
  readonly value: string;
  readonly label: string;
}

export interface Question {
  readonly id: string;
  readonly type: typeof QUESTION_TYPES[number];
  readonly label: string;
  readonly help?: string;
  readonly required?: boolean;
  /** It is asked only when this holds of the answers before it. */
  readonly if?: Condition;
  readonly choices?: readonly Choice[];
  readonly maxLength?: number;
  readonly min?: number;
  readonly max?: number;
  readonly whole?: boolean;
}

export interface Questionnaire {
  readonly title: string;
  readonly intro?: string;
  readonly when: typeof MOMENTS[number];
  /** Where sealed answers may be mailed. */
  readonly email?: string;
  readonly questions: readonly Question[];
}

const number = is.amount(-Number.MAX_VALUE, Number.MAX_VALUE);
const value: is.Shape<string | number> = (one, place) => typeof one === "number" ? one : words(one, place);
const values = is.optional(is.list(value, MAX_CHOICES));

const test = is.object<Test>({
  question: words,
  oneOf: values,
  noneOf: values,
  allOf: values,
  atLeast: is.optional(number),
  atMost: is.optional(number),
  contains: is.optional(words),
  answered: is.optional(is.flag),
});

export const condition: is.Shape<Condition> = is.list(is.list(test, MAX_QUESTIONS), MAX_ALTERNATIVES);

const question = is.object<Question>({
  id: words,
  type: is.oneOf(QUESTION_TYPES),
  label: words,
  help: is.optional(words),
  required: is.optional(is.flag),
  if: is.optional(condition),
  choices: is.optional(is.list(is.object<Choice>({ value: words, label: words }), MAX_CHOICES)),
  maxLength: is.optional(is.whole(1, MAX_ANSWER_CHARACTERS)),
  min: is.optional(number),
  max: is.optional(number),
  whole: is.optional(is.flag),
});

const fields = is.object<Questionnaire>({
  title: words,
  intro: is.optional(words),
  when: is.oneOf(MOMENTS),
  email: is.optional(words),
  questions: is.list(question, MAX_QUESTIONS),
});

/** Ids and values become the names of a screen's fields, which must differ. */
const questionnaire: is.Shape<Questionnaire> = (given, place) => {
  const checked = fields(given, place);
  const differ = (names: string[]): boolean => new Set(names).size === names.length;
  const { questions } = checked;
  const isSound = differ(questions.map(({ id }) => id)) &&
    questions.every(({ id, choices = [] }) => QUESTION_ID.test(id) && differ(choices.map(({ value }) => value)));
  if (!isSound) throw new TypeError(`${place} has an id or a choice that is repeated or malformed`);
  return checked;
};

/** A reel's questions. */
export function questionnaireOf(
  reel: Parameters<typeof sectionOf>[0],
  warn?: (message: string) => void,
): Questionnaire | undefined {
  return sectionOf(reel, "questionnaire", questionnaire, warn);
}
