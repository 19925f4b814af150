import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { z } from "zod";
import type { TraceStep } from "../../engine/adaptive/load/trace.ts";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { closest } from "../../engine/util/closest.ts";
import { type JsoncFile, parseJsonc, readJsonc } from "../../platform/files/jsonc.ts";
import { within } from "../../engine/util/numbers.ts";
import { MEDIA_NAME } from "../../platform/files/media-name.ts";
import type { RunOptions } from "../options.ts";
import type { Plan } from "../plan.ts";
import { rulesOf, tracesOf } from "./comparison.ts";
import { casesInFolder, MANIFEST_NAME } from "./folder.ts";
import { MAX_CASES } from "./limits.ts";
import { type CasePlace, planCase, stemOf } from "./planner.ts";
import { type Case, caseSchema, type CheckedCase, type Suite, suiteSchema } from "./schema.ts";

const INVALID = "invalid-suite";
/** Stands for the file of a suite that is given in code: its paths start from the working directory. */
const NO_FILE = "suite";

/** A suite that is ready to run. */
export interface LoadedSuite {
  name: string;
  plans: Plan[];
  /** The legacy code page that its file was read as. */
  guessedEncoding?: string;
}

interface Entry {
  one: CheckedCase;
  place: CasePlace;
  /** The runs of a comparison on one trace have the same text here, and go to the same shard. */
  together?: string;
}

/** Which cases to run. */
interface Choice {
  filter?: string | RegExp;
  shard?: { index: number; count: number };
}

function checkObject<T>(value: unknown, what: string, schema: z.ZodType<T>): JsoncFile<T> {
  const withoutLine = (error: BioscopeError): BioscopeError =>
    new BioscopeError(error.kind, error.code, error.message.replaceAll(`${what}, line 1`, what));
  try {
    // JSON would turn NaN and Infinity into null, which some fields allow.
    const text = JSON.stringify(value, (_, v) => typeof v === "number" && !Number.isFinite(v) ? String(v) : v);
    const checked = parseJsonc(text ?? "", what, schema, INVALID);
    return { ...checked, errorAt: (path, problem) => withoutLine(checked.errorAt(path, problem)) };
  } catch (error) {
    throw error instanceof BioscopeError ? withoutLine(error) : error;
  }
}

function inputName({ input, title }: CheckedCase): string {
  // A URL's password and query may be secrets.
  const name = typeof input === "string" ? input.replace(/^(\w+:\/\/)(?:[^/]*@)?([^?#]*).*/s, "$1$2") : "clip";
  return title ? `${name} title ${title}` : name;
}

/** A case itself; or, where it names a folder of traces or a list of rules, a run of each rule on each trace. */
function runsOf({ one, place }: Entry): Entry[] {
  let traces: ReturnType<typeof tracesOf>;
  try {
    traces = tracesOf(one, place.suiteFile);
  } catch (error) {
    throw place.errorAt(["conditions", "network"], messageOf(error));
  }
  if (!traces && !Array.isArray(one.abr)) return [{ one, place }];
  const rules = rulesOf(one);
  if (new Set(rules.map(stemOf)).size < rules.length) throw place.errorAt(["abr"], "names a rule twice.");
  if (typeof one.expect?.golden === "string") {
    throw place.errorAt(["expect", "golden"], "the runs of a comparison cannot share one golden. Give true.");
  }
  return (traces ?? [undefined]).flatMap((trace) =>
    rules.map((rule) => {
      const words = trace ? [rule, trace.name] : [rule];
      return {
        one: { ...one, abr: rule, conditions: { ...one.conditions, ...trace && { network: trace.path } } },
        place: {
          ...place,
          name: `${place.name} [${words.join(", ")}]`,
          stem: join(place.stem, ...words.map(stemOf)),
          compared: { name: place.name, rule },
        },
        together: `${place.stem}/${trace?.name}`,
      };
    })
  );
}

function entriesOf(file: JsoncFile<z.output<typeof suiteSchema>>, suiteFile: string, goldens?: string): Entry[] {
  const { defaults = {}, cases } = file.value;
  const stems = new Set<string>();
  const repeats = new Map<string, number>();
  let runs = 0;
  return cases.flatMap((own, index) => {
    const one = {
      ...defaults,
      ...own,
      conditions: { ...defaults.conditions, ...own.conditions },
      expect: { ...defaults.expect, ...own.expect },
    };
    const errorAt: CasePlace["errorAt"] = (path, problem) => {
      const has = (object: unknown): boolean =>
        path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], object) !== undefined;
      return file.errorAt([...has(defaults) && !has(own) ? ["defaults"] : ["cases", index], ...path], problem);
    };
    if (one.input === undefined) throw errorAt(["input"], "is missing.");
    let name = own.name ?? inputName(one);
    if (own.name === undefined) {
      const count = (repeats.get(stemOf(name)) ?? 0) + 1;
      repeats.set(stemOf(name), count);
      if (count > 1) name += ` (${count})`;
    }
    const stem = stemOf(name);
    if (stems.has(stem)) throw errorAt(["name"], `an earlier case is also called "${name}".`);
    stems.add(stem);
    const entries = runsOf({ one, place: { name, stem, suiteFile, goldens, errorAt } });
    if ((runs += entries.length) > MAX_CASES) {
      throw errorAt([], `brings the suite over the limit of ${MAX_CASES} cases.`);
    }
    return entries;
  });
}

async function folderEntries(folder: string, options: RunOptions): Promise<Entry[]> {
  const { goldens = join(folder, "goldens"), reelKey, record } = options;
  return (await casesInFolder(folder, goldens, { asPublisher: reelKey !== undefined, record })).map((one) => {
    const errorAt: CasePlace["errorAt"] = (_, problem) => new BioscopeError("usage", INVALID, problem);
    return { one, place: { name: one.name, stem: one.name, suiteFile: join(folder, NO_FILE), goldens, errorAt } };
  });
}

/** Picks by a part of the name in any letter case, where `*` stands for anything; or by a regular expression. */
function picked(entries: Entry[], filter: string | RegExp | undefined): Entry[] {
  if (filter === undefined) return entries;
  const plain = (text: string): string => text.normalize().toLowerCase();
  const matches = (name: string): boolean => {
    if (typeof filter !== "string") return name.search(filter) >= 0;
    let at = 0;
    return plain(filter).split("*").every((part) => {
      const found = plain(name).indexOf(part, at);
      at = found + part.length;
      return found >= 0;
    });
  };
  const chosen = entries.filter(({ place }) => matches(place.name));
  if (chosen.length > 0) return chosen;
  const meant = closest(String(filter), entries.map(({ place }) => place.name));
  throw new BioscopeError(
    "usage",
    "no-cases",
    `No case matches "${filter}".${meant ? ` Did you mean "${meant}"?` : ""}`,
  );
}

/** Deals the cases out in turn, so that neighbours, which tend to take as long, go to different shards. */
function dealt(entries: Entry[], shard: Choice["shard"]): Entry[] {
  if (!shard) return entries;
  const { index, count } = shard;
  if (!Number.isInteger(index) || !Number.isInteger(count)) {
    throw new BioscopeError("usage", "invalid-option", "A shard's index and count must be whole numbers.");
  }
  within("The shard's index", index, 1, within("The shard's count", count, 1, MAX_CASES));
  return [...Map.groupBy(entries, (entry) => entry.together ?? entry).values()]
    .filter((_, turn) => turn % count === index - 1).flat();
}

async function readEntries(
  suite: string | Suite,
  options: RunOptions,
): Promise<Omit<LoadedSuite, "plans"> & { entries: Entry[] }> {
  if (typeof suite !== "string") {
    const checked = checkObject(suite, "The suite", suiteSchema);
    return { name: checked.value.name ?? NO_FILE, entries: entriesOf(checked, NO_FILE, options.goldens) };
  }
  if ((await Deno.stat(suite).catch(() => undefined))?.isDirectory) {
    return { name: basename(resolve(suite)), entries: await folderEntries(suite, options) };
  }
  if (MEDIA_NAME.test(suite) || MANIFEST_NAME.test(suite) || /\.reel$/i.test(suite)) {
    throw new BioscopeError("usage", INVALID, `${suite} is not a suite. Give a JSONC file, or a folder of media.`);
  }
  const file = await readJsonc(suite, suiteSchema, INVALID);
  const stem = basename(suite).replace(/\.\w+$/, "");
  const entries = entriesOf(file, suite, options.goldens ?? join(dirname(suite), `${stem}.goldens`));
  return { name: file.value.name ?? stem, entries, guessedEncoding: file.guessedEncoding };
}

/** Reads and checks a suite file, a folder of media or a suite in code, and plans the cases that are chosen. */
export async function loadSuite(
  suite: string | URL | Suite,
  options: RunOptions & Choice,
): Promise<LoadedSuite> {
  const { entries, ...facts } = await readEntries(suite instanceof URL ? fileURLToPath(suite) : suite, options);
  const plans: Plan[] = [];
  const traces = new Map<string, TraceStep[]>();
  for (const { one, place } of dealt(picked(entries, options.filter), options.shard)) {
    plans.push(await planCase(one, place, options, traces));
  }
  return { ...facts, plans };
}

/** Checks and plans one case that is given in code. */
export async function loadCase(given: Case, options: RunOptions): Promise<Plan> {
  const { value: one, errorAt } = checkObject(given, "The case", caseSchema);
  const name = one.name ?? inputName(one);
  const place = { name, stem: stemOf(name), suiteFile: NO_FILE, goldens: options.goldens, errorAt };
  if (runsOf({ one, place })[0].place.compared) {
    throw errorAt(
      Array.isArray(one.abr) ? ["abr"] : ["conditions", "network"],
      "compares rules, which takes runSuite.",
    );
  }
  return await planCase(one, place, options);
}
