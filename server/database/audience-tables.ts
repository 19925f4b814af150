import type { Generated } from "kysely";
import type { ViewingEvent } from "../../protocol/audience/messages.ts";

/** One run of a player, with one reel. */
export interface ViewingRow {
  number: Generated<number>;
  reel_id: string;
  id: string;
  /** Null for an anonymous viewing. */
  profile: string | null;
  /** Events with a lower number have been stored. */
  next: number;
  /** How far it has come in each title, as JSON. */
  progress: string;
}

export interface EventRow {
  viewing: number;
  n: number;
  title: number;
  type: ViewingEvent["type"];
  position: number;
  happened_at: number;
  /** The event's other fields, as JSON. */
  detail: string;
}

/** A viewer's answers. An erased one keeps its id and revision, so that an old mail cannot bring it back. */
export interface ProfileRow {
  id: string;
  reel_id: string;
  /** As JSON. */
  answers: string | null;
  revision: number;
  /** The latest revision whose mail has been answered. */
  replied_revision: number | null;
  source: "player" | "web" | "mail" | null;
  answered_at: number | null;
}

/** Running totals, so that the dashboard reads no event. Title 0 is the whole reel, and -1 its answers. */
export interface TotalsRow {
  reel_id: string;
  title: number;
  counts: string;
}

/** The tables of the audience. */
export interface AudienceTables {
  viewings: ViewingRow;
  events: EventRow;
  profiles: ProfileRow;
  totals: TotalsRow;
  logins: { id: string; ends_at: number };
}
