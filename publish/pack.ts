import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { factsOf, seriesOf, type TitleFacts } from "../engine/reel/manifest.ts";
import { realWork } from "../engine/sync/real-clock.ts";
import { formatSize } from "../platform/files/size.ts";
import { discardOrphans, Draft } from "../platform/files/whole-output.ts";
import { Assembly } from "./assemble.ts";
import { checkAttached } from "./attachments.ts";
import { type SettledTitle, settlePlan, stemOf } from "./check-plan.ts";
import { largestWebReelBytes, webCarrierBytes } from "./carrier/web/size.ts";
import { type NewCodes, planBatches } from "./code-batches.ts";
import { lossByReplacing } from "./editions/replacing.ts";
import { noticeLosses, prepareUpdate, type Update } from "./editions/update.ts";
import { withFonts } from "./fonts/carry.ts";
import type { Identity } from "./identity.ts";
import type { Attached, ReelPlan, UpdatePlan } from "./plan.ts";
import { type PreparedTitle, prepareTitles } from "./prepare-titles.ts";
import { stampOf, type Workshop } from "./title-media.ts";

/** How far packing has come in one of its stages. */
export interface PackProgress {
  /** They come in this order; `verifying` only with `update`, and `encoding` only with `fitBytes` or `for`. */
  stage: "verifying" | "reading" | "encoding" | "packing";
  /** From 0 to 1. */
  share: number;
}

/** Where and how to pack. */
export interface PackOptions {
  /** The reel's path. It appears whole or not at all. */
  output: string;
  /** Who signs it. */
  identity: Identity;
  /** Replace the reel and the files of codes, if they exist. */
  force?: boolean;
  /** Encode the titles again if that is needed to keep the reel within this size. */
  fitBytes?: number;
  /** Convert what browsers may not play. `fitBytes` is then the size of the reel's web carrier, as an ISO. */
  for?: "web";
  /** Make a new edition of a reel, which that reel's codes open. */
  update?: UpdatePlan;
  /** Give each title that has no poster a frame of its free part. */
  makePosters?: boolean;
  /** Told how far it has come. */
  onProgress?: (progress: PackProgress) => void;
  /** Told what the publisher should know, such as that a source was remuxed. */
  onNotice?: (text: string) => void;
  /** Gives up, and leaves nothing behind. */
  signal?: AbortSignal;
}

/** What was packed. */
export interface PackResult {
  /** The reel's id. */
  id: string;
  /** The id that all its editions share. */
  seriesId: string;
  /** Which edition it is, from 1. */
  edition: number;
  /** The address of its server, if it has one. */
  server?: string;
  /** Its size. */
  bytes: number;
  /** Its titles, with what was done to each one's source. In an update, `was` is a title's number in the old reel. */
  titles: (TitleFacts & { source: "unchanged" | "remuxed" | "encoded"; was?: number })[];
  /** The new codes of each batch. They cannot be had from the reel. */
  codes: { codes: string[]; titles: number[]; file?: string }[];
}

function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Refuses a reel or a file of codes that would replace an input, or each other. */
export function checkOutputs({ codes = [] }: ReelPlan, reel: string, inputs: readonly Attached[]): void {
  const taken = new Set(inputs.filter((input) => typeof input === "string").map(realPath));
  for (const output of [reel, ...new Set(codes.flatMap(({ file }) => file ?? []))]) {
    if (taken.has(realPath(output))) {
      throw new BioscopeError("usage", "output-is-input", `${output} is also an input or another output.`);
    }
    taken.add(realPath(output));
  }
}

function attachedFiles(plan: ReelPlan): Attached[] {
  return [
    ...plan.titles.flatMap((
      { poster, subtitles = [] },
    ) => [...poster ? [poster] : [], ...subtitles.map((one) => one.file)]),
    ...Object.values(plan.attachments ?? {}),
  ];
}

function noticeOddities(
  plan: ReelPlan,
  titles: SettledTitle[],
  isOpened: (index: number) => boolean,
  notice: Workshop["notice"],
): void {
  const hasPreview = ({ access }: SettledTitle): boolean => access === "code" || access === "online";
  const reason = "only the accesses code and online have one.";
  if (plan.previewSeconds && !titles.some(hasPreview)) notice(`The reel has no preview: ${reason}`);
  titles.forEach((title, index) => {
    if (plan.titles[index].previewSeconds && !hasPreview(title)) notice(`"${title.name}" has no preview: ${reason}`);
    if (title.access === "code" && !title.hidden && !isOpened(index)) {
      notice(`No code opens "${title.name}".`);
    }
  });
  if (plan.server === undefined && titles.some(({ access }) => access === "online")) {
    notice("The reel names no server, so its online titles need a KeyProvider of your own.");
  }
}

/** Gives new paths in a private folder beside the reel, where there is room for it. The stack removes the folder. */
function scratchPaths(output: string, stack: DisposableStack): () => string {
  let folder: string | undefined;
  let count = 0;
  return () => join(folder ??= stack.use(new Draft(output, { force: true, mode: 0o700 })).createFolder(), `${++count}`);
}

/** The size that a reel may have. For the web, what the publisher gave is the size of its carrier. */
function reelFitBytes({ fitBytes, for: target }: PackOptions, notice: Workshop["notice"]): number | undefined {
  if (fitBytes === undefined || target !== "web") return fitBytes;
  const reelBytes = largestWebReelBytes(fitBytes);
  if (reelBytes <= 0) {
    const message = `A web carrier cannot fit into ${formatSize(fitBytes)}: its player and the disc's own data may ` +
      `take ${formatSize(webCarrierBytes(0))}.`;
    throw new BioscopeError("failed", "does-not-fit", message);
  }
  notice(`A web carrier of ${formatSize(fitBytes)} has room for a reel of ${formatSize(reelBytes)}.`);
  return reelBytes;
}

/** Drafts the files of new codes. One that holds codes of the old edition is added to, and never replaced. */
function draftCodes(
  made: readonly NewCodes[],
  update: Update | undefined,
  force: boolean | undefined,
  stack: DisposableStack,
): Draft[] {
  return [...Map.groupBy(made, ({ file }) => file)].flatMap(([file, sharing]) => {
    if (file === undefined) return [];
    const before = update?.codeFiles.find(({ path }) => path === file)?.text.replace(/\n?$/, "\n");
    discardOrphans(file);
    const draft = stack.use(new Draft(file, { force: force || before !== undefined, mode: 0o600 }));
    return draft.write((before ?? "") + sharing.map(({ codes }) => `${codes.join("\n")}\n`).join(""));
  });
}

/**
 * Packs media into a signed reel, in flat memory.
 *
 * @example
 * ```ts
 * import { Identity, pack } from "bioscope/publish";
 *
 * const { codes: [batch] } = await pack(
 *   { access: "code", titles: [{ file: "movie.mp4" }], codes: [{ count: 3 }] },
 *   { output: "movie.reel", identity: Identity.generate() },
 * );
 * console.log(batch.codes.length); // 3
 * ```
 */
export async function pack(given: ReelPlan, options: PackOptions): Promise<PackResult> {
  const { output, identity, force, onProgress, onNotice: notice = () => {}, signal } = options;
  const work = realWork(signal);
  const onShare = (stage: PackProgress["stage"], share: number): void => onProgress?.({ stage, share });
  const update = options.update &&
    await prepareUpdate(given, options.update, identity, { work, notice, onShare: onShare.bind(null, "verifying") });
  const asked = update?.plan ?? given;
  const settled = settlePlan(asked);
  const { titles, server } = settled;
  const attached = attachedFiles(asked);
  for (const { file } of titles) stampOf(file);
  attached.forEach(checkAttached);
  checkOutputs(asked, output, [...titles.map(({ file }) => file), ...attached, ...asked.fonts ?? []]);
  const plan = await withFonts(asked, work, notice);
  // The new edition may take the old one's place, but nothing else may.
  if (update && realPath(output) !== realPath(update.old.path)) checkOutputs(plan, output, [update.old.path]);
  const fitBytes = reelFitBytes(options, notice);
  const loss = await lossByReplacing(output, update?.old.manifest, work);
  const listed = [...new Set(settled.codes.flatMap(({ file }) => !update && file && existsSync(file) ? file : []))];
  if (loss) {
    notice(listed.length > 0 ? `${loss} Otherwise the old codes in ${listed.join(" and ")} are replaced too.` : loss);
  }

  using stack = new DisposableStack();
  discardOrphans(output);
  const draft = stack.use(new Draft(output, { force }));
  const { batches, made } = planBatches(plan, settled, update, notice);
  const codeDrafts = draftCodes(made, update, force, stack);
  const writing = stack.use(new DisposableStack());
  const file = writing.use(draft.createFile());
  const opened = new Set(batches.flatMap((batch) => batch.titles));
  noticeOddities(plan, titles, (index) => opened.has(update?.stableIds[index] ?? index + 1), notice);

  const assemble = (prepared: readonly PreparedTitle[]): { assembly: Assembly; bytes: number } => {
    const facts = { name: plan.name ?? stemOf(output), server, sections: plan.sections ?? {} };
    const assembly = new Assembly(identity, facts, batches, update);
    const totalBytes = prepared.reduce((sum, { media }) => sum + media.bytes, 0);
    let doneBytes = 0;
    const onBatch = (batchBytes: number): void => {
      signal?.throwIfAborted();
      onShare("packing", (doneBytes += batchBytes) / totalBytes);
    };
    for (const [name, attachment] of Object.entries(plan.attachments ?? {})) assembly.attach(name, attachment);
    for (const title of prepared) assembly.addTitle(title, work, onBatch);
    return { assembly, bytes: assembly.close() };
  };
  const prepared = await prepareTitles(titles, {
    forWeb: options.for === "web",
    makePosters: options.makePosters ?? false,
    fitBytes,
    measure: (some) => assemble(some).bytes,
    onShare,
  }, { work, notice, scratchPath: scratchPaths(output, stack) });
  const { assembly, assembly: { manifest }, bytes } = assemble(prepared);
  if (update) noticeLosses(update, manifest.titles, notice);
  await assembly.write(file, output);
  writing.dispose();
  signal?.throwIfAborted();
  // The codes first: a reel whose codes were lost is worse than codes with no reel.
  for (const one of [...codeDrafts, draft]) one.commit();

  const packed = manifest.titles.map((entry, index) => (
    { ...factsOf(entry), source: prepared[index].media.origin, ...update && { was: update.earlier[index]?.number } }
  ));
  const edition = manifest.edition?.number ?? 1;
  return { id: manifest.id, seriesId: seriesOf(manifest), edition, server, bytes, titles: packed, codes: made };
}
