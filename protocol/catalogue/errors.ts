import { BioscopeError, type ErrorKind, messageOf } from "../../engine/errors.ts";
import { ENGLISH_WORDS, type Words } from "./words.ts";

const BY_KIND = {
  failed: "failed",
  usage: "failed",
  input: "unreadable",
  damaged: "damaged",
  locked: "refused",
  unavailable: "unavailable",
} as const satisfies Record<ErrorKind, keyof Words>;

/** Whether the English messages of errors and warnings, which are more exact than the catalogue's, can be shown. */
export function readsEnglish({ failed }: Words): boolean {
  return failed === ENGLISH_WORDS.failed;
}

/** What to show a viewer for anything thrown: the catalogue's text for its code, or else for its kind. */
export function errorText(words: Words, error: unknown): string {
  const { kind, code } = error instanceof BioscopeError ? error : { kind: "failed" as const, code: "" };
  // Only the keys of codes have a hyphen.
  const key = code.includes("-") && Object.hasOwn(words, code) ? code as "code-wrong" : undefined;
  if (key && words[key] !== ENGLISH_WORDS[key]) return words[key];
  if (readsEnglish(words)) return messageOf(error);
  return key ? words[key] : words[BY_KIND[kind]];
}
