import { clockTime } from "../engine/util/clock-time.ts";
import type { TitleFacts } from "../engine/reel/manifest.ts";
import { printableLine } from "../platform/files/printable.ts";
import { formatSize } from "../platform/files/size.ts";

/** A count and its noun. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** One line about a reel's title. */
export function describeTitle(title: TitleFacts, number: number, ...more: string[]): string {
  const { previewSeconds, subtitles } = title;
  const facts = [
    clockTime(title.durationSeconds),
    formatSize(title.bytes),
    `access ${title.access}`,
    previewSeconds > 0 && `preview ${previewSeconds < 60 ? `${previewSeconds} s` : clockTime(previewSeconds)}`,
    title.hidden && "hidden",
    title.poster && "poster",
    subtitles.length > 0 && counted(subtitles.length, "subtitle file"),
    ...more,
  ];
  return printableLine(`${`Title ${number}:`.padEnd(10)} ${title.name} (${facts.filter(Boolean).join(", ")})`);
}
