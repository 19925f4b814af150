import { CutShortError } from "../../engine/adaptive/load/link.ts";
import { type Loaded, type Loader, type LoadRequest, nameOf } from "../../engine/adaptive/load/loader.ts";
import { statusError } from "../../engine/source/http/errors.ts";
import { type Clock, sleep } from "../../engine/sync/clock.ts";
import type { Failure } from "../result.ts";
import { type Random, seeded } from "../simulate/random.ts";
import type { Fault } from "../suite/stream-schema.ts";

function decoded(name: string): string {
  try {
    return decodeURIComponent(name).normalize();
  } catch {
    return name;
  }
}

function fitsName(pattern: string, name: string): boolean {
  const [first, ...parts] = pattern.split("*");
  const last = parts.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  const inOrder = parts.every((part) => {
    const found = name.indexOf(part, at);
    at = found + part.length;
    return found >= 0;
  });
  return inOrder && name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}

/** Whether an address's path ends with the names of a pattern, in which `*` stands for any part of one name. */
export function matchesPath(pattern: string, { pathname }: URL): boolean {
  const wanted = pattern.split(/[\\/]/).filter((name) => name !== "" && name !== ".").map(decoded);
  const names = pathname.split("/").slice(-wanted.length).map(decoded);
  return wanted.every((part, index) => fitsName(part, names[index] ?? ""));
}

/** A fault, and what it has met so far. */
interface Armed {
  readonly fault: Fault;
  readonly random: Random;
  matched: number;
  struck: number;
}

function strikes(armed: Armed, { url, purpose }: LoadRequest, seconds: number): boolean {
  const { match, kind = purpose, at = 0, duration = Infinity, skip = 0, times = Infinity, chance = 1 } = armed.fault;
  if (kind !== purpose || seconds < at || seconds >= at + duration || (match && !matchesPath(match, url))) return false;
  if (++armed.matched <= skip || armed.struck >= times || armed.random() >= chance) return false;
  armed.struck++;
  return true;
}

/** A case's faults. Of those that a request meets, the first strikes it. */
export class Faults {
  readonly #armed: Armed[];

  constructor(faults: readonly Fault[], seed: number) {
    this.#armed = faults.map((fault, index) => ({
      fault,
      random: seeded(seed, `fault ${index}`),
      matched: 0,
      struck: 0,
    }));
  }

  /** An origin that has these faults. */
  wrap(origin: Loader, clock: Clock): Loader {
    const load = async (request: LoadRequest): Promise<Loaded> => {
      const { status, delay, cut } = this.#armed.find((armed) => strikes(armed, request, clock.now()))?.fault ?? {};
      if (delay !== undefined || status) await sleep(clock, delay ?? 0, request.signal);
      if (status) throw statusError(nameOf(request.url), { status, headers: new Headers() } as Response);
      const loaded = await origin.load(request);
      if (cut === undefined) return loaded;
      throw new CutShortError(request.url, Math.floor(loaded.bytes.length * cut), loaded.bytes.length);
    };
    return { load, wallSeconds: () => origin.wallSeconds() };
  }

  /** A fault that met no request is most likely mistyped, and the case has not tested what it says. */
  failures(): Failure[] {
    return this.#armed.flatMap(({ fault: { match, skip = 0, optional }, matched }, index) => {
      if (optional || matched > skip) return [];
      const message = `Fault ${index}${match ? ` (${match})` : ""} met no request. Correct it, or make it "optional".`;
      return { check: "conditions", message };
    });
  }
}
