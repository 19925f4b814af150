import { createHash } from "node:crypto";
import { dirname } from "node:path";
import { messageOf } from "../../engine/errors.ts";
import { frameMd5 } from "../../engine/extract/frame-hash.ts";
import type { Frame } from "../../engine/decode/frame.ts";
import type { Report } from "../../engine/playback/report.ts";
import type { FrameFate } from "../../engine/playback/statistics.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import type { Plan } from "../plan.ts";
import type { Failure } from "../result.ts";
import type { FrameWatcher } from "../simulate/play.ts";
import { frameLine } from "./golden.ts";

const THUMBNAIL_BOX = { width: 320, height: 240 };
/** Actions after which the frames are no longer the title's, from first to last. */
const JUMPS = new Set(["seek", "step", "loop"]);

/** The index of the position nearest to a time, in a rising list. */
function nearest(positions: readonly number[], seconds: number): number {
  let [low, high] = [0, positions.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (seconds > (positions[middle] + positions[middle + 1]) / 2) low = middle + 1;
    else high = middle;
  }
  return low;
}

async function savePicture(frame: Frame, path: string, failure: Failure): Promise<void> {
  const { toImage } = await import("../../engine/extract/image.ts");
  try {
    const image = await toImage(frame);
    const small = image.width <= THUMBNAIL_BOX.width ? image : await toImage(frame, THUMBNAIL_BOX);
    failure.thumbnail = `data:image/png;base64,${(await small.toPng()).toBase64()}`;
    await Deno.mkdir(dirname(path), { recursive: true });
    writeWhole(path, await image.toPng(), { force: true });
    failure.picture = path;
  } catch (error) {
    failure.message += ` Its picture was not saved: ${messageOf(error)}`;
  }
}

/** Hashes a case's frames as they come, and holds on to the first that is not as expected. */
export class FrameCheck implements FrameWatcher, Disposable {
  /** The frames' lines for a golden, while recording. */
  readonly lines: string[] = [];
  readonly #digest = createHash("md5");
  readonly #hashes: boolean;
  /** The list's positions, where the case jumps about in a title and its frames are looked up by time. */
  readonly #positions: number[] | undefined;
  readonly #wrong = new Map<string, { frame: Frame; index: number; failure: Failure }>();
  #count = 0;

  constructor(private readonly plan: Plan) {
    this.#hashes = Boolean(plan.record || plan.golden || plan.hashList || plan.expect.digest);
    const jumps = plan.start || plan.script.some((action) => JUMPS.has(action.do));
    this.#positions = jumps ? plan.hashList?.positions : undefined;
  }

  addFrame(frame: Frame, { presented }: FrameFate, clockSeconds: number): void {
    if (!this.#hashes) return;
    const { hashList, golden, record } = this.plan;
    const md5 = frameMd5(frame);
    this.#digest.update(`${md5}\n`);
    if (hashList) {
      const index = this.#positions ? nearest(this.#positions, frame.positionSeconds) : this.#count;
      this.#compare(this.#listKey, frame, index, hashList.hashes[index], md5);
    }
    if (golden || record) {
      const line = frameLine(frame, presented, clockSeconds, md5);
      if (golden) this.#compare("golden", frame, this.#count, golden.frame[this.#count], line);
      else this.lines.push(line);
    }
    this.#count++;
  }

  /** Ends the check, and saves the picture of each frame that it names. */
  async finish({ outcome }: Report): Promise<{ digest?: string; failures: Failure[] }> {
    const { hashList, golden, maxFrames, picturePath, expect } = this.plan;
    const failures: Failure[] = [];
    for (const { frame, index, failure } of this.#wrong.values()) {
      await savePicture(frame, `${picturePath}.frame-${index}.png`, failure);
      failures.push(failure);
    }
    const missing = (check: string, expected: string | undefined): void => {
      if (expected === undefined || this.#wrong.has(check)) return;
      failures.push({ check, message: `Frame ${this.#count} never came.`, expected, actual: "no more" });
    };
    // A list of the whole title is not used up by a case that means to play a part.
    const stopsShort = this.#count === maxFrames || outcome === "quit" || (outcome !== "ended" &&
      (expect.outcome ?? expect.errorCode) !== undefined);
    const isPart = hashList?.positions && this.#count > 0 && (this.#positions || stopsShort);
    if (!isPart) missing(this.#listKey, hashList?.hashes[this.#count]);
    missing("golden", golden?.frame[this.#count]);
    return { digest: this.#hashes ? this.#digest.digest("hex") : undefined, failures };
  }

  [Symbol.dispose](): void {
    for (const { frame } of this.#wrong.values()) frame.release();
  }

  get #listKey(): string {
    return this.plan.expect.framemd5 ? "framemd5" : "frameHashes";
  }

  #compare(check: string, frame: Frame, index: number, expected: string | undefined, actual: string): void {
    if (expected === actual || this.#wrong.has(check)) return;
    const from = check === "golden" ? " from the golden" : "";
    const message = `Frame ${index}, at ${frame.positionSeconds.toFixed(3)} s, differs${from}.`;
    const failure = { check, message, expected: expected ?? "no more", actual };
    this.#wrong.set(check, { frame: frame.clone(), index, failure });
  }
}
