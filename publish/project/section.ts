import type { z } from "zod";
import type { BioscopeError } from "../../engine/errors.ts";
import type { SettledTitle } from "../check-plan.ts";

/** A place in a section's own value, such as `[2, "image"]`. */
export type FieldPath = readonly (string | number)[];

/** What a section may ask of the project while it is packed. Each `at` is the field to blame if that fails. */
export interface SectionContext {
  /** The project's titles. Title 1 is the first. */
  readonly titles: readonly SettledTitle[];
  /** The number of the title that this value belongs to, or undefined for the reel's. */
  readonly title: number | undefined;
  /** The reel's server, if it names one. */
  readonly server: string | undefined;
  /** The reel's sections that come before this one in `SECTIONS`, as they were packed. */
  readonly packed: Readonly<Record<string, unknown>>;
  /** Every text that the project has outside its translations, and the names that its titles get by default. */
  texts(): string[];
  /** The real path of a file that the project names. It must exist. */
  file(typed: string, at: FieldPath): string;
  /** Puts a file that the project names into the reel, for anyone to read, and gives its name for `Reel.attachment`. */
  attach(typed: string, at: FieldPath): string;
  /** The number of the title that a number, an id or a name refers to. */
  titleNumber(reference: string | number, at: FieldPath): number;
  /** The length of a title's media. */
  durationSeconds(title: number): Promise<number>;
  /** An error with the project's file, line and field. */
  errorAt(at: FieldPath, problem: string): BioscopeError;
}

/** A key of the project file, or of each of its titles, that becomes the manifest's section of the same name. */
export interface Section<Value = unknown> {
  readonly name: string;
  readonly scope: "reel" | "title";
  /** Its `describe` texts go into the published JSON Schema. */
  readonly schema: z.ZodType<Value>;
  /** The JSON to sign. Without this, it is the parsed value. It is called only where the project has the key. */
  pack?(value: Value, context: SectionContext): unknown;
}
