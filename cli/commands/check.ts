import type { Command } from "commander";
import { checkStream } from "../../conformance/stream-check/check-stream.ts";
import { checkJunit, checkText } from "../../conformance/stream-check/report.ts";
import { addHeaderFlag, type HeaderFlag, headersOf } from "../header-flag.ts";
import { inputOf } from "../input.ts";
import { checkOwnFiles } from "../log-file.ts";
import { addCencFlags, type CencFlags, cencKeys } from "../play/cenc-keys.ts";
import { addAllowNetworkFlag } from "../play/stream-flags.ts";
import { note } from "../print.ts";
import { openReport, type ReportFlags, wantedReports } from "../reports.ts";

interface CheckFlags extends HeaderFlag, CencFlags, ReportFlags<"json" | "junit"> {
  allowNetwork?: boolean;
}

async function check(manifest: string, flags: CheckFlags): Promise<void> {
  const { wanted, say } = wantedReports(["json", "junit"], flags);
  checkOwnFiles([manifest, ...flags.keyFile ? [flags.keyFile] : []], wanted.map(({ path }) => path));
  const result = await checkStream(inputOf(manifest), {
    allowNetwork: flags.allowNetwork,
    headers: headersOf(flags),
    keys: await cencKeys(flags),
    onRendition: (name) => Deno.stderr.isTerminal() && note(`Checking ${name}`),
  });
  say(checkText(result));
  for (const { format, path } of wanted) {
    using report = openReport(path);
    report.line(format === "json" ? JSON.stringify(result, null, 2) : checkJunit(result));
  }
  if (!result.passed) Deno.exitCode = 1;
}

/** Defines `check`. */
export function define(command: Command): void {
  addAllowNetworkFlag(addHeaderFlag(addCencFlags(command)))
    .argument("<manifest>", "the path or URL of an HLS playlist or a DASH manifest")
    .option("--json [file]", "write a JSON report; to standard output without a file")
    .option("--junit <file>", "write a JUnit report; - is standard output")
    .addHelpText(
      "after",
      "\nIt exits with 1 on a fault.\n\nExample:\n  bioscope check stream/main.m3u8 --junit check.xml",
    )
    .action(check);
}
