import { asBioscopeError, type BioscopeError } from "../../engine/errors.ts";
import type { Report } from "../../engine/playback/report.ts";
import type { PlayerApi } from "./api.ts";
import type { LinkHost, LinkTarget } from "./external-links.ts";
import { type OutageTarget, OutageWatch, sourceOutage } from "./outages.ts";
import type { Dialogs } from "./dialogs/dialogs.ts";
import type { Plugin } from "./plugin.ts";

const ERROR_SECONDS = 8;

/** What handling a stop needs of a player. */
export type StopTarget =
  & OutageTarget
  & LinkTarget
  & Pick<PlayerApi, "options" | "playback" | "entry" | "signal" | "skip">;

/** What only the player itself can do. */
export interface StopContext {
  readonly host: LinkHost;
  plugins(): Plugin[];
  /** Undefined when no viewer could answer one. */
  dialogs(): Promise<Dialogs> | undefined;
  framesLeft(): number;
  close(outcome: Report["outcome"], error?: BioscopeError): void;
}

/** One standstill: the end of a title, or with an error something else. */
interface Stop {
  readonly error: BioscopeError | undefined;
  /** Aborted when playback goes on by any means. */
  readonly over: AbortController;
  /** How the run ends if the viewer quits now. */
  outcome: Report["outcome"];
  /** Nothing is left but to close, once nothing holds the player open. */
  spent?: boolean;
}

/** Decides what follows when playback stops: the next title, a screen, another try, or the player's end. */
export class StopHandler {
  readonly #outages: OutageWatch;
  #stop: Stop | undefined;
  #holds = 0;

  constructor(private readonly player: StopTarget, private readonly context: StopContext) {
    this.#outages = new OutageWatch(player);
  }

  get error(): BioscopeError | undefined {
    return this.#stop?.error;
  }

  get standing(): boolean {
    return this.#stop !== undefined;
  }

  get held(): boolean {
    return this.#holds > 0;
  }

  hold(): Disposable {
    const stack = new DisposableStack();
    this.#holds++;
    stack.defer(() => {
      if (--this.#holds === 0 && this.#stop?.spent) this.quit();
    });
    return stack;
  }

  /** Playback has ended or, with an error, cannot go on. */
  enter(error: BioscopeError | undefined): void {
    const stop = this.#begin(error);
    (error ? this.#afterError(stop, error) : this.#afterEnd(stop)).catch((cause) =>
      this.context.close("failed", asBioscopeError(cause, "failed", "internal", "The player failed"))
    );
  }

  /** Like `enter`, for an error that nothing can mend. */
  fail(error: BioscopeError): void {
    const stop = this.#begin(error);
    this.#showError(stop, error).catch(() => {}).then(() => this.context.close(stop.outcome, error));
  }

  leave(): void {
    this.#stop?.over.abort();
    this.#stop = undefined;
  }

  quit(): void {
    const { outcome = "quit", error } = this.#stop ?? {};
    this.context.close(outcome, outcome === "quit" ? undefined : error);
  }

  #begin(error: BioscopeError | undefined): Stop {
    this.leave();
    return this.#stop = { error, over: new AbortController(), outcome: error ? "quit" : "ended" };
  }

  #isOver(stop: Stop): boolean {
    return stop !== this.#stop || this.player.signal.aborted;
  }

  #spend(stop: Stop): void {
    stop.spent = true;
    if (!this.#isOver(stop) && !this.held) this.quit();
  }

  async #afterEnd(stop: Stop): Promise<void> {
    const { player, context } = this;
    this.#outages.end();
    player.emit("ended", {});
    if (this.#isOver(stop)) return;
    if (context.framesLeft() <= 0) return this.quit();
    if (player.skip(1)) return;
    for (const plugin of context.plugins()) if (!this.#isOver(stop)) await plugin.afterLast?.();
    if (this.#isOver(stop)) return;
    const { end, url, run } = player.options;
    if (run) await new (await import("./external-links.ts")).ExternalLinks(player, context.host).runProgram(run);
    if (end ?? (url !== undefined || player.entry?.reel !== undefined)) {
      const dialogs = await this.context.dialogs();
      await dialogs?.showEnd(stop.over.signal);
      if (dialogs && !this.#isOver(stop)) return this.quit();
    }
    this.#spend(stop);
  }

  async #afterError(stop: Stop, error: BioscopeError): Promise<void> {
    const { player } = this;
    const couldRead = player.playback?.seekable ?? (player.entry?.reel !== undefined);
    const outage = this.context.plugins().map((plugin) => plugin.outage?.(error)).find(Boolean) ??
      (couldRead && player.interactive ? sourceOutage(error) : undefined);
    if (outage && this.#outages.wait(outage, error)) return;
    if (!outage) this.#outages.end();
    const access = player.entry?.title?.access;
    if (error.kind === "locked" && (access === "code" || access === "online") && player.interactive) {
      player.emit("locked", { code: error.code, message: error.message });
      await (await this.context.dialogs())?.showUnlock(error, stop.over.signal);
      if (!this.#isOver(stop)) this.quit();
      return;
    }
    await this.#showError(stop, error);
    this.#spend(stop);
  }

  async #showError(stop: Stop, error: BioscopeError): Promise<void> {
    const { player } = this;
    stop.outcome = error.kind === "locked" ? "locked" : "failed";
    player.emit(error.kind === "locked" ? "locked" : "error", { code: error.code, message: error.message });
    const { errorSeconds = player.entry?.reel ? ERROR_SECONDS : 0 } = player.options;
    if (errorSeconds === 0 || error.kind === "usage" || this.#isOver(stop)) return;
    const limit = errorSeconds < Infinity ? [AbortSignal.timeout(errorSeconds * 1000)] : [];
    await (await this.context.dialogs())?.showError(error, AbortSignal.any([stop.over.signal, ...limit]));
  }
}
