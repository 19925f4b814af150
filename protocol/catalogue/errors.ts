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

/** The catalogue's text for an error's code, if it has one. Only the keys of codes have a hyphen. */
export function codeText(words: Words, code: string): string | undefined {
  return code.includes("-") && Object.hasOwn(words, code) ? words[code as "code-wrong"] : undefined;
}

/** What to show a viewer for anything thrown: the catalogue's text for its code, or else for its kind. */
export function errorText(words: Words, error: unknown): string {
  const { kind, code } = error instanceof BioscopeError ? error : { kind: "failed" as const, code: "" };
  const text = codeText(words, code);
  if (readsEnglish(words) && text === codeText(ENGLISH_WORDS, code)) return messageOf(error);
  return text ?? words[BY_KIND[kind]];
}
