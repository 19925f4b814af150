import { asBioscopeError, BioscopeError } from "../../errors.ts";
import type { Rendition } from "../manifest/presentation.ts";
import type { RenditionChoice, StreamOptions } from "../streaming.ts";
import { bolaRule } from "./bola.ts";
import { defaultRule } from "./default.ts";
import { estimate, HISTORY } from "./estimate.ts";
import type { AbrRule, AbrState, Download, DownloadProgress, RenditionInfo } from "./rule.ts";
import { throughputRule } from "./throughput.ts";

/** The rules that have a name. */
export const RULES: ReadonlyMap<string, AbrRule> = new Map([
  ["default", defaultRule],
  ["bola", bolaRule],
  ["throughput", throughputRule],
]);

/** What a rule is told about the buffer. */
export type BufferState = Omit<AbrState, "renditions" | "current" | "throughput" | "latencySeconds" | "downloads">;

/** What is public of a rendition. */
export function infoOf({ bandwidth, width, height }: RenditionInfo): RenditionInfo {
  return { bandwidth, ...width && height && { width, height } };
}

/** Keeps what a rule needs to know, and holds its answers to the ladder. */
export class Adaptation {
  choice: RenditionChoice = "auto";
  readonly #rule: AbrRule;
  #downloads: readonly Download[] = [];
  #estimate: Pick<AbrState, "throughput" | "latencySeconds">;
  #currentBandwidth: number | undefined;

  /** With `instant`, fetching is taken to cost no time until it has been measured. */
  constructor(abr: StreamOptions["abr"] = "default", instant: boolean) {
    const rule = typeof abr === "string" ? RULES.get(abr) : abr;
    if (typeof rule?.choose !== "function") {
      const message = `abr must be one of ${[...RULES.keys()].join(", ")}, or an object with a function choose.`;
      throw new BioscopeError("usage", "invalid-abr", message);
    }
    this.#rule = rule;
    this.#estimate = { throughput: instant ? Infinity : undefined, latencySeconds: 0 };
  }

  /** The index of the rendition that the next segment should come from. */
  choose(ladder: readonly Rendition[], buffer: BufferState): number {
    const { choice } = this;
    if (choice === "lowest" || ladder.length === 1) return 0;
    if (choice === "highest") return ladder.length - 1;
    if (choice !== "auto") return Math.min(choice, ladder.length) - 1;
    return Math.min(this.#ask(() => this.#rule.choose(this.#state(ladder, buffer)) ?? NaN)!, ladder.length - 1);
  }

  /** The lower rendition to fetch in place of a download, if the rule gives it up. */
  abandon(ladder: readonly Rendition[], buffer: BufferState, download: DownloadProgress): number | undefined {
    if (this.choice !== "auto" || download.rendition === 0 || download.bytes >= download.totalBytes) return undefined;
    const index = this.#ask(() => this.#rule.abandon?.(this.#state(ladder, buffer), download));
    return index !== undefined && index < download.rendition ? index : undefined;
  }

  record(ladder: readonly Rendition[], download: Download): void {
    this.#downloads = [...this.#downloads.slice(1 - HISTORY), download];
    this.#estimate = estimate(this.#downloads);
    this.#currentBandwidth = ladder[download.rendition].bandwidth;
  }

  #state(ladder: readonly Rendition[], buffer: BufferState): AbrState {
    // Another period may have another ladder.
    const bandwidth = this.#currentBandwidth;
    const current = bandwidth === undefined
      ? undefined
      : Math.max(0, ladder.findLastIndex((rendition) => rendition.bandwidth <= bandwidth));
    return { renditions: ladder.map(infoOf), current, ...buffer, ...this.#estimate, downloads: this.#downloads };
  }

  #ask(question: () => number | undefined): number | undefined {
    try {
      const answer = question() ?? undefined;
      if (answer === undefined || (typeof answer === "number" && !Number.isNaN(answer))) {
        return answer && Math.max(0, Math.floor(answer));
      }
      throw new Error("it must give the index of a rendition");
    } catch (error) {
      throw asBioscopeError(error, "usage", "invalid-abr", "The adaptation rule failed");
    }
  }
}
