import { join } from "node:path";
import { BioscopeError, messageOf } from "../../../engine/errors.ts";
import { writeWhole } from "../../../platform/files/whole-output.ts";

const VERSION = 1;
const PRIVATE_FOLDER = 0o700;
const PRIVATE_FILE = 0o600;

/** `BIOSCOPE_STATE`, or the platform's usual place for an application's state. Undefined for a user with no home. */
export function stateFolder(): string | undefined {
  const under = (variable: string, ...path: string[]): string | undefined => {
    const base = Deno.env.get(variable);
    return base ? join(base, ...path) : undefined;
  };
  const usual = Deno.build.os === "windows"
    ? under("LOCALAPPDATA", "Bioscope")
    : Deno.build.os === "darwin"
    ? under("HOME", "Library", "Application Support", "Bioscope")
    : under("XDG_STATE_HOME", "bioscope") ?? under("HOME", ".local", "state", "bioscope");
  return under("BIOSCOPE_STATE") ?? usual;
}

/**
 * What the viewer chose to have remembered: JSON values by name, in `viewer.json`. Nothing is made on the disk before
 * the first `set`. It never throws: it warns once, and then remembers only for as long as the player runs.
 */
export class ViewerState {
  #values: Record<string, unknown> | undefined;
  #unusable = false;

  /** Reads nothing yet. */
  constructor(readonly folder: string | undefined, private readonly warn: (message: string) => void) {}

  /** The value of a name, as it was stored: check its shape. */
  get(name: string): unknown {
    const values = this.#values ??= this.#read();
    return Object.hasOwn(values, name) ? values[name] : undefined;
  }

  /** Stores a value, or with undefined forgets it. Tells whether that reached the disk. */
  set(name: string, value: unknown): boolean {
    if (value === undefined && this.get(name) === undefined) return true;
    // Read afresh, as another player may have written since.
    const stored = this.#unusable ? undefined : this.#read();
    const values = this.#values = { ...this.#unusable ? this.#values : stored, [name]: value };
    if (this.#unusable) return false;
    try {
      if (!this.folder) throw new BioscopeError("failed", "no-home", "there is no home folder. Set BIOSCOPE_STATE.");
      Deno.mkdirSync(this.folder, { recursive: true, mode: PRIVATE_FOLDER });
      const text = `${JSON.stringify({ version: VERSION, values }, null, 2)}\n`;
      writeWhole(join(this.folder, "viewer.json"), text, { force: true, mode: PRIVATE_FILE });
      return true;
    } catch (error) {
      this.#giveUp(messageOf(error));
      return false;
    }
  }

  /** Makes `get` see what other players have stored since. */
  refresh(): void {
    if (!this.#unusable) this.#values = undefined;
  }

  #read(): Record<string, unknown> {
    if (!this.folder) return {};
    const path = join(this.folder, "viewer.json");
    try {
      const { version, values } = JSON.parse(Deno.readTextFileSync(path).replace(/^\ufeff/, ""));
      if (version === VERSION && typeof values === "object" && values !== null) return values;
      if (!(version > VERSION)) throw new Error("it is not a viewer's state");
      this.#giveUp(`${path} is of version ${version}, from a newer Bioscope; this one reads version ${VERSION}.`);
    } catch (error) {
      const absent = error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory;
      if (!absent) this.#giveUp(`${path} cannot be read (${messageOf(error)}). Mend or delete it.`);
    }
    return {};
  }

  #giveUp(reason: string): void {
    if (!this.#unusable) this.warn(`Nothing can be remembered: ${reason}`);
    this.#unusable = true;
  }
}
