import { BioscopeError } from "../engine/errors.ts";
import { stableIdOf, titleByStableId } from "../engine/reel/edition.ts";
import type { ReelTitle } from "../engine/reel/reader.ts";
import type { Reel } from "../engine/reel/reel.ts";
import { fromHex, toHex } from "../engine/util/bytes.ts";
import type { Database, Queries } from "./database/database.ts";
import { wholePeriods } from "./licence/periods.ts";

/** What registering needs of a publisher's `Identity`. Only title keys and `inboxKey` are stored. */
export interface PublisherKeys {
  /** The publisher's public name. */
  readonly fingerprint: string;
  /** Opens the reel's title keys. */
  readonly ownerKey: Uint8Array;
  /** Opens what viewers seal to the publisher. */
  readonly inboxKey: Uint8Array;
}

/** A title that the server knows. */
export interface StoredTitle extends ReelTitle {
  /** An `open` title has none. */
  readonly key?: Uint8Array;
}

/** A reel that the server knows. Nothing in it ever changes. */
export interface StoredReel {
  readonly id: string;
  /** The id that all its editions share. */
  readonly seriesId: string;
  /** Which edition it is, from 1. */
  readonly edition: number;
  readonly name: string;
  readonly publisher: string;
  readonly inboxKey: Uint8Array;
  readonly sections: Readonly<Record<string, unknown>>;
  readonly titles: readonly StoredTitle[];
}

const ROWS_AT_ONCE = 500;
const MOST_CACHED = 1000;

/** Gives a new edition the previews that the server has lengthened in the edition before it. */
async function keepPreviews(tx: Queries, reel: Reel): Promise<void> {
  const before = tx.selectFrom("reels").select("id").where("series", "=", reel.seriesId)
    .where("publisher", "=", reel.publisher).where("edition", "<", reel.edition)
    .orderBy("edition", "desc").orderBy("added_at", "desc").limit(1);
  const rows = await tx.selectFrom("titles").select(["facts", "preview_seconds"]).where("reel_id", "=", before)
    .where("preview_seconds", "is not", null).execute();
  for (const { facts, preview_seconds: seconds } of rows) {
    const title = titleByStableId(reel.titles, stableIdOf(JSON.parse(facts)));
    if (title?.access !== "online" || seconds! <= title.previewSeconds) continue;
    await tx.updateTable("titles").set({ preview_seconds: wholePeriods(title, seconds!) })
      .where("reel_id", "=", reel.id).where("number", "=", title.number).execute();
  }
}

/** The registered reels. */
export class Reels {
  readonly #cache = new Map<string, StoredReel>();

  constructor(private readonly database: Database, private readonly now: () => number) {}

  /** Registers a reel, and tells whether it is new here. */
  async add(reel: Reel, publisher: PublisherKeys): Promise<boolean> {
    if (reel.publisher !== publisher.fingerprint) {
      const message = `"${reel.name}" was packed with another identity, whose fingerprint is ${reel.publisher}.`;
      throw new BioscopeError("locked", "wrong-identity", message);
    }
    await reel.unlock(publisher.ownerKey);
    const titles = reel.titles.map((title) => {
      const key = reel.titleKey(title.number);
      return { reel_id: reel.id, number: title.number, facts: JSON.stringify(title), key: key ? toHex(key) : null };
    });
    const isNew = await this.database.queries.transaction().execute(async (tx) => {
      const added = await tx.insertInto("reels").values({
        id: reel.id,
        name: reel.name.replaceAll("\0", ""),
        publisher: reel.publisher,
        inbox_key: toHex(publisher.inboxKey),
        sections: JSON.stringify(reel.sections),
        added_at: this.now(),
        series: reel.seriesId,
        edition: reel.edition,
      }).onConflict((conflict) => conflict.doNothing()).returning("id").executeTakeFirst();
      for (let first = 0; added && first < titles.length; first += ROWS_AT_ONCE) {
        await tx.insertInto("titles").values(titles.slice(first, first + ROWS_AT_ONCE)).execute();
      }
      if (added && reel.edition > 1) await keepPreviews(tx, reel);
      return added !== undefined;
    });
    await this.database.flush();
    return isNew;
  }

  /** The reel with this id, if it is registered. Inside a transaction, give that as `queries`. */
  async get(id: string, queries: Queries = this.database.queries): Promise<StoredReel | undefined> {
    const cached = this.#cache.get(id);
    if (cached || !/^[0-9a-f]{32}$/.test(id)) return cached;
    const row = await queries.selectFrom("reels").selectAll().where("id", "=", id).executeTakeFirst();
    if (!row) return undefined;
    const titles = await queries.selectFrom("titles").selectAll().where("reel_id", "=", id).orderBy("number").execute();
    const reel = {
      id,
      seriesId: row.series,
      edition: row.edition,
      name: row.name,
      publisher: row.publisher,
      inboxKey: fromHex(row.inbox_key),
      sections: JSON.parse(row.sections),
      titles: titles.map(({ facts, key }) => ({ ...JSON.parse(facts), key: key ? fromHex(key) : undefined })),
    };
    if (this.#cache.size >= MOST_CACHED) this.#cache.delete(this.#cache.keys().next().value!);
    this.#cache.set(id, reel);
    return reel;
  }

  /** The same, but an unknown reel is an error. */
  async require(id: string, name: string = id): Promise<StoredReel> {
    const reel = await this.get(id);
    if (reel) return reel;
    const message = `The reel ${name} is not registered. Register it with: bioscope admin add REEL --identity FILE`;
    throw new BioscopeError("input", "reel-unknown", message);
  }

  /** The registered editions of a reel, itself too, in the order in which they were added. */
  async editions({ seriesId, publisher }: StoredReel): Promise<StoredReel[]> {
    // Anyone can sign a reel that claims a series, so only one publisher's count.
    const rows = await this.database.queries.selectFrom("reels").select("id").where("series", "=", seriesId)
      .where("publisher", "=", publisher).orderBy("added_at").orderBy("edition").orderBy("id").execute();
    return await Promise.all(rows.map(({ id }) => this.require(id)));
  }

  /** The ids of those. */
  async editionIds(reel: StoredReel): Promise<string[]> {
    return (await this.editions(reel)).map(({ id }) => id);
  }

  /** The newest edition of every reel, the oldest reel first. */
  async newest(): Promise<StoredReel[]> {
    const series = Map.groupBy(await this.list(), ({ publisher, seriesId }) => `${publisher} ${seriesId}`);
    return [...series.values()].map((all) => all.reduce((a, b) => b.edition >= a.edition ? b : a));
  }

  /** Every reel, the oldest first. */
  async list(): Promise<StoredReel[]> {
    const rows = await this.database.queries.selectFrom("reels").select("id").orderBy("added_at").orderBy("id")
      .execute();
    return await Promise.all(rows.map(({ id }) => this.require(id)));
  }
}

/** The `online` title with this number or id. */
export function onlineTitle(reel: StoredReel, name: number | string): StoredTitle {
  const title = reel.titles.find(({ id }) => id === name) ?? reel.titles.find(({ number }) => number === Number(name));
  if (!title) {
    const message =
      `"${reel.name}" has no title "${name}". Give a title's id, or its number up to ${reel.titles.length}.`;
    throw new BioscopeError("usage", "title-unknown", message);
  }
  if (title.access === "online") return title;
  const message = `Title ${title.number} of "${reel.name}" has ${title.access} access, and asks no server for keys.`;
  throw new BioscopeError("usage", "title-not-online", message);
}

/** The titles that a whole reel stands for. There must be some. */
export function publicOnlineTitles(reel: StoredReel): StoredTitle[] {
  const titles = reel.titles.filter(({ access, hidden }) => access === "online" && !hidden);
  if (titles.length > 0) return titles;
  const message = `"${reel.name}" has no title that asks a server for keys. Pack it with --access online, or name a ` +
    "hidden title.";
  throw new BioscopeError("usage", "title-not-online", message);
}
