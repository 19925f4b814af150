// Writes the questionnaire's screen record out as a form that needs no script.
import { html } from "hono/html";
import { type Checked, own } from "../../../protocol/audience/answers.ts";
import { placeOf } from "../../../protocol/audience/questionnaire-screen.ts";
import type { Question } from "../../../protocol/sections/questionnaire.ts";
import { roleOf } from "../../../screens/form-fields.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { ScreenRecord } from "../../../screens/record/screen.ts";
import type { Html } from "../pages/page.ts";

/** What is in a form. It is kept apart from the record, which refuses text that does not fit its field. */
export interface Filling {
  /** The viewer's secret. */
  readonly key: string;
  readonly typed: Readonly<Record<string, readonly string[]>>;
  readonly problems: Checked["problems"];
}

function questionHtml(question: Question, [first, ...others]: readonly FieldRecord[], filling: Filling): Html {
  const { id, type, required } = question;
  const typed = own(filling.typed, id) ?? [];
  const problem = own(filling.problems, id);
  const help = others.find((field) => placeOf(field).isHelp);
  const notes = [
    help && html`<p class="quiet words" id="help-${id}" dir="auto">${help.text}</p>`,
    problem && html`<p class="problem" id="problem-${id}">${problem}</p>`,
  ];
  const described = [help && `help-${id}`, problem && `problem-${id}`].filter(Boolean).join(" ");
  const classes = problem ? "question wrong" : "question";
  if (roleOf(first) === "input") {
    // A phone's decimal keys have no minus.
    const keys = first.numeric ? (question.min ?? -1) >= 0 ? "decimal" : "text" : type;
    return html`
      <div class="${classes}" id="question-${id}">
        <label class="label" for="field-${id}" dir="auto">${first.label}</label>
        ${notes}
        <input id="field-${id}" name="${id}" value="${typed[0] ?? ""}" class="${type}" inputmode="${keys}" dir="auto"
          autocomplete="${type === "email" ? "email" : "off"}" aria-required="${String(first.mandatoryEntry)}"
          aria-invalid="${String(problem !== undefined)}" aria-describedby="${described}">
      </div>
    `;
  }
  const boxes = others.filter((field) => !field.protected).map((field, index) => {
    const value = placeOf(field).value!;
    return html`
      <label dir="auto">
        <input type="${roleOf(field)}" id="field-${id}${index > 0 ? `.${index}` : ""}" name="${id}" value="${value}"
          ${required && type === "choice" ? "required" : ""} ${typed.includes(value) ? "checked" : ""}>
        ${field.label}
      </label>
    `;
  });
  return html`
    <fieldset class="${classes}" id="question-${id}" aria-describedby="${described}">
      <legend class="label" dir="auto">${first.text}</legend>
      ${notes}
      <div class="boxes">${boxes}</div>
    </fieldset>
  `;
}

function problemsHtml(questions: readonly Question[], { problems }: Filling): Html | undefined {
  const items = questions.filter(({ id }) => own(problems, id))
    .map(({ id, label }) => html`<li><a href="#field-${id}">${label}</a></li>`);
  if (items.length === 0) return undefined;
  return html`
    <div class="notice bad" id="problems" role="alert" tabindex="-1">
      <strong>Please look again at:</strong>
      <ul>${items}</ul>
    </div>
  `;
}

/** The whole form, which posts to `action`. */
export function screenHtml(
  screen: ScreenRecord,
  questions: readonly Question[],
  filling: Filling,
  action: string,
): Html {
  const groups = Map.groupBy(screen, (field) => placeOf(field).question);
  const around = groups.get(undefined)!;
  const firstRow = groups.get(questions[0]?.id)?.[0].row ?? Infinity;
  const text = (field: FieldRecord): Html =>
    roleOf(field) === "heading"
      ? html`<h1 dir="auto">${field.text}</h1>`
      : html`<p class="${field.foreground === "grey" ? "quiet" : "words"}" dir="auto">${field.text}</p>`;
  const texts = around.filter((field) => roleOf(field) !== "button");
  const buttons = around.filter((field) => roleOf(field) === "button")
    .map(({ name, text }, index) =>
      html`<button name="${name}" class="${index === 0 ? "primary" : ""}">${text}</button>`
    );
  return html`
    <form class="stack" method="post" action="${action}" novalidate data-questions="${JSON.stringify(questions)}">
      <header class="stack">${texts.filter(({ row }) => row < firstRow).map(text)}</header>
      <input type="hidden" name="_key" value="${filling.key}">
      ${problemsHtml(questions, filling)}
      ${questions.map((question) => questionHtml(question, groups.get(question.id)!, filling))}
      ${texts.filter(({ row }) => row > firstRow).map(text)}
      <div class="row">${buttons}</div>
    </form>
  `;
}
