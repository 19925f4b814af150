import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { MAX_CODES } from "../../engine/reel/limits.ts";
import { type Access, ACCESSES } from "../../engine/reel/manifest.ts";
import { formatSize } from "../../platform/files/size.ts";
import { CompanionFinder, noticeCompanions } from "../../publish/companions.ts";
import { titlesInFolder } from "../../publish/folder.ts";
import { checkOutputs, pack, type PackResult } from "../../publish/pack.ts";
import type { ReelPlan, UpdatePlan } from "../../publish/plan.ts";
import { counted, describeTitle } from "../describe-title.ts";
import { bytesFlag, choiceFlag, integerFlag, listFlag, timeFlag } from "../flags.ts";
import { IDENTITY_HELP, identityPath, requiredIdentity } from "../identity.ts";
import { print } from "../print.ts";
import { Progress } from "../progress.ts";
import { onInterrupt } from "../signals.ts";

interface PackFlags {
  output: string;
  identity?: string;
  name?: string;
  access?: Access;
  preview?: number;
  period?: number;
  codes?: number;
  codesOut?: string;
  server?: string;
  fit?: number;
  for?: "web";
  update?: string;
  codeFile?: string[];
  dropLostCodes?: boolean;
  autoPoster: boolean;
  force?: boolean;
}

const STAGES = { verifying: "Verifying", reading: "Reading", encoding: "Encoding", packing: "Packing" };
const PROJECT_NAME = /\.json[c5]?$/i;

function isFolder(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch {
    return false;
  }
}

/** Whether a file is a project: by its name, or because it starts as JSON does in any encoding. */
function isProject(path: string): boolean {
  try {
    if (!Deno.statSync(path).isFile) return false;
    if (PROJECT_NAME.test(path)) return true;
    using file = Deno.openSync(path);
    const head = new Uint8Array(256);
    file.readSync(head);
    const text = String.fromCharCode(...head.filter((byte) => byte > 0 && byte < 0x80));
    return /^\s*(\{\s*["/]|\/[/*][\s\w*])/.test(text);
  } catch {
    return false;
  }
}

async function planOf(inputs: string[], flags: PackFlags, notice: (text: string) => void): Promise<ReelPlan> {
  const { name, access, preview: previewSeconds, period: periodSeconds, server } = flags;
  const given = Object.entries({ name, access, previewSeconds, periodSeconds, server });
  const overrides = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  const project = inputs.find(isProject);
  if (project === undefined) {
    const finder = new CompanionFinder();
    const titles = inputs.flatMap((file) =>
      isFolder(file) ? titlesInFolder(file, notice) : { file, ...finder.beside(file) }
    );
    for (const title of titles) noticeCompanions(title, notice);
    return { ...overrides, titles };
  }
  if (inputs.length > 1) {
    throw new BioscopeError("usage", "invalid-plan", `${project} is a project file, which must be the only input.`);
  }
  const { readProject } = await import("../../publish/project/read.ts");
  return await readProject(project, { overrides, onNotice: notice });
}

/** `--codes` takes the place of a project's batches, and `--codes-out` takes those that name no file. */
function withCodes(plan: ReelPlan, { codes: count, codesOut: file }: PackFlags): ReelPlan {
  if (count === undefined && file === undefined) return plan;
  const batches = count === undefined ? plan.codes ?? [{ count: 1 }] : [{ count }];
  return { ...plan, codes: batches.map((batch) => ({ ...batch, file: batch.file ?? file })) };
}

function updateOf(
  { update: reel, codeFile: codeFiles, dropLostCodes }: PackFlags,
  inputs: string[],
): UpdatePlan | undefined {
  // A project says all about its titles. Files and folders cannot, so there the old reel's word stands.
  if (reel !== undefined) return { reel, codeFiles, dropLostCodes, keepTitles: !inputs.some(isProject) };
  if (!codeFiles && !dropLostCodes) return undefined;
  const message = "--code-file and --drop-lost-codes go with --update OLD.reel. To write new codes, use --codes-out.";
  throw new BioscopeError("usage", "invalid-plan", message);
}

function describe(
  { id, edition, server, bytes, titles, codes }: PackResult,
  { output, update }: PackFlags,
  publisher: string,
): string[] {
  const history = (was: number | undefined, number: number): string =>
    update === undefined || was === number ? "" : was === undefined ? "added" : `was title ${was}`;
  const afterUpdate = [
    `Edition ${edition}: the codes of ${update} open it, and viewers keep their place.`,
    ...server ? [`Register it before you hand it out: bioscope admin add ${output}`] : [],
  ];
  return [
    `Packed ${output}: ${counted(titles.length, "title")}, ${formatSize(bytes)}.`,
    `Reel:      ${id}`,
    `Publisher: ${publisher}`,
    ...titles.map((title, index) =>
      describeTitle(title, index + 1, title.source === "unchanged" ? "" : title.source, history(title.was, index + 1))
    ),
    ...update === undefined ? [] : afterUpdate,
    ...codes.flatMap(({ codes, titles, file }) => {
      const what = `${counted(codes.length, "code")} for title${titles.length > 1 ? "s" : ""} ${titles.join(", ")}`;
      return file === undefined ? [`${what}, shown only this once:`, codes.join("\n")] : `Wrote ${what} to ${file}.`;
    }),
  ];
}

/** Defines `pack`. */
export function define(command: Command): void {
  command
    .argument("<input...>", "media files, folders, or one project file")
    .requiredOption("-o, --output <reel>", "the reel to make")
    .option("--identity <file>", IDENTITY_HELP)
    .option("--name <text>", "what the reel is called (default: its file's name)")
    .option("--access <who>", `${ACCESSES.join(", ")} (default: player)`, choiceFlag(...ACCESSES))
    .option("--preview <time>", "how much is free, for code and online (default: 30s)", timeFlag)
    .option("--period <time>", "how long each key lasts (default: 30s)", timeFlag)
    .option("--codes <n>", "how many unlock codes to make, for access code (default: 1)", integerFlag(1, MAX_CODES))
    .option("--codes-out <file>", "write the codes here, one a line, and do not print them")
    .option("--server <url>", "the https address of the licence and audience server")
    .option("--for <target>", "web: convert the titles that browsers may not play", choiceFlag("web"))
    .option(
      "--fit <size>",
      "encode again if the reel, or with --for web its ISO, would be larger, such as 45MB",
      bytesFlag,
    )
    .option("--no-auto-poster", "do not give titles that have no poster a frame of their free part")
    .option("--update <reel>", "make a new edition of this reel, which its codes open")
    .option("--code-file <file>", "old codes, for updating a reel of the first release; repeatable", listFlag)
    .option("--drop-lost-codes", "update such a reel without the batches of which no code is given")
    .option("--force", "replace an existing reel or file of codes")
    .addHelpText(
      "after",
      `
Examples:
  bioscope pack lesson.mp4 -o lesson.reel --identity publisher.key --access code --codes 100 --codes-out codes.txt
  bioscope pack course.jsonc -o course.reel --identity publisher.key
  bioscope pack course.jsonc -o course-2.reel --identity publisher.key --update course.reel
  bioscope pack videos -o card.reel --identity publisher.key --for web --fit 45MB`,
    )
    .action(async (inputs: string[], flags: PackFlags) => {
      const { output, force, fit: fitBytes } = flags;
      const identity = await requiredIdentity(flags.identity);
      using _interrupts = onInterrupt();
      using progress = new Progress();
      const onNotice = (text: string): void => progress.note(text);
      const plan = withCodes(await planOf(inputs, flags, onNotice), flags);
      checkOutputs(plan, output, [...inputs, identityPath(flags.identity) ?? []].flat());
      checkOutputs({ titles: [] }, output, flags.codeFile ?? []);
      const result = await pack(plan, {
        output,
        identity,
        force,
        fitBytes,
        for: flags.for,
        update: updateOf(flags, inputs),
        makePosters: flags.autoPoster,
        onNotice,
        onProgress: ({ stage, share }) => progress.update(STAGES[stage], share),
      });
      progress[Symbol.dispose]();
      print(describe(result, flags, identity.fingerprint).join("\n"));
    });
}
