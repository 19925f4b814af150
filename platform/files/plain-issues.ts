// What a schema's refusals say. A message that the schema gives itself comes first; these replace zod's own.
import type { z } from "zod";

const LONGEST_QUOTE = 40;
const KINDS: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list in [ ]",
  tuple: "a list in [ ]",
  object: "an object in { }",
  record: "an object in { }",
};
const FORMATS: Record<string, string> = {
  datetime: "a date and time with its zone, such as 2030-01-31T18:00:00Z",
  date: "a date, such as 2030-01-31",
  email: "an e-mail address",
  url: "a web address",
};

function either(words: readonly string[]): string {
  const all = [...new Set(words)];
  return all.length < 2 ? all.join("") : `${all.slice(0, -1).join(", ")} or ${all.at(-1)}`;
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return value.length > LONGEST_QUOTE ? "a long text" : JSON.stringify(value);
}

/** What a refusal wanted, if the value was of another kind altogether. */
function wanted(issue: z.core.$ZodIssue | z.core.$ZodRawIssue): string[] {
  if (issue.code === "invalid_type") return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === "invalid_value") return issue.values.map(shown);
  if (issue.code !== "invalid_union") return [];
  const options = (issue as { options?: unknown[] }).options?.map(shown) ?? [];
  return [...options, ...issue.errors.flat().filter(({ path }) => path.length === 0).flatMap(wanted)];
}

function bound(origin: string, relation: string, limit: number | bigint): string {
  const unit = origin === "string" ? "character" : origin === "array" ? "item" : undefined;
  return unit ? `must have ${relation} ${limit} ${unit}${limit === 1 ? "" : "s"}` : `must be ${relation} ${limit}`;
}

/** Pass it as `error` when parsing. Each message goes after a field's name, and has no full stop. */
export function plainIssue(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case "too_small":
      if (issue.minimum === 1 && ["string", "array"].includes(issue.origin)) return "must not be empty";
      return bound(issue.origin, issue.inclusive === false ? "more than" : "at least", issue.minimum);
    case "too_big":
      return bound(issue.origin, issue.inclusive === false ? "less than" : "at most", issue.maximum);
    case "not_multiple_of":
      return `must be a multiple of ${issue.divisor}`;
    case "invalid_format":
      return FORMATS[issue.format] ? `must be ${FORMATS[issue.format]}` : "is not written in the right form";
    case "unrecognized_keys":
      return `has the unknown key ${shown(issue.keys[0])}`;
    case "invalid_key":
      return `is not allowed as a key: it ${issue.issues[0].message}`;
    default: {
      if (issue.input === undefined) return "is missing";
      if (
        wanted(issue).includes(KINDS.number) && typeof issue.input === "string" &&
        /^\d+[.,' ]\d[\d.,' ]*$/.test(issue.input)
      ) {
        return `${
          shown(issue.input)
        } could be read in two ways. Write the number with no quotes and no separator of thousands`;
      }
      const kinds = either(wanted(issue));
      // Where one field decides an object's kind, the path names that field, but the input is the whole object.
      const key = (issue as { discriminator?: string }).discriminator;
      const value = key ? (issue.input as Record<string, unknown>)[key] : issue.input;
      if (!kinds) return "is none of the forms that are allowed here";
      return value === undefined ? `is missing. It must be ${kinds}` : `must be ${kinds}, not ${shown(value)}`;
    }
  }
}
