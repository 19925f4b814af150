import sax from "sax";
import { MAX_XML_DEPTH } from "../limits.ts";
import { manifestError, tooMany } from "./manifest-error.ts";

/** What real manifests get wrong without harm, such as a bare `&` in an address. The parser keeps such text as it is. */
const HARMLESS = /entity|Text data outside|Unquoted attribute|No whitespace between|doctype/i;

/** An element. Names are without their namespace's prefix. */
export interface XmlElement {
  readonly name: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  text: string;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** The root of an XML document. Only XML's five own entities are known: one that the document declares stays text. */
export function parseXml(text: string, url: URL): XmlElement {
  const parser = sax.parser(true, { position: true, strictEntities: true });
  const open: XmlElement[] = [{ name: "", line: 0, attributes: {}, children: [], text: "" }];
  let line = 1;
  parser.onerror = ({ message }: Error): void => {
    if (HARMLESS.test(message)) return void parser.resume();
    const cause = message.split(/[:\n]/)[0].replace(/\.$/, "").toLowerCase();
    throw manifestError(url, parser.line + 1, `it is not well-formed XML (${cause})`);
  };
  parser.onopentagstart = (): void => void (line = parser.line + 1);
  parser.onopentag = (tag: { name: string; attributes: Record<string, string> }): void => {
    if (open.length > MAX_XML_DEPTH) throw tooMany(url, line, MAX_XML_DEPTH, "levels of nested elements");
    const attributes: Record<string, string> = Object.create(null);
    for (const [name, value] of Object.entries(tag.attributes)) attributes[localName(name)] = value;
    const element = { name: localName(tag.name), line, attributes, children: [], text: "" };
    open.at(-1)!.children.push(element);
    open.push(element);
  };
  parser.onclosetag = (): void => void open.pop();
  parser.ontext = parser.oncdata = (part: string): void => void (open.at(-1)!.text += part);
  parser.write(text).close();
  const [root] = open[0].children;
  if (!root) throw manifestError(url, 1, "it holds no XML element");
  return root;
}

/** The children of an element that have a name. */
export function childrenOf(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

/** The first of them. */
export function childOf(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}
