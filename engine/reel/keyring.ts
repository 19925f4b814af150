import { BioscopeError } from "../errors.ts";
import type { Work } from "../sync/clock.ts";
import { fromHex } from "../util/bytes.ts";
import { unseal } from "./cipher.ts";
import { batchKeysIn, bucketOf, slotSecret } from "./code-slots.ts";
import { normalizeCode } from "./code.ts";
import { freeKey, type TitlePlace, wrappingKey } from "./key-schedule.ts";
import { seriesOf, type TitleKeys } from "./manifest.ts";
import type { ReelFile } from "./reel-file.ts";

/** The title keys of one reel that have been unlocked. They stay in memory. */
export class Keyring {
  readonly #titleKeys = new Map<number, Uint8Array>();

  constructor(private readonly file: ReelFile) {}

  place(title: number): TitlePlace {
    return { reelId: this.file.manifest.id, title };
  }

  titleKey(title: number): Uint8Array | undefined {
    return this.#titleKeys.get(title);
  }

  /** The key of a title's headers, preview and attachments, if it is public or the title is unlocked. */
  freeKey(title: number): Uint8Array | undefined {
    const published = this.file.manifest.titles[title - 1].keys?.free;
    const titleKey = this.titleKey(title);
    return published ? fromHex(published) : titleKey && freeKey(titleKey, this.place(title));
  }

  /** Takes the publisher's owner key, their player key or a batch's key. Gives the titles that it opens. */
  addHolderKey(holderKey: Uint8Array): number[] {
    const wrapped = ({ owner, player, batches }: TitleKeys): string[] => [owner, ...player ? [player] : [], ...batches];
    return this.file.manifest.titles.flatMap(({ keys }, index) => {
      const title = index + 1;
      const wrapping = wrappingKey(holderKey, this.place(title));
      const titleKey = keys && wrapped(keys).values().map((one) => unseal(wrapping, fromHex(one))).find(Boolean);
      if (!titleKey) return [];
      this.#titleKeys.set(title, titleKey);
      return [title];
    });
  }

  /** Takes one title's own key. A wrong one shows when the title is read. */
  addTitleKey(title: number, key: Uint8Array): void {
    if (this.file.manifest.titles[title - 1]?.keys) this.#titleKeys.set(title, key);
  }

  /** Takes a code as it was typed, and gives the titles that it opens. It throws unless there is one. */
  async addCode(typed: string, work: Work): Promise<number[]> {
    const { codes } = this.file.manifest;
    const secret = slotSecret(normalizeCode(typed), seriesOf(this.file.manifest));
    const part = codes[bucketOf(secret, codes.length)];
    const batchKeys = part ? batchKeysIn(await this.file.part(part, "its table of codes", work), secret) : [];
    const titles = batchKeys.flatMap((batchKey) => this.addHolderKey(batchKey));
    if (titles.length > 0) return titles;
    const message = `The code is typed correctly, but it is not one of the codes of ${this.file.name}.`;
    throw new BioscopeError("locked", "code-wrong", message);
  }
}
