// HTML as plain data. The server writes it out as text and the web player builds elements from it, so text stays text.

/** `true` is an attribute with no value; `false` and `undefined` leave it out. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** An element, a text, or a place that is empty for now. */
export type Content = Markup | string | false | undefined;

/** An element. */
export interface Markup {
  readonly tag: string;
  readonly attributes: Attributes;
  readonly children: readonly Content[];
}

/** Makes an element. */
export function tag(name: string, attributes: Attributes = {}, ...children: Content[]): Markup {
  return { tag: name, attributes, children };
}

const VOID_TAGS = /^(img|input|link|meta|source)$/;

const escaped = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&${{ "&": "amp", "<": "lt", ">": "gt", '"': "quot" }[character] ?? "#39"};`);

/** Some markup as the text of a page. */
export function htmlOf(content: Content): string {
  if (typeof content !== "object") return escaped(content || "");
  const attributes = Object.entries(content.attributes).map(([name, value]) =>
    value === undefined || value === false ? "" : value === true ? ` ${name}` : ` ${name}="${escaped(String(value))}"`
  );
  const start = `<${content.tag}${attributes.join("")}>`;
  return VOID_TAGS.test(content.tag) ? start : `${start}${content.children.map(htmlOf).join("")}</${content.tag}>`;
}
