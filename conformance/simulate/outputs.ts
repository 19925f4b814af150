import { createHash } from "node:crypto";
import { NullAudio } from "../../audio/null.ts";
import type { PlaybackOptions } from "../../engine/playback/options.ts";
import type { Renderer } from "../../engine/output/renderer.ts";
import { NullRenderer } from "../../renderers/null.ts";
import type { Plan } from "../plan.ts";
import { seeded } from "./random.ts";

/** The case's display. A renderer of the user's gets each frame first, and the display's delays come after it. */
export function simulatedRenderer({ conditions, seed }: Plan, own: Renderer | undefined): Renderer {
  const { refreshHz, present = 0, jitter = 0, slow } = conditions.display ?? {};
  const [jitters, chances] = [seeded(seed, "display"), seeded(seed, "slow presents")];
  const display = new NullRenderer({
    refreshHz,
    presentSeconds: () => present + jitter * jitters() + (slow && chances() < slow.chance ? slow.duration : 0),
  });
  if (!own) return display;
  return {
    name: own.name,
    convert: own.convert?.bind(own),
    configure: own.configure?.bind(own),
    prepare: own.prepare?.bind(own),
    setPlaying: own.setPlaying?.bind(own),
    dispose: own.dispose?.bind(own),
    async present(frame, work) {
      await own.present(frame, work);
      await display.present(frame, work);
    },
  };
}

/** The case's decoder speed. */
export function simulatedDecoding({ conditions: { decode }, seed }: Plan): PlaybackOptions["decodeCostSeconds"] {
  if (!decode) return undefined;
  const { frame = 0, keyFrame = frame, jitter = 0 } = decode;
  const random = seeded(seed, "decode");
  return ({ key }) => (key ? keyFrame : frame) + jitter * random();
}

/** The case's sound device, which also hashes what it is given. */
export class HashingAudio extends NullAudio {
  readonly #hash = createHash("md5");

  constructor({ conditions: { audio = {} } }: Plan) {
    let endSeconds = 0;
    // Where stalls overlap, the later one starts when the earlier has ended.
    const stalls = audio.stalls?.toSorted((a, b) => a.at - b.at).map(({ at, duration }) => {
      const atSeconds = Math.max(at, endSeconds);
      endSeconds = Math.max(endSeconds, at + duration);
      return { atSeconds, durationSeconds: endSeconds - atSeconds };
    });
    super({ latencySeconds: audio.latency, drift: audio.drift, stalls });
  }

  override write(samples: Float32Array): void {
    this.#hash.update(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
    super.write(samples);
  }

  /** Ends the hash. */
  md5(): string {
    return this.#hash.digest("hex");
  }
}
