import { wrongKeyError } from "../decrypt/keys.ts";
import type { BioscopeError } from "../errors.ts";
import type { DecodeObserver } from "./decoder.ts";

/** A key is taken for wrong when this many of its packets have failed, and they are this share of all. */
const WRONG_KEY_FAULTS = 8;
const WRONG_KEY_SHARE = 0.1;
/** After this many, a key has proved itself, and faults are damage. */
const PROVING_STEPS = 300;

/** Keeps count of what decoders make of their packets, to tell damage from a wrong key. */
export class FaultCounter {
  count = 0;
  #keys = new Map<string, { faults: number; steps: number }>();

  readonly observe: DecodeObserver = (sound, packet) => {
    if (!sound) this.count++;
    if (!packet?.keyId) return;
    const counts = this.#keys.get(packet.keyId) ?? { faults: 0, steps: 0 };
    if (counts.steps >= PROVING_STEPS) return;
    this.#keys.set(packet.keyId, { faults: counts.faults + (sound ? 0 : 1), steps: counts.steps + 1 });
  };

  /** Common Encryption has no check of its own: a wrong key shows only as packets that do not decode. */
  wrongKey(name: string): BioscopeError | undefined {
    if (this.count < WRONG_KEY_FAULTS) return undefined;
    for (const [keyId, { faults, steps }] of this.#keys) {
      if (faults < WRONG_KEY_FAULTS || faults < steps * WRONG_KEY_SHARE) continue;
      return wrongKeyError(keyId, name);
    }
  }

  /** Starts counting anew. */
  reset(): void {
    this.count = 0;
    this.#keys = new Map();
  }
}
