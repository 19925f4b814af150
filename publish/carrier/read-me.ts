import { ENGLISH_WORDS } from "../../protocol/catalogue/words.ts";
import { type Item, made } from "./item.ts";
import type { Target } from "./targets.ts";

const KEYS = `  Space         pause, and go on
  Up, Down      volume
  F             full screen or window
  ?             all the keys`;

/** A carrier's README.txt, for its native targets and its page. */
export function readMe(name: string, targets: readonly Target[], hasPage: boolean): Item {
  const words = ENGLISH_WORDS;
  const steps = { linux: words.startLinux, darwin: words.startMac, windows: words.startWindows };
  const systems = [...Map.groupBy(targets, ({ os }) => os)].map(([os, alike]) =>
    [steps[os], ...alike.map(({ label: system }) => words.madeFor({ system }))].join("\n")
  );
  const text = [
    name.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " "),
    ...hasPage ? [words.startWeb] : [],
    ...systems,
    `${words.unpackFirst}\n${words.whatIsStored}`,
    KEYS,
    `${words.pulledOut}\n${words.freeSoftware}\n`,
  ].join("\n\n");
  const isForWindows = hasPage || targets.some(({ os }) => os === "windows");
  return made("README.txt", "texts", isForWindows ? `\ufeff${text.replaceAll("\n", "\r\n")}` : text);
}
