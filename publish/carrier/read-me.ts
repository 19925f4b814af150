import { allWords, languageName } from "../../protocol/catalogue/languages.ts";
import type { Words } from "../../protocol/catalogue/words.ts";
import { type Item, made } from "./item.ts";
import type { Target } from "./targets.ts";

function instructions(words: Words, targets: readonly Target[], hasPage: boolean): string[] {
  const steps = { linux: words.startLinux, darwin: words.startMac, windows: words.startWindows };
  const systems = [...Map.groupBy(targets, ({ os }) => os)].map(([os, alike]) =>
    [steps[os], ...alike.map(({ label: system }) => words.madeFor({ system }))].join("\n")
  );
  // Those that every keymap has.
  const keys = [[words.keySpace, words.doesPause], [words.keyUpDown, words.volume], ["F", words.fullscreen], [
    "?",
    words.allKeys,
  ]];
  return [
    ...hasPage ? [words.startWeb] : [],
    ...systems,
    words.unpackFirst,
    [words.whatIsStored, words.whatChoicesAreStored, words.whatSeatIsStored].join("\n"),
    keys.map(([key, label]) => `  ${words.withKey({ label, key })}`).join("\n"),
    `${words.pulledOut}\n${words.freeSoftware}`,
  ];
}

/** A carrier's README.txt, for its native targets and its page: in English, and then in each other language. */
export async function readMe(name: string, targets: readonly Target[], hasPage: boolean): Promise<Item> {
  const languages = await allWords();
  const blocks = [
    name.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " "),
    languages.map(({ language }) => languageName(language)).join(" · "),
    ...languages.flatMap((words) => [
      `======== ${languageName(words.language)} ========`,
      ...instructions(words, targets, hasPage),
    ]),
  ];
  // Plain editors show the marks that isolate a value as boxes.
  const text = `${blocks.join("\n\n")}\n`.replace(/[\u2068\u2069]/g, "");
  const isForWindows = hasPage || targets.some(({ os }) => os === "windows");
  return made("README.txt", "texts", isForWindows ? `\ufeff${text.replaceAll("\n", "\r\n")}` : text);
}
