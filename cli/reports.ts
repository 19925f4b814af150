import { dirname } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { writeError } from "../platform/files/whole-output.ts";
import { LogFile } from "./log-file.ts";
import { note, print } from "./print.ts";

/** The flags that name a file for each format of report. One that is given alone means standard output. */
export type ReportFlags<Format extends string> = Partial<Record<Format, string | true>>;

/** The reports that are asked for, and how to say the rest: on standard error, if a report takes standard output. */
export function wantedReports<Format extends string>(
  formats: readonly Format[],
  flags: ReportFlags<Format>,
): { wanted: { format: Format; path: string }[]; say(text: string): void } {
  const wanted = formats.flatMap((format) => {
    const given: string | true | undefined = flags[format];
    return given === undefined ? [] : [{ format, path: given === true ? "-" : given }];
  });
  const toOutput = wanted.filter(({ path }) => path === "-").length;
  if (toOutput > 1) throw new BioscopeError("usage", "flags-clash", "Only one report can go to standard output.");
  return { wanted, say: toOutput > 0 ? note : print };
}

/** Opens a report's file, and makes its folder. */
export function openReport(path: string): LogFile {
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw writeError(path, error);
  }
  return new LogFile(path);
}
