import { createScanner, findNodeAtLocation, getNodeValue, type Node, type ParseError, parseTree } from "jsonc-parser";
import { printParseErrorCode } from "jsonc-parser";
import { z } from "zod";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { closest } from "../../engine/util/closest.ts";
import { BACKSLASH_ADVICE } from "./paths.ts";
import { plainIssue } from "./plain-issues.ts";
import { Spelling } from "./spelling.ts";
import { readText } from "./text.ts";
import { parseTime } from "./time.ts";

/** The deepest nesting of lists and objects in a typed file. */
export const MAX_JSON_DEPTH = 64;
const MOST_PROBLEMS_SHOWN = 10;

type Path = readonly PropertyKey[];

/** A checked file, and a way to blame one of its fields for what only a later check can find. */
export interface JsoncFile<T> {
  value: T;
  /** The legacy code page that it was read as, when it was not Unicode. Tell the user. */
  guessedEncoding?: string;
  errorAt(path: Path, problem: string): BioscopeError;
}

/** A time in any spelling of `parseTime`, as seconds. */
export const timeSchema: z.ZodType<number, string | number> = z.union([z.number(), z.string()], {
  error: 'expected a time, such as 90, "1:30" or "30s"',
}).transform((time, context) => {
  try {
    return parseTime(time);
  } catch (error) {
    context.addIssue({ code: "custom", message: messageOf(error) });
    return z.NEVER;
  }
});

function fieldName(path: Path): string {
  return path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`).join("").replace(/^\./, "");
}

/** Finds where the nesting passes the limit, before the recursive parser can overflow the stack. */
function tooDeepOffset(text: string): number | undefined {
  const scanner = createScanner(text, true);
  const open: string[] = [];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const character = text[scanner.getTokenOffset()];
    if (character === "{" || character === "[") open.push(character === "{" ? "}" : "]");
    else if (character === open.at(-1)) open.pop();
    if (open.length > MAX_JSON_DEPTH) return scanner.getTokenOffset();
  }
}

function repeatedKey(node: Node): Node | undefined {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    if (key && seen.has(key.value)) return key;
    if (key) seen.add(key.value);
    const deeper = repeatedKey(child);
    if (deeper) return deeper;
  }
}

/** Parses JSON with comments against a schema. Errors carry `code` and give the file, line and field. */
export function parseJsonc<T>(text: string, name: string, schema: z.ZodType<T>, code: string): JsoncFile<T> {
  const at = (offset: number): string => `${name}, line ${text.slice(0, offset).split("\n").length}`;
  const invalid = (message: string): BioscopeError => new BioscopeError("usage", code, message);

  const tooDeep = tooDeepOffset(text);
  if (tooDeep !== undefined) throw invalid(`${at(tooDeep)}: nested deeper than the limit of ${MAX_JSON_DEPTH}.`);
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || !tree) {
    if (text.trim() === "") throw invalid(`${name} is empty.`);
    const { error, offset, length } = errors[0];
    const what = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&").toLowerCase();
    const token = text.slice(offset, offset + length);
    let advice = "";
    if (/^['‘’“”„]/.test(token)) advice = ' Use straight double quotes (").';
    else if (/escape|unicode/.test(what) || token.includes('\\"')) advice = ` ${BACKSLASH_ADVICE}`;
    throw invalid(`${at(offset)}: not valid JSON (${what}).${advice}`);
  }
  const check = (): z.ZodSafeParseResult<T> => schema.safeParse(getNodeValue(tree), { error: plainIssue });
  let result = check();
  const spelling = result.success ? undefined : new Spelling(schema);
  spelling?.mend(tree);
  if (spelling) result = check();
  const repeated = repeatedKey(tree);
  if (repeated) throw invalid(`${at(repeated.offset)}: "${repeated.value}" is given twice.`);

  const describe = (path: Path, problem: string): string => {
    let node: Node | undefined;
    for (let length = path.length; !node; length--) {
      node = findNodeAtLocation(tree, path.slice(0, length) as (string | number)[]);
    }
    return `${at(node.offset)}${path.length > 0 ? `, ${fieldName(path)}` : ""}: ${problem}`;
  };
  const explain = (issue: z.core.$ZodIssue, parent: Path): string[] => {
    const path = [...parent, ...issue.path];
    if (issue.code === "invalid_union") {
      // Of a union's branches, the one of the right type knows the real problem.
      const isOtherKind = ({ code, path }: z.core.$ZodIssue): boolean =>
        path.length === 0 && (code === "invalid_type" || code === "invalid_value");
      const near = issue.errors.filter((all) => !all.some(isOtherKind));
      if (near.length === 1) return near[0].flatMap((inner) => explain(inner, path));
    }
    if (issue.code === "unrecognized_keys") {
      const known = spelling!.keysAt(path);
      return issue.keys.slice(0, MOST_PROBLEMS_SHOWN).map((key) => {
        const meant = closest(key, known);
        const advice = meant ? `Did you mean "${meant}"?` : `Known keys: ${[...new Set(known)].join(", ")}.`;
        return describe([...path, key], `unknown key. ${advice}`);
      });
    }
    const missing = issue.code === "invalid_type" && !findNodeAtLocation(tree, path as (string | number)[]);
    return [describe(path, missing ? "is missing." : issue.message.replace(/(?<![.?!])$/, "."))];
  };

  if (!result.success) {
    throw invalid(result.error.issues.slice(0, MOST_PROBLEMS_SHOWN).flatMap((issue) => explain(issue, [])).join("\n"));
  }
  return { value: result.data, errorAt: (path, problem) => invalid(describe(path, problem)) };
}

/** Reads and checks a JSONC file in any encoding. */
export async function readJsonc<T>(path: string, schema: z.ZodType<T>, code: string): Promise<JsoncFile<T>> {
  const { text, encoding, guessed } = await readText(path);
  return { ...parseJsonc(text, path, schema, code), guessedEncoding: guessed ? encoding : undefined };
}
