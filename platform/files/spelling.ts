// The keys and fixed words that a schema knows, taken from its JSON Schema.
import type { Node } from "jsonc-parser";
import { z } from "zod";

type Shape = z.core.JSONSchema.JSONSchema;

const plain = (word: string): string => word.trim().toLowerCase();
const keysOf = (shapes: Shape[]): string[] => shapes.flatMap((shape) => Object.keys(shape.properties ?? {}));

/** The JSON types that some shapes take, or undefined if one takes any. */
function typesOf(shapes: Shape[]): string[] | undefined {
  const leaves = shapes.filter(({ anyOf, oneOf, allOf }) => !anyOf && !oneOf && !allOf);
  return leaves.some(({ type }) => !type) ? undefined : leaves.flatMap(({ type }) => type!);
}

/** A number or a flag that stands in quotes, or a number where text belongs, as what the schema takes there. */
function retyped({ type, value }: Node, shapes: Shape[]): Pick<Node, "type" | "value"> | undefined {
  const isWord = (shape: Shape): boolean => shape.type === "string" && (shape.enum ?? shape.const) !== undefined;
  const types = typesOf(shapes.filter((shape) => !isWord(shape)));
  if (!types || types.includes(type) || (type === "number" && types.includes("integer"))) return undefined;
  if (type === "number") return types.includes("string") ? { type: "string", value: String(value) } : undefined;
  if (type !== "string") return undefined;
  const word = plain(value.normalize("NFKC"));
  if (types.includes("boolean") && /^(true|false)$/.test(word)) return { type: "boolean", value: word === "true" };
  // As a count, "1.000" may well mean a thousand, so it is not read as 1.
  const pattern = types.includes("number")
    ? /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/
    : types.includes("integer") && /^[+-]?\d+$/;
  return pattern && pattern.test(word) ? { type: "number", value: Number(word) } : undefined;
}

/** How a schema spells things. */
export class Spelling {
  readonly #root: Shape;

  constructor(schema: z.ZodType) {
    this.#root = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  }

  /** The keys that are allowed at a path. */
  keysAt(path: readonly PropertyKey[]): string[] {
    return keysOf(path.reduce((shapes, key) => this.#inside(shapes, key), this.#expand(this.#root)));
  }

  /**
   * Gives a parsed file's keys and fixed words the schema's letter case, and takes numbers out of quotes. What the user
   * may choose freely stays.
   */
  mend(node: Node, shapes: Shape[] = this.#expand(this.#root)): void {
    const respell = (word: Node, known: unknown[]): void => {
      if (known.includes(word.value)) return;
      const value = known.find((one) => typeof one === "string" && plain(one) === plain(word.value));
      if (value !== undefined) Object.assign(word, { value });
    };
    if (shapes.length === 0) return;
    Object.assign(node, retyped(node, shapes));
    if (node.type === "string") {
      const words = shapes.filter(({ type }) => type === "string").map((shape) => shape.enum ?? shape.const);
      if (!words.includes(undefined)) respell(node, words.flat());
    } else if (node.type === "array") {
      const items = this.#inside(shapes, 0);
      for (const item of node.children!) this.mend(item, items);
    } else if (node.type === "object") {
      const closed = !shapes.some((shape) => shape.additionalProperties);
      for (const { children } of node.children!) {
        if (closed) respell(children![0], keysOf(shapes));
        this.mend(children![1], this.#inside(shapes, children![0].value));
      }
    }
  }

  #expand(shape: unknown): Shape[] {
    if (typeof shape !== "object" || shape === null) return [];
    const { $ref, anyOf = [], oneOf = [], allOf = [] } = shape as Shape;
    if ($ref) return this.#expand($ref === "#" ? this.#root : this.#root.$defs?.[$ref.split("/").at(-1)!]);
    return [shape as Shape, ...[...anyOf, ...oneOf, ...allOf].flatMap((inner) => this.#expand(inner))];
  }

  #inside(shapes: Shape[], key: PropertyKey): Shape[] {
    return shapes.flatMap(({ items, properties, additionalProperties }) =>
      this.#expand(typeof key === "number" ? items : properties?.[String(key)] ?? additionalProperties)
    );
  }
}
