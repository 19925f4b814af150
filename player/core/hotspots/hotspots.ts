import { messageOf } from "../../../engine/errors.ts";
import { type Hotspot, hotspotsOf } from "../../../protocol/sections/hotspots.ts";
import type { Point } from "../../../renderers/display.ts";
import type { PlayerApi } from "../api.ts";
import { type PositionTarget, watchPosition } from "../position-watch.ts";
import { type ActionEffects, ActionRunner, type ActionTarget } from "./actions.ts";
import { hitAt, placedAt, type PlacedHotspot } from "./regions.ts";

/** Sums of times are this far off in floating point. */
const FLOAT_ERROR_SECONDS = 1e-6;
/** A cue this close after a title's last frame still acts at its end. */
const END_SLACK_SECONDS = 0.1;

/** What hot-spots need of a player. */
export type HotspotTarget = ActionTarget & PositionTarget & Pick<PlayerApi, "playback" | "track">;

/** The hot-spots of the title that is open: where they are, clicks on them, and cues at their times. */
export class Hotspots {
  /** Those that have a region. */
  regions: readonly Hotspot[] = [];
  readonly #actions: ActionRunner;
  /** The cues that have jumped. With nobody watching each does so once, or a loop would never end. */
  readonly #jumped = new Set<string>();
  #cues: readonly Hotspot[] = [];
  /** The first cue that has not been passed. */
  #next = 0;

  constructor(private readonly player: HotspotTarget, effects: ActionEffects) {
    this.#actions = new ActionRunner(player, effects);
    player.onEvent(({ type, position }) => {
      if (type === "loadedmetadata") this.follow();
      if (type === "seeking") this.#passTo(position);
      if (type === "ended") this.#reach(position + END_SLACK_SECONDS);
    });
    watchPosition(player, (seconds, running) => {
      if (running) this.#reach(seconds + FLOAT_ERROR_SECONDS);
      return this.#cues[this.#next]?.from ?? Infinity;
    });
    this.follow();
  }

  /** Those that can be clicked now. */
  get placed(): PlacedHotspot[] {
    return this.player.playback ? placedAt(this.regions, this.player.currentTime + FLOAT_ERROR_SECONDS) : [];
  }

  /** Takes up the title that is open. */
  follow(): void {
    const { player } = this;
    const all = hotspotsOf(player.entry?.title, (message) => player.warn(message));
    this.regions = all.filter(({ path }) => path);
    this.#cues = all.filter(({ path }) => !path).sort((a, b) => a.from - b.from);
    this.#passTo(player.currentTime);
  }

  /** Clicks the hot-spot of an id, or the one at a point of the picture. False when there is none now. */
  click(which: string | Point): boolean {
    const { placed } = this;
    const hotspot = typeof which === "string"
      ? placed.find((one) => one.hotspot.id === which)?.hotspot
      : hitAt(placed, which);
    if (hotspot) this.#act(hotspot, true);
    return hotspot !== undefined;
  }

  /** A jump passes over the cues between, and one at its very target still acts. */
  #passTo(seconds: number): void {
    this.#next = this.#cues.findLastIndex(({ from }) => from < seconds - FLOAT_ERROR_SECONDS) + 1;
  }

  #reach(seconds: number): void {
    const { player } = this;
    while (this.#cues[this.#next]?.from <= seconds && player.playback && !player.playback.seeking) {
      const cue = this.#cues[this.#next++];
      const jumps = cue.actions.some((action) => action.do === "seek" || action.do === "title");
      const key = `${player.track} ${cue.id}`;
      if (jumps && !player.attended && this.#jumped.has(key)) continue;
      if (jumps) this.#jumped.add(key);
      this.#act(cue, false);
    }
  }

  async #act(hotspot: Hotspot, clicked: boolean): Promise<void> {
    const { player } = this;
    player.emit("hotspot", { id: hotspot.id, by: clicked ? "viewer" : "time" });
    try {
      for (const action of hotspot.actions) {
        const waiting = player.signal.aborted ? undefined : this.#actions.perform(action, hotspot, clicked);
        if (waiting) await waiting;
      }
    } catch (error) {
      player.warn(`The hot-spot "${hotspot.id}" failed: ${messageOf(error)}`);
    }
  }
}
