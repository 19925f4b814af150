/// <reference lib="dom" />
import { type Content, type Markup, tag } from "../../../protocol/markup.ts";
import { type Icon, ICONS } from "../../core/view/icons.ts";

const SVG = "http://www.w3.org/2000/svg";
/** What each element was last made to look like. */
const rendered = /* @__PURE__ */ new WeakMap<Node, Markup>();

function setAttributes(element: Element, { attributes }: Markup): void {
  const before = rendered.get(element)?.attributes ?? {};
  for (const name of Object.keys({ ...before, ...attributes })) {
    const value = attributes[name];
    // A slider's value is set each time, because the viewer moves it too.
    if (name === "value" && attributes.type === "range") (element as HTMLInputElement).value = String(value);
    else if (value === before[name]) continue;
    // A Content Security Policy forbids the attribute, and allows this.
    else if (name === "style") (element as HTMLElement).style.cssText = String(value || "");
    else if (value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
}

function nodeFor(content: Content, old: ChildNode | undefined, parent: Element): Node {
  if (typeof content !== "object") {
    if (!(old instanceof Text)) return new Text(content || "");
    if (old.data !== (content || "")) old.data = content || "";
    return old;
  }
  const before = old && rendered.get(old);
  const element = before?.tag === content.tag && before.attributes["data-key"] === content.attributes["data-key"]
    ? old as Element
    : document.createElementNS(content.tag === "svg" ? SVG : parent.namespaceURI, content.tag);
  setAttributes(element, content);
  rendered.set(element, content);
  render(element, content.children);
  return element;
}

/** Makes an element's children look like some markup. Those that keep their place keep their focus and what was typed. */
export function render(parent: Element, children: readonly Content[]): void {
  const olds = [...parent.childNodes];
  children.forEach((content, index) => {
    const node = nodeFor(content, olds[index], parent);
    if (!olds[index]) parent.append(node);
    else if (node !== olds[index]) olds[index].replaceWith(node);
  });
  for (const extra of olds.slice(children.length)) extra.remove();
}

/** A new element. */
export function create<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  attributes: Markup["attributes"] = {},
): HTMLElementTagNameMap[Name] {
  const element = document.createElement(name);
  setAttributes(element, tag(name, attributes));
  return element;
}

/** An icon, which screen readers pass over. */
export function icon(name: Icon): Markup {
  const shapes = [...ICONS[name].matchAll(/<(\w+)([^>]*)>/g)].map(([, shape, attributes]) =>
    tag(
      shape,
      Object.fromEntries([...attributes.matchAll(/([\w-]+)="([^"]*)"/g)].map(([, key, value]) => [key, value])),
    )
  );
  return tag("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, ...shapes);
}

/** A share as a CSS percentage. */
export function percent(share: number): string {
  return `${(100 * share).toFixed(3)}%`;
}
