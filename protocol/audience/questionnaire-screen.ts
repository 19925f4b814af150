// A questionnaire as one screen record. The player draws it, and the server writes it out as a page.
import { ENGLISH_WORDS, type Words } from "../catalogue/words.ts";
import type { Question, Questionnaire } from "../sections/questionnaire.ts";
import { button, checkbox, formScreen, heading, input, isTicked, paragraph, radio } from "../../screens/form-fields.ts";
import type { FieldDefinition } from "../../screens/record/define.ts";
import type { FieldRecord } from "../../screens/record/field.ts";
import type { ScreenRecord } from "../../screens/record/screen.ts";
import { type Answers, own, type Typed, USUAL_ANSWER_CHARACTERS } from "./answers.ts";

/** The names of its buttons. No question's id begins with `_`. */
export const SEND = "_send";
export const DECLINE = "_decline";
const NUMBER_CHARACTERS = 30;

/**
 * A field is named `id` (an input, or the label of a group), `id?` (its help), `id=value` (a radio box) or `id+value`
 * (a checkbox, with its value escaped, since `=` marks a radio box).
 */
const FIELD_NAME = /^([A-Za-z][\w-]*)(?:([?=+])(.*))?$/s;

/** Which question a field belongs to and, for a box, which of its values it stands for. */
export function placeOf({ name = "" }: FieldRecord): { question?: string; value?: string; isHelp: boolean } {
  const [, question, mark, rest] = FIELD_NAME.exec(name) ?? [];
  return {
    question,
    value: mark === "=" ? rest : mark === "+" ? decodeURIComponent(rest) : undefined,
    isHelp: mark === "?",
  };
}

function fieldsOf(question: Question, answers: Answers, words: Words): FieldDefinition[] {
  const { id, type, required = false, choices = [], maxLength = USUAL_ANSWER_CHARACTERS } = question;
  const label = required ? words.own(question.label) : words.optional({ label: words.own(question.label) });
  const help = question.help ? [paragraph(words.own(question.help), { name: `${id}?`, foreground: "grey" })] : [];
  const given = [own(answers, id) ?? []].flat().map(String);
  if (type !== "choice" && type !== "choices") {
    const numeric = type === "number";
    const length = numeric ? NUMBER_CHARACTERS : maxLength;
    return [input(id, label, { length, numeric, mandatoryEntry: required, text: given[0] }), ...help];
  }
  const boxes = choices.map(({ value, label }) =>
    type === "choice"
      ? radio(id, value, words.own(label), given.includes(value))
      : checkbox(`${id}+${encodeURIComponent(value.toWellFormed())}`, words.own(label), given.includes(value))
  );
  return [paragraph(label, { name: id }), ...help, ...boxes];
}

/**
 * The questions, with earlier answers filled in. `notice` tells the viewer what becomes of their answers. `more` is what
 * else is asked on the same screen, under names that begin with `_`.
 */
export function questionnaireScreen(
  { title, intro, questions }: Questionnaire,
  notice: string,
  answers: Answers = {},
  words: Words = ENGLISH_WORDS,
  more: { fields?: FieldDefinition[]; buttons?: FieldDefinition[] } = {},
): ScreenRecord {
  return formScreen("questionnaire", [
    // `pack` writes the English heading for a project that gives none.
    heading(title === ENGLISH_WORDS.questionsHeading ? words.questionsHeading : words.own(title)),
    intro && paragraph(words.own(intro)),
    ...questions.flatMap((question) => fieldsOf(question, answers, words)),
    ...more.fields ?? [],
    paragraph(notice, { name: "_notice", foreground: "grey" }),
    button(SEND, words.sendAnswers),
    button(DECLINE, words.noThanks),
    ...more.buttons ?? [],
  ]);
}

/** What is typed and ticked in such a screen. */
export function typedIn(screen: ScreenRecord): Typed {
  const typed = new Map<string, string[]>();
  for (const field of screen) {
    const { question, value } = placeOf(field);
    if (field.protected || !question || (value !== undefined && !isTicked(field))) continue;
    typed.set(question, [...typed.get(question) ?? [], value ?? field.text]);
  }
  return Object.fromEntries(typed);
}
