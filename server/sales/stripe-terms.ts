import { BioscopeError } from "../../engine/errors.ts";
import { parseTime } from "../../platform/files/time.ts";
import type { CodeTerms } from "../licence/terms.ts";

const listIn = (text: string): string[] => text.split(/[\s,;]+/).filter(Boolean);

/**
 * The terms in a Checkout Session's metadata, whose values are all text and were typed by hand. Undefined without a
 * `reel`: that is the sale of something else. What is given back has yet to be checked.
 */
export function termsIn(metadata: Readonly<Record<string, string>>): CodeTerms | undefined {
  const fields = new Map(Object.entries(metadata).map(([name, text]) => [name.trim().toLowerCase(), text.trim()]));
  const read = <T>(name: string, parse: (text: string) => T): T | undefined =>
    fields.get(name) ? parse(fields.get(name)!) : undefined;
  const refuse = (name: string, expected: string): never => {
    throw new BioscopeError("usage", "invalid-request", `The metadata "${name}" must be ${expected}.`);
  };
  const number = (name: string): number | undefined =>
    read(name, (text) => /^\d+(\.\d+)?$/.test(text) ? Number(text) : refuse(name, "a number, in digits"));
  const titles = read("titles", listIn) ?? read("title", listIn);
  const covers = read("reel", listIn)?.map((reel) => ({ reel: reel.toLowerCase(), titles }));
  return covers && {
    covers,
    plays: number("plays"),
    minutes: number("minutes"),
    seats: number("seats"),
    validSeconds: read("valid", parseTime) ?? number("validseconds"),
    until: read("until", (text) => /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T23:59:59.999Z` : text),
    bind: read(
      "bind",
      (text) => /^(true|yes|1)$/i.test(text) || (!/^(false|no|0)$/i.test(text) && refuse("bind", "true or false")),
    ),
    label: fields.get("label") || "Stripe",
  };
}
