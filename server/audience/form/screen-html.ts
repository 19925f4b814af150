// Writes the questionnaire's screen record out as a form that needs no script.
import { html, raw } from "hono/html";
import { type Checked, own } from "../../../protocol/audience/answers.ts";
import { placeOf } from "../../../protocol/audience/questionnaire-screen.ts";
import { formMarkup } from "../../../protocol/form-markup.ts";
import { type Attributes, htmlOf } from "../../../protocol/markup.ts";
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

/** What the viewer has typed, and what only the question tells of a control. */
function controlOf(field: FieldRecord, { id, type, required, min = -1 }: Question, filling: Filling): Attributes {
  const typed = own(filling.typed, id) ?? [];
  if (roleOf(field) !== "input") {
    return { checked: typed.includes(placeOf(field).value!), required: required && type === "choice" };
  }
  // A phone's decimal keys have no minus.
  const inputmode = field.numeric ? min >= 0 ? "decimal" : "text" : type;
  return { value: typed[0] ?? "", class: type, inputmode, autocomplete: type === "email" ? "email" : "off" };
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
  const markup = (fields: readonly FieldRecord[]): Html =>
    raw(
      formMarkup(fields, {
        problems: filling.problems,
        primary: screen.fields.find((field) => roleOf(field) === "button"),
        attributesOf(field): Attributes {
          const question = questions.find(({ id }) => id === placeOf(field).question);
          return question ? controlOf(field, question, filling) : {};
        },
      }).map(htmlOf).join("\n"),
    );
  const firstAsked = Math.max(1, screen.fields.findIndex((field) => placeOf(field).question));
  return html`
    <form class="stack" method="post" action="${action}" novalidate data-questions="${JSON.stringify(questions)}">
      <header class="stack">${markup(screen.fields.slice(0, firstAsked))}</header>
      <input type="hidden" name="_key" value="${filling.key}">
      ${problemsHtml(questions, filling)}
      ${markup(screen.fields.slice(firstAsked))}
    </form>
  `;
}
