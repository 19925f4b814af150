// The player, the server and the web page all judge answers by this file.
import { westernDigits } from "../../engine/util/digits.ts";
import { ENGLISH_WORDS, type Words } from "../catalogue/words.ts";
import type { Condition, Question, Test } from "../sections/questionnaire.ts";
import { isMailAddress } from "./mail-address.ts";

/** The length of a text answer, unless its question says otherwise. */
export const USUAL_ANSWER_CHARACTERS = 200;
const LARGEST_NUMBER = 1e12;

export type Answer = string | number | readonly string[];

/** Checked answers, by the id of their question: a viewer's profile. */
export type Answers = Readonly<Record<string, Answer>>;

/** Answers as they were typed, ticked or sent. */
export type Typed = Readonly<Record<string, unknown>>;

/** What came of checking answers. */
export interface Checked {
  readonly answers: Answers;
  /** What is wrong, for the viewer, by the id of its question. */
  readonly problems: Readonly<Record<string, string>>;
  /** The questions whose condition does not hold. What was typed for them is left out. */
  readonly skipped: readonly string[];
}

class Problem extends Error {
  constructor(readonly text: (words: Words) => string) {
    super();
  }
}

/** A record's own value. A question may be called `constructor`. */
export function own<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

const folded = (value: string | number): string => String(value).normalize("NFKC").trim().toLowerCase();

function passes(test: Test, answer: Answer | undefined): boolean {
  const given = [answer ?? []].flat().map(folded);
  const has = (value: string | number): boolean => given.includes(folded(value));
  const number = typeof answer === "number" ? answer : NaN;
  return (test.answered === undefined || test.answered === (answer !== undefined)) &&
    (test.oneOf?.some(has) ?? true) && (test.allOf?.every(has) ?? true) && !test.noneOf?.some(has) &&
    (test.atLeast === undefined || number >= test.atLeast) && (test.atMost === undefined || number <= test.atMost) &&
    (test.contains === undefined || given.some((text) => text.includes(folded(test.contains!))));
}

/** Whether answers meet a condition. No condition is always met. */
export function holds(condition: Condition | undefined, answers: Answers): boolean {
  return condition?.some((tests) => tests.every((test) => passes(test, own(answers, test.question)))) ?? true;
}

function lineOf(typed: unknown): string {
  if (typeof typed !== "string" && typeof typed !== "number") throw new Problem((words) => words.answerAsText);
  return String(typed).toWellFormed().normalize("NFC").replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();
}

function parseNumber(line: string): number {
  const text = westernDigits(line.normalize("NFKC")).replace(/^[\u2212\u2013]/, "-")
    .replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, "");
  if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
    throw new Problem((words) => words.ambiguousNumber({ whole: text.replace(/[.,]/, ""), fraction: `${text}0` }));
  }
  return /^[+-]?(\d+([.,]\d*)?|[.,]\d+)$/.test(text) ? Number(text.replace(",", ".")) : NaN;
}

function numberOf({ min, max, whole }: Question, typed: unknown): number {
  const number = typeof typed === "number" ? typed : parseNumber(lineOf(typed));
  const inRange = number >= (min ?? -LARGEST_NUMBER) && number <= (max ?? LARGEST_NUMBER);
  if (inRange && (!whole || Number.isInteger(number))) return number + 0;
  const rangeIn = (words: Words): string => {
    if (min !== undefined) return max === undefined ? words.rangeAtLeast({ min }) : words.rangeBetween({ min, max });
    if (max !== undefined) return words.rangeAtMost({ max });
    return Math.abs(number) > LARGEST_NUMBER ? words.rangeShorter : "";
  };
  throw new Problem((words) => (whole ? words.enterWholeNumber : words.enterNumber)({ range: rangeIn(words) }));
}

function chosen({ type, choices = [] }: Question, typed: readonly unknown[]): string | string[] {
  const picked = new Set(typed.map((one) => {
    const text = folded(typeof one === "boolean" ? one ? "yes" : "no" : lineOf(one));
    const choice = choices.find(({ value }) => value === one) ?? choices.find(({ value }) => folded(value) === text) ??
      choices.find(({ label }) => folded(label) === text);
    if (!choice) throw new Problem((words) => words.chooseFromList);
    return choice;
  }));
  const values = choices.filter((choice) => picked.has(choice)).map(({ value }) => value);
  if (type === "choices") return values;
  if (values.length > 1) throw new Problem((words) => words.chooseOnlyOne);
  return values[0];
}

function answerOf(question: Question, typed: unknown): Answer | undefined {
  const { type, required, maxLength = USUAL_ANSWER_CHARACTERS } = question;
  const given = [typed].flat().filter((one) => one != null && (typeof one !== "string" || lineOf(one) !== ""));
  if (given.length === 0) {
    if (!required) return undefined;
    throw new Problem(
      (words) => type === "choice" ? words.chooseOne : type === "choices" ? words.chooseSome : words.fillIn,
    );
  }
  if (type === "choice" || type === "choices") return chosen(question, given);
  if (given.length > 1) throw new Problem((words) => words.answerOnce);
  if (type === "number") return numberOf(question, given[0]);
  const text = lineOf(given[0]);
  const { length } = [...text];
  if (length > maxLength) throw new Problem((words) => words.tooLong({ most: maxLength, length }));
  if (type === "email" && !isMailAddress(text)) throw new Problem((words) => words.enterAddress);
  return text;
}

/** Checks answers in the order of their questions. Checked answers pass again unchanged. */
export function checkAnswers(questions: readonly Question[], typed: Typed, words: Words = ENGLISH_WORDS): Checked {
  const answers: Record<string, Answer> = {};
  const problems: Record<string, string> = {};
  const skipped: string[] = [];
  for (const question of questions) {
    if (!holds(question.if, answers)) {
      skipped.push(question.id);
      continue;
    }
    try {
      const answer = answerOf(question, own(typed, question.id));
      if (answer !== undefined) answers[question.id] = answer;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      problems[question.id] = error.text(words);
    }
  }
  return { answers, problems, skipped };
}

/** The problems as one line, or nothing if there are none. */
export function describeProblems({ problems }: Checked): string {
  return Object.entries(problems).map(([id, problem]) => `${id}: ${problem}`).join(" ");
}
