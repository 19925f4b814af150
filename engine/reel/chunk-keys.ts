import { clockTime } from "../util/clock-time.ts";
import { BioscopeError } from "../errors.ts";
import type { KeyProvider, KeyRequest } from "../decrypt/keys.ts";
import type { Work } from "../sync/clock.ts";
import { type Chunk, FREE } from "./chunk-table.ts";
import { KEY_BYTES } from "./cipher.ts";
import { freeKey, periodKey, type TitlePlace } from "./key-schedule.ts";
import type { Keyring } from "./keyring.ts";
import type { ReelFile } from "./reel-file.ts";

/** The keys of one playback's chunks: from the reel's keyring, or else from a provider, each asked for once. */
export class ChunkKeys {
  readonly place: TitlePlace;
  readonly #periodKeys = new Map<number, Uint8Array>();
  #providedTitleKey: Uint8Array | undefined;

  constructor(
    private readonly file: ReelFile,
    private readonly keyring: Keyring,
    title: number,
    private readonly provider?: KeyProvider,
  ) {
    this.place = keyring.place(title);
  }

  /** Whether every period can be read. */
  get hasAll(): boolean {
    return this.#titleKey !== undefined;
  }

  /** Whether a key may yet have to be waited for. */
  get mayWait(): boolean {
    return this.provider !== undefined && !this.hasAll;
  }

  /** Whether anything beyond the preview can be read. */
  get anyPaid(): boolean {
    return this.hasAll || this.#periodKeys.keys().some((period) => period !== FREE);
  }

  get #titleKey(): Uint8Array | undefined {
    return this.keyring.titleKey(this.place.title) ?? this.#providedTitleKey;
  }

  /** The key of a period, if it is at hand. */
  held(period: number): Uint8Array | undefined {
    const known = this.#periodKeys.get(period);
    if (known) return known;
    const titleKey = this.#titleKey;
    const key = period === FREE
      ? this.keyring.freeKey(this.place.title) ?? (titleKey && freeKey(titleKey, this.place))
      : titleKey && periodKey(titleKey, this.place, period);
    if (key) this.#periodKeys.set(period, key);
    return key;
  }

  /** Asks the provider for the whole title's key, and then for the period's. */
  async fetch(period: number, work: Work): Promise<Uint8Array | undefined> {
    this.#providedTitleKey ??= await this.#ask({ type: "title", ...this.place }, work);
    const key = this.held(period) ??
      (period === FREE ? undefined : await this.#ask({ type: "period", ...this.place, period }, work));
    if (key) this.#periodKeys.set(period, key);
    return key;
  }

  /** Why a chunk cannot be read. */
  missing({ seconds }: Chunk): BioscopeError {
    const { access, previewSeconds } = this.file.manifest.titles[this.place.title - 1];
    const what = `${this.file.describe(this.place.title)} of ${this.file.name}`;
    const need = access === "code" ? "a code" : "a code and its licence server";
    let message = `The preview of ${what} ends at ${clockTime(previewSeconds)}. The rest needs ${need}.`;
    if (access === "player") message = `Only its publisher's own players, or their identity, can play ${what}.`;
    else if (this.anyPaid) message = `There is no key for ${what} from ${clockTime(seconds)} on.`;
    else if (previewSeconds === 0) message = `There is no free preview of ${what}. It needs ${need}.`;
    return new BioscopeError("locked", "title-locked", message);
  }

  /** The error for a sound chunk that its key does not open. A provider's wrong key is forgotten, to be asked again. */
  rejected(chunk: Chunk): BioscopeError {
    const { title } = this.place;
    const isOurs = this.keyring.titleKey(title) || (chunk.period === FREE && this.keyring.freeKey(title));
    if (isOurs) return this.file.damagedChunk(title, chunk, "does not open with its key");
    if (this.#providedTitleKey) this.#periodKeys.clear();
    this.#periodKeys.delete(chunk.period);
    this.#providedTitleKey = undefined;
    const message = `The key given for ${this.file.describe(title)} at ${clockTime(chunk.seconds)} is wrong.`;
    return new BioscopeError("locked", "key-wrong", message);
  }

  async #ask(request: KeyRequest, work: Work): Promise<Uint8Array | undefined> {
    const key = await this.provider?.getKey(request, work) ?? undefined;
    if (key === undefined || (key instanceof Uint8Array && key.length === KEY_BYTES)) return key;
    throw new BioscopeError("locked", "key-wrong", `A reel's key must be a Uint8Array of ${KEY_BYTES} bytes.`);
  }
}
