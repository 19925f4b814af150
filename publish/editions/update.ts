import { existsSync } from "node:fs";
import { basename } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { stableIdOf } from "../../engine/reel/edition.ts";
import { MAX_STABLE_ID, MAX_TITLES } from "../../engine/reel/limits.ts";
import { type Edition, seriesOf, type TitleFacts } from "../../engine/reel/manifest.ts";
import type { Work } from "../../engine/sync/clock.ts";
import type { Batch } from "../code-table.ts";
import type { Identity } from "../identity.ts";
import type { ReelPlan, TitlePlan, UpdatePlan } from "../plan.ts";
import { openMedia } from "../title-media.ts";
import { inherit } from "./inherit.ts";
import { matchTitles } from "./match-titles.ts";
import { type CodeFile, OldCodes } from "./old-codes.ts";
import { contentMark, type OldEdition, type OldTitle, readOldEdition } from "./old-edition.ts";

/** How a new edition follows from an old one. */
export interface Update {
  readonly old: OldEdition;
  readonly edition: Edition;
  /** The plan, with what it left open filled in from the old edition. */
  readonly plan: ReelPlan;
  /** For each of the plan's titles, the old one that it continues. */
  readonly earlier: readonly (OldTitle | undefined)[];
  readonly stableIds: readonly number[];
  /** The old edition's batches, whose codes go on working. */
  readonly batches: readonly Batch[];
  /** The plan's files of codes that already hold some of the old edition's. */
  readonly codeFiles: readonly CodeFile[];
}

/** Random, so that two editions made from the same one never give one id to different titles. */
function newStableId(taken: Set<number>): number {
  while (true) {
    const id = crypto.getRandomValues(new Uint32Array(1))[0] & MAX_STABLE_ID;
    if (id > MAX_TITLES && !taken.has(id)) return taken.add(id), id;
  }
}

/** The indexes of the old titles that `was` fields name. One that was left from an earlier update yields to an id. */
function statedMatches({ titles }: ReelPlan, old: OldEdition): (number | undefined)[] {
  const stated = titles.map(({ was, id }: TitlePlan) => {
    if (was === undefined || old.titles.some((title) => id !== undefined && title.id === id)) return undefined;
    return (["id", "name", "fileName"] as const).map((key) => old.titles.findIndex((title) => title[key] === was))
      .find((index) => index >= 0);
  });
  stated.forEach((index, place) => {
    if (index === undefined || stated.indexOf(index) === place) return;
    const message = `titles[${place}].was: an earlier title continues "${old.titles[index].name}" too.`;
    throw new BioscopeError("usage", "invalid-plan", message);
  });
  return stated;
}

async function pairTitles(plan: ReelPlan, old: OldEdition, work: Work): Promise<(OldTitle | undefined)[]> {
  const news = [];
  for (const { file, name, id } of plan.titles) {
    await using source = await openMedia(file, work);
    news.push({ id, name, fileName: basename(file), content: await contentMark(source, work) });
  }
  return matchTitles(old.titles, news, statedMatches(plan, old))
    .map((index) => index === undefined ? undefined : old.titles[index]);
}

const quoted = (titles: readonly { name: string }[]): string =>
  titles.slice(0, 5).map(({ name }) => `"${name}"`).join(", ") + (titles.length > 5 ? " and more" : "");

/** Reads the old edition, and works out what the new one keeps. It writes nothing. */
export async function prepareUpdate(
  plan: ReelPlan,
  { reel: path, codeFiles: given = [], dropLostCodes, keepTitles = false }: UpdatePlan,
  identity: Identity,
  { work, notice, onShare }: { work: Work; notice(text: string): void; onShare(share: number): void },
): Promise<Update> {
  const old = await readOldEdition(path, identity, work, onShare);
  const oldCodes = new OldCodes(old);
  const own = new Set(
    plan.codes?.flatMap(({ file }) => file && existsSync(file) && Deno.statSync(file).isFile ? file : []),
  );
  const files: CodeFile[] = [];
  for (const file of new Set([...given, ...own])) files.push(await oldCodes.read(file));
  for (const file of files) {
    if (file.counts.size === 0 && given.includes(file.path)) {
      throw new BioscopeError("usage", "code-wrong", `${file.path} holds none of the offline codes of ${path}.`);
    }
    if (file.counts.size > 0 && file.strangers > 0) {
      notice(`${file.strangers} of the codes in ${file.path} are not codes of ${path}, and do not open this edition.`);
    }
  }
  const { batches, lost } = oldCodes.batches(identity.ownerKey, files);
  if (lost.length > 0 && !dropLostCodes) {
    const message = `${path} was packed by Bioscope's first release, and its codes for ${quoted(lost)} can be kept ` +
      "only if you give some. Add --code-file FILE, with at least one code from each batch: that keeps the whole " +
      "batch. If none is left, --drop-lost-codes goes on without them.";
    throw new BioscopeError("usage", "codes-needed", message);
  }
  if (lost.length > 0) notice(`Old codes for ${quoted(lost)} were not given, and do not open this edition.`);

  const earlier = await pairTitles(plan, old, work);
  const taken = new Set([...old.titles.map(stableIdOf), ...batches.flatMap(({ titles }) => titles)]);
  return {
    old,
    edition: { series: seriesOf(old.manifest), number: (old.manifest.edition?.number ?? 1) + 1 },
    plan: inherit(plan, old, earlier, keepTitles),
    earlier,
    stableIds: earlier.map((title) => title ? stableIdOf(title) : newStableId(taken)),
    batches,
    codeFiles: files.filter(({ path, counts }) => own.has(path) && counts.size > 0),
  };
}

/** Says what the old edition had and the new one lacks, so that nothing goes unnoticed. */
export function noticeLosses(
  { old, earlier, plan }: Update,
  titles: readonly TitleFacts[],
  notice: (text: string) => void,
): void {
  const removed = old.titles.filter((title) => !earlier.includes(title));
  if (removed.length > 0) {
    const advice = ' If one was only renamed, give its new title "was" with the old name, in a project file.';
    notice(`This edition leaves out ${quoted(removed)}.${earlier.includes(undefined) ? advice : ""}`);
  }
  const lacking = (before: object, now: object = {}): string[] => Object.keys(before).filter((key) => !(key in now));
  const sections = lacking(old.manifest.sections, plan.sections);
  if (sections.length > 0) notice(`${old.path} has ${sections.join(", ")}, and this edition does not.`);
  titles.forEach(({ name, access, subtitles, sections }, index) => {
    const before = earlier[index];
    if (!before) return;
    const lost = [
      ...lacking(before.sections, sections),
      ...subtitles.length < before.subtitles.length ? ["subtitle files"] : [],
    ];
    if (lost.length > 0) notice(`"${name}" lacks ${lost.join(" and ")} that it has in ${old.path}.`);
    if (access === before.access) return;
    const isShut = before.access === "online" ? access !== "open" : before.access === "code" && access === "player";
    notice(
      `"${name}" had the access ${before.access}, and now has ${access}${isShut ? ": its codes do not open it" : ""}.`,
    );
  });
}
