// The batches of codes of an old edition, and the files that hold their codes.
import { BioscopeError } from "../../engine/errors.ts";
import { unseal } from "../../engine/reel/cipher.ts";
import { batchKeysIn, LABEL_BYTES, SLOT_BYTES, slotSecret } from "../../engine/reel/code-slots.ts";
import { normalizeCode, replyCode } from "../../engine/reel/code.ts";
import { stableIdOf } from "../../engine/reel/edition.ts";
import { wrappingKey } from "../../engine/reel/key-schedule.ts";
import { seriesOf } from "../../engine/reel/manifest.ts";
import { fromHex, toHex } from "../../engine/util/bytes.ts";
import { readText } from "../../platform/files/text.ts";
import { type Batch, openBatchList } from "../code-table.ts";
import type { OldEdition, OldTitle } from "./old-edition.ts";

/** Room for a reel's most codes, in UTF-16. */
const MAX_CODE_FILE_BYTES = 128 * 1024 * 1024;

/** A file of codes. */
export interface CodeFile {
  readonly path: string;
  readonly text: string;
  /** How many of its codes each of the old edition's batches has, by the batch's key in hex. */
  readonly counts: ReadonlyMap<string, number>;
  /** How many of its codes are not the old edition's. */
  readonly strangers: number;
}

/** The codes in a text: one on a line, or in a column of a spreadsheet. */
function codesIn(text: string): Set<string> {
  return new Set(
    text.split(/[\n,;\t]/).flatMap((field) => {
      try {
        return field.length < 25 ? [] : normalizeCode(field);
      } catch {
        return [];
      }
    }),
  );
}

/** Tells which of an old edition's batches a code belongs to. */
export class OldCodes {
  #offsets: Map<string, number> | undefined;

  constructor(private readonly old: OldEdition) {}

  async read(path: string): Promise<CodeFile> {
    const { text } = await readText(path, MAX_CODE_FILE_BYTES);
    const counts = new Map<string, number>();
    let strangers = 0;
    for (const code of codesIn(text)) {
      const key = this.#batchKeyOf(code);
      if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
      else strangers++;
    }
    return { path, text, counts, strangers };
  }

  /**
   * The old edition's batches. A reel of the first release does not list them, so there a code of each must be in
   * `files`. `lost` are the titles that further batches open.
   */
  batches(ownerKey: Uint8Array, files: readonly CodeFile[]): { batches: Batch[]; lost: OldTitle[] } {
    const { manifest, titles, path, slots } = this.old;
    if (manifest.batchKeys !== undefined) {
      const batches = openBatchList(manifest.batchKeys, ownerKey, manifest.id);
      if (batches) return { batches, lost: [] };
      throw new BioscopeError("damaged", "reel-damaged", `${path} is damaged (its batch keys do not open).`);
    }
    const place = ({ number }: OldTitle): { reelId: string; title: number } => ({ reelId: manifest.id, title: number });
    const wraps = ({ number }: OldTitle): string[] => manifest.titles[number - 1].keys?.batches ?? [];
    const replies = new Map(
      titles.filter((title) => title.hidden && wraps(title).length > 0)
        .map((title) => [this.#batchKeyOf(replyCode(title.key!, place(title))), title]),
    );
    const sold = new Set(files.flatMap(({ counts }) => [...counts.keys()]).filter((key) => !replies.has(key)));
    const usual = titles.filter(({ access, hidden }) => access === "code" && !hidden);
    const batches = [...sold].map((hex): Batch => {
      const key = fromHex(hex);
      const opened = titles.filter((title) =>
        wraps(title).some((wrapped) => unseal(wrappingKey(key, place(title)), fromHex(wrapped)))
      );
      const count = sold.size === 1
        ? slots.length / SLOT_BYTES - replies.size
        : Math.max(...files.map(({ counts }) => counts.get(hex) ?? 0));
      const isWhole = usual.length > 0 && usual.every((title) => opened.includes(title));
      return { key, kind: isWhole ? "all" : "some", count, codes: [], titles: opened.map(stableIdOf) };
    });
    for (const [key, title] of replies) {
      if (key) batches.push({ key: fromHex(key), kind: "reply", count: 1, codes: [], titles: [stableIdOf(title)] });
    }
    const found = (title: OldTitle): number => batches.filter((one) => one.titles.includes(stableIdOf(title))).length;
    return { batches, lost: titles.filter((title) => found(title) < wraps(title).length) };
  }

  #batchKeyOf(code: string): string | undefined {
    const { slots, manifest } = this.old;
    const label = (bytes: Uint8Array, offset: number): string => toHex(bytes.subarray(offset, offset + LABEL_BYTES));
    if (!this.#offsets) {
      this.#offsets = new Map();
      for (let offset = 0; offset < slots.length; offset += SLOT_BYTES) this.#offsets.set(label(slots, offset), offset);
    }
    const secret = slotSecret(code, seriesOf(manifest));
    const offset = this.#offsets.get(label(secret, 0));
    return offset === undefined
      ? undefined
      : toHex(batchKeysIn(slots.subarray(offset, offset + SLOT_BYTES), secret)[0]);
  }
}
