// A screen record as an HTML form's content: for the server's questionnaire, and for every form of the web player.
import { isTicked, roleOf } from "../screens/form-fields.ts";
import type { FieldRecord } from "../screens/record/field.ts";
import { placeOf } from "./audience/questionnaire-screen.ts";
import { type Attributes, type Content, type Markup, tag } from "./markup.ts";

/** What a form shows beyond its record. */
export interface FormDetails {
  /** Messages about what was filled in, by the name of their question. */
  readonly problems: Readonly<Record<string, string>>;
  /** The button that stands out. */
  readonly primary: FieldRecord | undefined;
  /** Further attributes of a field's control, over the usual ones. */
  attributesOf?(field: FieldRecord): Attributes;
  /** Whether a field is left out for now. */
  isHidden?(field: FieldRecord): boolean;
  /** Another look for a text or a button. */
  decorate?(field: FieldRecord, plain: Markup): Markup;
  /** Screen readers tell of a problem as soon as it appears. */
  readonly alerts?: boolean;
}

const isBox = (field: FieldRecord | undefined): boolean => !!field && /^(radio|checkbox)$/.test(roleOf(field));
const isHelp = (field: FieldRecord | undefined): boolean =>
  !!field && roleOf(field) === "text" && !!field.name?.endsWith("?");

/** The name under which a field's answer is sent, and its problem is told. */
export function questionOf(field: FieldRecord): string {
  const { question, value } = placeOf(field);
  if (roleOf(field) === "radio") return field.name!.split("=")[0];
  return value !== undefined && roleOf(field) === "checkbox" ? question! : field.name ?? "";
}

/** An id may hold no space, and is used in addresses. */
const idOf = (part: string, question: string): string => `${part}-${encodeURIComponent(question.toWellFormed())}`;

/** The message of a problem. */
export function problemMarkup(
  question: string,
  { problems, alerts }: Pick<FormDetails, "problems" | "alerts">,
): Content {
  if (!Object.hasOwn(problems, question)) return undefined;
  return tag(
    "p",
    { class: "problem", role: alerts && "alert", dir: "auto", id: idOf("problem", question) },
    problems[question],
  );
}

/** What an input and a group of boxes have in common. */
function frameOf(
  field: FieldRecord,
  help: FieldRecord | undefined,
  details: FormDetails,
): { outer: Attributes; notes: Content[]; described: Attributes; isWrong: boolean } {
  const question = questionOf(field);
  const problem = problemMarkup(question, details);
  const ids = [help && idOf("help", question), problem && idOf("problem", question)].filter(Boolean);
  return {
    outer: {
      class: problem ? "question wrong" : "question",
      id: idOf("question", question),
      hidden: details.isHidden?.(field),
    },
    notes: [help && tag("p", { class: "quiet words", id: idOf("help", question), dir: "auto" }, help.text), problem],
    described: { "aria-describedby": ids.join(" ") || undefined },
    isWrong: problem !== undefined,
  };
}

function inputMarkup(field: FieldRecord, help: FieldRecord | undefined, details: FormDetails): Markup {
  const { outer, notes, described, isWrong } = frameOf(field, help, details);
  const id = idOf("field", questionOf(field));
  const input = tag("input", {
    id,
    name: field.name,
    value: field.text,
    type: field.display === "hidden" ? "password" : "text",
    dir: "auto",
    autocomplete: "off",
    "aria-required": String(field.mandatoryEntry),
    "aria-invalid": String(isWrong),
    ...described,
    ...details.attributesOf?.(field),
  });
  return tag("div", outer, tag("label", { class: "label", for: id, dir: "auto" }, field.label), ...notes, input);
}

function boxMarkup(field: FieldRecord, index: number, details: FormDetails): Markup {
  const name = questionOf(field);
  const value = roleOf(field) === "radio" ? field.name!.slice(name.length + 1) : placeOf(field).value;
  const id = idOf("field", name) + (index > 0 ? `.${index}` : "");
  const attributes = {
    type: roleOf(field),
    id,
    name,
    value,
    checked: isTicked(field),
    ...details.attributesOf?.(field),
  };
  return tag("label", { dir: "auto" }, tag("input", attributes), field.label);
}

/** Boxes of one question, under the texts that come before them. */
function boxesMarkup(texts: readonly FieldRecord[], boxes: readonly FieldRecord[], details: FormDetails): Markup {
  const [legend, help] = texts;
  const { outer, notes, described } = frameOf(boxes[0], help, details);
  const list = tag("div", { class: "boxes" }, ...boxes.map((box, index) => boxMarkup(box, index, details)));
  if (!legend) return tag("div", { ...outer, class: `${outer.class} lone` }, ...notes, list);
  return tag(
    "fieldset",
    { ...outer, ...described },
    tag("legend", { class: "label", dir: "auto" }, legend.text),
    ...notes,
    list,
  );
}

function plainMarkup(field: FieldRecord, details: FormDetails): Markup {
  const { name, text, label, foreground } = field;
  const common = { hidden: details.isHidden?.(field), dir: "auto" };
  const role = roleOf(field);
  const plain = role === "button"
    ? tag("button", {
      name,
      class: field === details.primary && "primary",
      ...common,
      ...details.attributesOf?.(field),
    }, text)
    : role === "heading"
    ? tag("h1", common, text)
    : label === undefined
    ? tag("p", { class: foreground === "grey" ? "quiet words" : "words", ...common }, text)
    : tag("dl", { hidden: common.hidden }, tag("dt", { dir: "auto" }, label), tag("dd", { dir: "auto" }, text));
  return details.decorate?.(field, plain) ?? plain;
}

/** Whether a text is the legend of the boxes after it: it has their name, or they are radio boxes. */
function leads(text: FieldRecord, box: FieldRecord | undefined): boolean {
  return roleOf(text) === "text" && isBox(box) && (text.name === questionOf(box!) || roleOf(box!) === "radio");
}

/** The fields of a form, in their order. Buttons that follow one another share a row. */
export function formMarkup(fields: readonly FieldRecord[], details: FormDetails): Markup[] {
  const rest = [...fields];
  const takeWhile = (test: (field: FieldRecord) => boolean): FieldRecord[] => {
    const end = rest.findIndex((field) => !test(field));
    return rest.splice(0, end < 0 ? rest.length : end);
  };
  const blocks: Markup[] = [];
  while (rest.length > 0) {
    const [field] = rest;
    const textCount = isHelp(rest[1]) ? 2 : 1;
    if (roleOf(field) === "input") {
      blocks.push(inputMarkup(field, rest.splice(0, textCount)[1], details));
    } else if (isBox(field) || leads(field, rest[textCount])) {
      const texts = rest.splice(0, isBox(field) ? 0 : textCount);
      const question = questionOf(rest[0]);
      blocks.push(boxesMarkup(texts, takeWhile((one) => isBox(one) && questionOf(one) === question), details));
    } else if (roleOf(field) === "button") {
      const buttons = takeWhile((one) => roleOf(one) === "button").map((one) => plainMarkup(one, details));
      // A button that has been given another look lies with others of that look.
      const rows = Map.groupBy(buttons, ({ attributes }) => attributes["data-row"] ?? "row");
      for (const [row, members] of rows) blocks.push(tag("div", { class: row }, ...members));
    } else blocks.push(plainMarkup(rest.shift()!, details));
  }
  return blocks;
}
