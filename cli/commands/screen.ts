import { parse } from "node:path";
import type { Command } from "commander";
import { z } from "zod";
import { BioscopeError } from "../../engine/errors.ts";
import { parseJsonc } from "../../platform/files/jsonc.ts";
import { readText } from "../../platform/files/text.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import { plansFromBms } from "../../screens/generate/bms.ts";
import { planFromScreen } from "../../screens/generate/capture.ts";
import type { RecordPlan } from "../../screens/generate/plan.ts";
import { moduleSource } from "../../screens/generate/source.ts";
import { ScreenError, ScreenRecord } from "../../screens/mod.ts";
import { note, print } from "../print.ts";

interface Flags {
  output?: string;
  name?: string;
  import: string;
  force?: boolean;
}

const captureSchema = z.looseObject({ name: z.string().optional() });
const capturesSchema = z.union([captureSchema, z.array(captureSchema).min(1)]);

function plansFromJson(text: string, path: string, name: string): RecordPlan[] {
  const { value } = parseJsonc(text, path, capturesSchema, "invalid-screen");
  return [value].flat().map((capture) => planFromScreen(ScreenRecord.fromJSON(capture), capture.name ?? name));
}

async function plansFrom(path: string): Promise<RecordPlan[]> {
  const piped = path === "-";
  const { text, encoding, guessed } = await readText(piped ? "/dev/stdin" : path);
  const [shown, name] = piped ? ["standard input", "Screen"] : [path, parse(path).name];
  if (guessed) note(`${shown} is not Unicode, and was read as ${encoding}.`);
  try {
    if (/^\s*[[{]/.test(text) || /\.jsonc?$/i.test(path)) return plansFromJson(text, shown, name);
    return plansFromBms(text);
  } catch (error) {
    if (!(error instanceof ScreenError)) throw error;
    throw new ScreenError(error.code, `${shown}${error.message.startsWith("line ") ? "," : ":"} ${error.message}`);
  }
}

async function generate(paths: string[], flags: Flags): Promise<void> {
  let plans: RecordPlan[] = [];
  for (const path of paths) plans = plans.concat(await plansFrom(path));
  if (flags.name !== undefined) {
    if (plans.length > 1) {
      throw new BioscopeError("usage", "invalid-option", `--name names one record, but there are ${plans.length}.`);
    }
    plans = [{ ...plans[0], name: flags.name }];
  }
  const source = moduleSource(plans, flags.import);
  if (flags.output === undefined || flags.output === "-") print(source.trimEnd());
  else writeWhole(flags.output, source, { force: flags.force });
}

/** Defines `screen`. */
export function define(command: Command): void {
  const example = `
Example:
  bioscope host localhost:3270 --dump json > logon.json
  bioscope screen generate logon.json orders.bms -o screens.ts`;
  command.addHelpText("after", example)
    .command("generate")
    .description("write typed records in TypeScript")
    .argument("<input...>", "screens from `host --dump json`, CICS BMS maps, or - for standard input")
    .option("-o, --output <file>", "where to write; by default, standard output")
    .option("--name <class>", "the class's name; by default that of the file or the map")
    .option("--import <specifier>", "where the file imports ScreenRecord from", "bioscope/screens")
    .option("--force", "replace the output if it exists")
    .addHelpText("after", example)
    .action(generate);
}
