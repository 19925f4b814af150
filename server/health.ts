import type { DatabaseUnavailable } from "./database/database.ts";
import type { Store } from "./store.ts";

/** A full disc may still take a small write, into space that the database already has. So it is remembered this long. */
const FULL_DISC_MS = 30_000;

/** Tells whether the database takes writes. */
export class Health {
  #full: { error: DatabaseUnavailable; at: number } | undefined;
  #writing: Promise<unknown> | undefined;

  constructor(private readonly store: Store) {}

  /** Takes note of a request that the database has failed. */
  note(error: DatabaseUnavailable): void {
    if (error.full) this.#full = { error, at: this.store.now() };
  }

  /** Commits a write, which checks that come meanwhile share. It throws the reason why it cannot. */
  async check(): Promise<void> {
    const { database: { queries }, now } = this.store;
    if (this.#full && now() < this.#full.at + FULL_DISC_MS) throw this.#full.error;
    await (this.#writing ??= queries.updateTable("heartbeat").set(({ eb }) => ({ beats: eb("beats", "+", 1) }))
      .execute()
      .finally(() => this.#writing = undefined));
  }
}
