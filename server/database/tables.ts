// The rows of every table. A name that ends in `_at` is milliseconds since 1970; a flag is 0 or 1; a key is hex.
import type { AudienceTables } from "./audience-tables.ts";

export interface ReelRow {
  id: string;
  name: string;
  publisher: string;
  /** The X25519 secret that opens what viewers seal to the publisher. */
  inbox_key: string;
  /** The manifest's sections, as JSON. */
  sections: string;
  added_at: number;
  /** The id of its first edition, which need not be registered. */
  series: string;
  edition: number;
}

export interface TitleRow {
  reel_id: string;
  number: number;
  /** What the manifest says of it, as JSON. */
  facts: string;
  /** An `open` title has none. */
  key: string | null;
  /** A free preview that is longer than the reel's own. */
  preview_seconds: number | null;
}

/** Codes that were made together, and their limits. Null is no limit. */
export interface BatchRow {
  id: string;
  label: string | null;
  order_id: string | null;
  plays: number | null;
  watch_seconds: number | null;
  valid_seconds: number | null;
  ends_at: number | null;
  binds: number;
  seats: number;
  made_at: number;
}

/** What a batch's codes open. Title 0 stands for every title that is not hidden. */
export interface GrantRow {
  batch_id: string;
  reel_id: string;
  title: number;
}

export interface CodeRow {
  /** The code's hash. */
  id: string;
  batch_id: string;
  plays_used: number;
  seconds_used: number;
  first_used_at: number | null;
  bound_player: string | null;
  revoked_at: number | null;
}

/** One player's viewing of one title. */
export interface SessionRow {
  id: string;
  code_id: string;
  reel_id: string;
  title: number;
  player: string;
  seat: string;
  /** Proves the player's requests and seals the answers. */
  secret: string;
  /** The highest request number so far. */
  counter: number;
  /** `replaced`: a newer session has taken its seat or its play. */
  state: "open" | "closed" | "replaced";
  lease_ends_at: number;
  /** When its play was counted. */
  play_began_at: number | null;
  /** The periods whose keys its play has had, as a JSON list of `[first, last]`. */
  periods: string;
  /** When its allowance of keys will be full again. */
  rested_at: number;
}

/** A webhook request that has been seen, and must not count again. */
export interface DeliveryRow {
  id: string;
  sent_at: number;
}

/** The database, as Kysely sees it. */
export interface Tables extends AudienceTables {
  schema_version: { version: number };
  reels: ReelRow;
  titles: TitleRow;
  batches: BatchRow;
  grants: GrantRow;
  codes: CodeRow;
  sessions: SessionRow;
  deliveries: DeliveryRow;
  /** Orders that were refunded or disputed, whether or not they have a code yet. */
  reversals: { order_id: string; reversed_at: number };
  /** How many codes a reel's questionnaire has given, and the `RewardTerms` of further ones, as JSON. */
  rewards: { reel_id: string; given: number; terms: string };
  /** One row, which the health check changes. */
  heartbeat: { beats: number };
}
