// The keys and fixed words that a schema knows, taken from its JSON Schema.
import type { Node } from "jsonc-parser";
import { z } from "zod";

type Shape = z.core.JSONSchema.JSONSchema;

const plain = (word: string): string => word.trim().toLowerCase();
const keysOf = (shapes: Shape[]): string[] => shapes.flatMap((shape) => Object.keys(shape.properties ?? {}));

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

  /** Gives a parsed file's keys and fixed words the schema's letter case. What the user may choose freely stays. */
  mend(node: Node, shapes: Shape[] = this.#expand(this.#root)): void {
    const respell = (word: Node, known: unknown[]): void => {
      if (known.includes(word.value)) return;
      const value = known.find((one) => typeof one === "string" && plain(one) === plain(word.value));
      if (value !== undefined) Object.assign(word, { value });
    };
    if (shapes.length === 0) return;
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
