import { BioscopeError, messageOf } from "../engine/errors.ts";
import { ENTRY_BYTES, FREE } from "../engine/reel/chunk-table.ts";
import { randomKey, seal, TAG_BYTES } from "../engine/reel/cipher.ts";
import { replyCode } from "../engine/reel/code.ts";
import { publicKeyOf } from "../engine/reel/crypto.ts";
import { HEADER_BYTES } from "../engine/reel/header.ts";
import { attachmentKey, freeKey, periodKey, type TitlePlace, wrappingKey } from "../engine/reel/key-schedule.ts";
import { MAX_MANIFEST_BYTES } from "../engine/reel/limits.ts";
import { type Manifest, parseManifest, type Part, seriesOf, type TitleKeys } from "../engine/reel/manifest.ts";
import type { Work } from "../engine/sync/clock.ts";
import { toHex } from "../engine/util/bytes.ts";
import { attachedBytes, attachedName, changedError, checkAttached } from "./attachments.ts";
import type { SettledTitle } from "./check-plan.ts";
import { type Batch, codeBuckets, sealBatchList } from "./code-table.ts";
import type { Update } from "./editions/update.ts";
import type { Identity } from "./identity.ts";
import type { Attached } from "./plan.ts";
import type { PreparedTitle } from "./prepare-titles.ts";
import { ReelWriter } from "./reel-writer.ts";
import { openMedia, stampOf } from "./title-media.ts";

/** Stands for a hash until its part is written. It is as long as one, so the manifest keeps its size. */
const UNKNOWN_HASH = "0".repeat(64);

/** The name of a poster that is a frame of its title, and none of the publisher's files. */
export const framePosterName = (title: number): string => `titles/${title}/frame.jpg`;

/**
 * Lays out the titles, attachments and codes of a reel, and then writes them. Each assembly draws its own id, and every
 * key that seals is derived with that id: this is what keeps two editions from ever sharing a key and a nonce.
 */
export class Assembly {
  readonly manifest: Manifest;
  readonly #batches: Batch[];
  readonly #steps: ((writer: ReelWriter) => void | Promise<void>)[] = [];
  #bodyBytes = 0;

  constructor(
    private readonly identity: Identity,
    facts: Pick<Manifest, "name" | "server" | "sections">,
    batches: readonly Batch[],
    private readonly update?: Pick<Update, "edition" | "stableIds" | "old">,
  ) {
    const id = toHex(randomKey().subarray(0, 16));
    const inbox = toHex(publicKeyOf("x25519", identity.inboxKey));
    this.manifest = {
      id,
      edition: update?.edition,
      keymap: "standard",
      ...facts,
      inbox,
      titles: [],
      codes: [],
      attachments: Object.create(null),
    };
    this.#batches = [...batches];
  }

  /** `onBatch` is told of the source's bytes as they are written. */
  addTitle({ title, media, frame }: PreparedTitle, work: Work, onBatch: (bytes: number) => void): void {
    const { name, id, access, hidden, periodSeconds, sections = {} } = title;
    const { fileName, bytes, durationSeconds, previewSeconds, chunks } = media;
    const place = { reelId: this.manifest.id, title: this.manifest.titles.length + 1 };
    const stableId = this.update?.stableIds[place.title - 1] ?? place.title;
    const titleKey = access === "open" ? undefined : randomKey();
    const keyOf = titleKey &&
      ((period: number) => period === FREE ? freeKey(titleKey, place) : periodKey(titleKey, place, period));

    const ownName = (folder: string, file: Attached): string => `titles/${place.title}/${folder}/${attachedName(file)}`;
    const sealing = keyOf && { title: place.title, key: keyOf(FREE) };
    // No part of a `player` title is free, so a frame of one is sealed like the rest.
    const poster = title.poster ? this.attach(ownName("poster", title.poster), title.poster) : frame &&
      this.attach(framePosterName(place.title), { name, bytes: frame }, access === "player" ? sealing : undefined);
    const subtitles = (title.subtitles ?? []).map(({ file, language, name }, index) => (
      { attachment: this.attach(ownName(`subtitles-${index + 1}`, file), file, sealing), language, name }
    ));

    const table = this.#reserve(chunks.length * ENTRY_BYTES);
    const storedBytes = this.#reserve(bytes + (keyOf ? chunks.length * TAG_BYTES : 0)).bytes;
    this.#steps.push(async (writer) => {
      await using source = await openMedia(media.path, work);
      await writer.writeChunks(table, { source, chunks, place, keyOf, onBatch });
      if (stampOf(media.path) !== media.stamp) throw changedError(media.path);
    });
    const times = { durationSeconds, previewSeconds, periodSeconds };
    const names = { name, id, ...stableId !== place.title && { stableId } };
    const facts = { ...names, access, hidden, ...times, fileName, bytes, poster, subtitles, sections };
    const keys = titleKey && this.#wrap(titleKey, place, stableId, title);
    this.manifest.titles.push({ ...facts, table, storedBytes, keys });
  }

  /** Adds a file under a name, which it gives back. `sealing` is a title, and that title's free key. */
  attach(name: string, file: Attached, sealing?: { title: number; key: Uint8Array }): string {
    const { id, attachments } = this.manifest;
    if (name in attachments) throw new BioscopeError("usage", "invalid-plan", `Two attachments are named "${name}".`);
    const fileBytes = checkAttached(file);
    const part = attachments[name] = { ...this.#reserve(fileBytes + (sealing ? TAG_BYTES : 0)), title: sealing?.title };
    this.#steps.push(async (writer) => {
      const bytes = await attachedBytes(file, fileBytes);
      writer.writePart(part, sealing ? seal(attachmentKey(sealing.key, id, name), bytes) : bytes);
    });
    return name;
  }

  /** Adds the codes, after all else, and gives the size that the reel will have. */
  close(): number {
    this.manifest.batchKeys = sealBatchList(this.#batches, this.identity.ownerKey, this.manifest.id);
    const oldSlots = this.update?.old.slots ?? new Uint8Array(0);
    for (const bucket of codeBuckets(this.#batches, seriesOf(this.manifest), oldSlots)) {
      const part = this.#reserve(bucket.length);
      this.manifest.codes.push(part);
      this.#steps.push((writer) => writer.writePart(part, bucket));
    }
    try {
      // What no reader would accept is never signed.
      const manifest = this.#encoded();
      if (manifest.length > MAX_MANIFEST_BYTES) {
        throw new RangeError(`its manifest would pass the limit of ${MAX_MANIFEST_BYTES} bytes`);
      }
      parseManifest(manifest, this.#bodyBytes);
      return HEADER_BYTES + manifest.length + this.#bodyBytes;
    } catch (error) {
      throw new BioscopeError("usage", "invalid-plan", `The reel cannot be made: ${messageOf(error)}.`);
    }
  }

  /** Writes and signs the reel, once it is closed. `name` is what errors call the file. */
  async write(file: Deno.FsFile, name: string): Promise<void> {
    const writer = new ReelWriter(file, name, this.#encoded().length);
    for (const step of this.#steps) await step(writer);
    await writer.finish(this.#encoded(), this.#bodyBytes, this.identity.signingKey, this.#version);
  }

  /** A reader of version 1 plays any edition, but would call its offline codes wrong. Then it must refuse the reel. */
  get #version(): number {
    const { edition, titles } = this.manifest;
    const hasCodes = titles.some(({ access }) => access === "code") ||
      this.#batches.some(({ kind }) => kind !== "reply");
    return edition && hasCodes ? 2 : 1;
  }

  #encoded(): Uint8Array {
    return new TextEncoder().encode(JSON.stringify(this.manifest));
  }

  #reserve(bytes: number): Part {
    this.#bodyBytes += bytes;
    return { offset: this.#bodyBytes - bytes, bytes, sha256: UNKNOWN_HASH };
  }

  #wrap(titleKey: Uint8Array, place: TitlePlace, stableId: number, { access, hidden }: SettledTitle): TitleKeys {
    const wrap = (holderKey: Uint8Array): string => toHex(seal(wrappingKey(holderKey, place), titleKey));
    const owner = wrap(this.identity.ownerKey);
    if (access === "player") return { owner, player: wrap(this.identity.playerKey), batches: [] };
    if (hidden) {
      const codes = [replyCode(titleKey, place)];
      this.#batches.push({ key: randomKey(), kind: "reply", titles: [stableId], count: 1, codes });
    }
    const batches = this.#batches.filter(({ titles }) => titles.includes(stableId)).map(({ key }) => wrap(key));
    return { owner, batches, free: toHex(freeKey(titleKey, place)) };
  }
}
