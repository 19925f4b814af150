import { join, resolve } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { randomCode } from "../engine/reel/code.ts";
import { factsOf, type TitleFacts } from "../engine/reel/manifest.ts";
import { realWork } from "../engine/sync/real-clock.ts";
import { discardOrphans, Draft } from "../platform/files/whole-output.ts";
import { Assembly } from "./assemble.ts";
import { checkAttached } from "./attachments.ts";
import { type SettledTitle, settlePlan, stemOf } from "./check-plan.ts";
import type { Identity } from "./identity.ts";
import type { Attached, ReelPlan } from "./plan.ts";
import { prepareMedia, stampOf, type TitleMedia, type Workshop } from "./title-media.ts";

/** How far packing has come in one of its stages. */
export interface PackProgress {
  /** They come in this order; `encoding` only with `fitBytes`. */
  stage: "reading" | "encoding" | "packing";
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
  /** Its size. */
  bytes: number;
  /** Its titles, with what was done to each one's source. */
  titles: (TitleFacts & { source: "unchanged" | "remuxed" | "encoded" })[];
  /** The codes of each batch. They cannot be had from the reel. */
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

function noticeOddities(plan: ReelPlan, titles: SettledTitle[], covered: number[], notice: Workshop["notice"]): void {
  const hasPreview = ({ access }: SettledTitle): boolean => access === "code" || access === "online";
  const reason = "only the accesses code and online have one.";
  if (plan.previewSeconds && !titles.some(hasPreview)) notice(`The reel has no preview: ${reason}`);
  titles.forEach((title, index) => {
    if (plan.titles[index].previewSeconds && !hasPreview(title)) notice(`"${title.name}" has no preview: ${reason}`);
    if (title.access === "code" && !title.hidden && !covered.includes(index + 1)) {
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
export async function pack(plan: ReelPlan, options: PackOptions): Promise<PackResult> {
  const { output, identity, force, fitBytes, onProgress, onNotice: notice = () => {}, signal } = options;
  const { titles, codes: batches, server } = settlePlan(plan);
  const attached = attachedFiles(plan);
  for (const { file } of titles) stampOf(file);
  attached.forEach(checkAttached);
  checkOutputs(plan, output, [...titles.map(({ file }) => file), ...attached]);

  using stack = new DisposableStack();
  const draftOf = (path: string, mode?: number): Draft => {
    discardOrphans(path);
    return stack.use(new Draft(path, { force, mode }));
  };
  const draft = draftOf(output);
  const codes = batches.map(({ count, ...batch }) => ({ ...batch, codes: Array.from({ length: count }, randomCode) }));
  const codeDrafts = [...Map.groupBy(codes, ({ file }) => file)].flatMap(([file, sharing]) =>
    file === undefined ? [] : draftOf(file, 0o600).write(sharing.map(({ codes }) => `${codes.join("\n")}\n`).join(""))
  );
  const writing = stack.use(new DisposableStack());
  const file = writing.use(draft.createFile());
  noticeOddities(plan, titles, batches.flatMap((batch) => batch.titles), notice);

  const work = realWork(signal);
  const workshop: Workshop = { work, notice, scratchPath: scratchPaths(output, stack) };
  const assemble = (media: readonly TitleMedia[]): { assembly: Assembly; bytes: number } => {
    const facts = { name: plan.name ?? stemOf(output), server, sections: plan.sections ?? {} };
    const assembly = new Assembly(identity, facts, codes);
    const totalBytes = media.reduce((sum, { bytes }) => sum + bytes, 0);
    let doneBytes = 0;
    const onBatch = (batchBytes: number): void => {
      signal?.throwIfAborted();
      onProgress?.({ stage: "packing", share: (doneBytes += batchBytes) / totalBytes });
    };
    for (const [name, attachment] of Object.entries(plan.attachments ?? {})) assembly.attach(name, attachment);
    titles.forEach((title, index) => assembly.addTitle(title, media[index], work, onBatch));
    return { assembly, bytes: assembly.close() };
  };

  let media: TitleMedia[] = [];
  for (const [index, title] of titles.entries()) {
    const onShare = (share: number): void => onProgress?.({ stage: "reading", share: (index + share) / titles.length });
    media.push(await prepareMedia({ ...title, path: title.file, onShare }, workshop));
  }
  let { assembly, bytes } = assemble(media);
  if (fitBytes !== undefined && bytes > fitBytes) {
    const { fit } = await import("./fit.ts");
    const onShare = (share: number): void => onProgress?.({ stage: "encoding", share });
    media = await fit({ titles, media, reelBytes: bytes, fitBytes, onShare }, workshop);
    ({ assembly, bytes } = assemble(media));
    if (bytes > fitBytes) {
      throw new BioscopeError("failed", "does-not-fit", `The reel came to ${bytes} bytes, more than ${fitBytes}.`);
    }
  }
  await assembly.write(file, output);
  writing.dispose();
  signal?.throwIfAborted();
  // The codes first: a reel whose codes were lost is worse than codes with no reel.
  for (const one of [...codeDrafts, draft]) one.commit();

  const packed = assembly.manifest.titles.map((entry, index) => ({ ...factsOf(entry), source: media[index].origin }));
  return { id: assembly.manifest.id, bytes, titles: packed, codes };
}
