import type { BioscopeError } from "../../errors.ts";
import { MAX_ADDRESS_CHARACTERS, MAX_MANIFEST_BYTES } from "../limits.ts";
import { manifestError, tooMany } from "./manifest-error.ts";

/** A line of a playlist that says something, with its variables filled in. */
export class Tag {
  #attributes: Map<string, string> | undefined;

  /** `name` is without `#EXT-X-` or `#EXT`, and empty for an address. */
  constructor(readonly url: URL, readonly line: number, readonly name: string, readonly value: string) {}

  /** An attribute's value, without its quotes. */
  get(name: string): string | undefined {
    this.#attributes ??= new Map(
      this.value.matchAll(/(?:^|,)\s*([\w-]+)\s*=\s*(?:"([^"]*)"|([^,]*))/g)
        .map(([, key, quoted, plain]) => [key.toUpperCase(), quoted ?? plain.trim()]),
    );
    return this.#attributes.get(name);
  }

  /** An attribute that must be there. */
  need(name: string): string {
    const value = this.get(name);
    if (!value) throw this.error(`EXT-X-${this.name} has no ${name}`);
    return value;
  }

  /** An attribute's number, if it is a positive one. */
  positive(name: string): number | undefined {
    const value = parseFloat(this.get(name) ?? "");
    return value > 0 && value < Infinity ? value : undefined;
  }

  /** The number that the value starts with. */
  number(what: string): number {
    const value = parseFloat(this.value);
    if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
    throw this.error(`${what} is not a number from 0 up`);
  }

  error(what: string, code?: string): BioscopeError {
    return manifestError(this.url, this.line, what, code);
  }
}

/** A playlist's tags and addresses, and the variables that it defines. `imported` are those of the one that names it. */
export function readTags(
  text: string,
  url: URL,
  imported: ReadonlyMap<string, string> = new Map(),
): { tags: Tag[]; variables: Map<string, string> } {
  if (!/^\s*#EXTM3U/i.test(text)) throw manifestError(url, 1, "it is not an HLS playlist, which starts with #EXTM3U");
  const variables = new Map<string, string>();
  const tags: Tag[] = [];
  let addedCharacters = 0;
  const filledIn = (value: string, line: number): string => {
    let length = value.length;
    return value.replace(/\{\$([\w-]+)\}/g, (_, name) => {
      const known = variables.get(name);
      if (known === undefined) throw manifestError(url, line, `the variable ${name} is not defined`);
      if ((length += known.length) > MAX_ADDRESS_CHARACTERS) {
        throw tooMany(url, line, MAX_ADDRESS_CHARACTERS, "characters once its variables are filled in");
      }
      if ((addedCharacters += known.length) > MAX_MANIFEST_BYTES) {
        throw tooMany(url, line, MAX_MANIFEST_BYTES, "characters from variables");
      }
      return known;
    });
  };
  text.split(/\r\n?|\n/).forEach((raw, index) => {
    const line = raw.trim();
    const head = /^#EXT(?:-X-)?([\w-]+)\s*:?\s*/i.exec(line);
    if (!line || (line.startsWith("#") && !head)) return;
    const [name, value] = [head?.[1].toUpperCase() ?? "", line.slice(head?.[0].length ?? 0)];
    const tag = new Tag(url, index + 1, name, name === "INF" ? value : filledIn(value, index + 1));
    if (name !== "DEFINE") return void tags.push(tag);
    const [own, parameter] = [tag.get("NAME"), tag.get("QUERYPARAM")];
    const variable = own ?? parameter ?? tag.need("IMPORT");
    const found = own ? tag.get("VALUE") : parameter ? url.searchParams.get(parameter) : imported.get(variable);
    if (typeof found !== "string") throw tag.error(`the variable ${variable} has no value`);
    variables.set(variable, found);
  });
  return { tags, variables };
}
