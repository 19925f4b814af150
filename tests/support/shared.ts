// Tests on the public files beside the checkout. Without them they are skipped by name, which CI allows.
import { join } from "node:path";
import { CORPUS } from "./run.ts";
import { testWith } from "./system.ts";

/** Defines a skipped test. `.ci/run` knows it by the end of its name. */
export function skipShared(name, lacking) {
  Deno.test({ name: `${name} (needs ${lacking}; optional)`, ignore: true, fn() {} });
}

/** `testWith` for a test that needs the corpus. */
export function testWithCorpus(packages, name, fn) {
  if (CORPUS) testWith(packages, name, fn);
  else skipShared(name, "../shared/corpus");
}

/** The entries of one of the corpus's lists. Without the corpus there are none, and a test called `name` is skipped. */
export function corpusEntries(list, name) {
  if (CORPUS) return JSON.parse(Deno.readTextFileSync(join(CORPUS, list)));
  skipShared(name, "../shared/corpus");
  return [];
}
