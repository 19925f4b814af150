import { Argument, type Command } from "commander";
import { printable } from "../../platform/files/printable.ts";
import { Draft, writeAll, writeError } from "../../platform/files/whole-output.ts";
import { BYTE_ORDER_MARK, type ExportRequest, EXPORTS, exportText, FORMATS } from "../../server/audience/export.ts";
import { choiceFlag } from "../flags.ts";
import { REEL_HELP, reelOf } from "./reel-argument.ts";
import { storeOf } from "./store.ts";

interface ExportFlags {
  format?: ExportRequest["format"];
  reel?: string;
  output?: string;
  force?: boolean;
}

async function run(what: ExportRequest["what"], flags: ExportFlags, command: Command): Promise<void> {
  const { output, force } = flags;
  const format = flags.format ?? (/\.json$/i.test(output ?? "") ? "json" : "csv");
  using draft = output === undefined || output === "-" ? undefined : new Draft(output, { force, mode: 0o600 });
  await using store = await storeOf(command);
  const reel = flags.reel === undefined ? undefined : await reelOf(store, flags.reel);
  {
    using file = draft?.createFile();
    const isSeen = !file && Deno.stdout.isTerminal();
    let mark = file && format === "csv" ? BYTE_ORDER_MARK : "";
    for await (const text of exportText(store, { what, format, reel })) {
      try {
        writeAll(
          file ?? Deno.stdout,
          new TextEncoder().encode(isSeen ? printable(text.replaceAll("\r", "")) : mark + text),
        );
        mark = "";
      } catch (error) {
        // The reader has seen enough, as with `| head`.
        if (error instanceof Deno.errors.BrokenPipe) return;
        throw writeError(output ?? "Standard output", error);
      }
    }
  }
  draft?.commit();
}

/** Defines `admin export`. */
export function exportCommand(admin: Command): void {
  admin.command("export")
    .description("print every viewing event, or every viewer's answers")
    .addArgument(new Argument("<what>", EXPORTS.join(" or ")).argParser(choiceFlag(...EXPORTS)))
    .option("--format <name>", "csv or json (default: csv, or json for a .json file)", choiceFlag(...FORMATS))
    .option("--reel <reel>", `only those of ${REEL_HELP}`)
    .option("-o, --output <file>", "write a file; a CSV file gets the byte order mark that spreadsheets look for")
    .option("--force", "replace that file")
    .addHelpText("after", "\nExample:\n  bioscope admin export answers -o answers.csv --data server-data")
    .action(run);
}
