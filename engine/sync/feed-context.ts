import type { Emit } from "../playback/events.ts";
import type { Pipeline } from "../decode/pipeline.ts";
import type { Statistics } from "../playback/statistics.ts";
import type { HeldWork } from "./clock.ts";
import type { Timeline } from "./timeline.ts";

/** What the feeds of picture and sound work with. */
export interface FeedContext {
  readonly pipeline: Pipeline;
  readonly timeline: Timeline;
  /** Each feed has its own. */
  readonly work: HeldWork;
  readonly statistics: Statistics;
  readonly emit: Emit;
  /** Asks the scheduler for another look, soon. */
  wake(): void;
  /** How far the sound is ahead of the timeline; undefined when none is being heard. */
  soundAheadSeconds(): number | undefined;
}
