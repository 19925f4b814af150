import { ScreenError } from "../errors.ts";
import type { FieldData, ScreenInfo, ScreenSize } from "./attributes.ts";
import { cellCount, EMPTY, toCells } from "./cells.ts";
import { startOf } from "./check.ts";
import { checkScreen, type ScreenData } from "./data.ts";
import { dataOf, FieldRecord } from "./field.ts";
import { JSON_VERSION, readJson, type ScreenJson } from "./json.ts";
import { applyLayout, layoutData, type ScreenLayout } from "./layout.ts";

/** A place on a screen. Both count from 1. */
export interface Place {
  readonly row: number;
  readonly column: number;
}

/** Replaces a record's content or, if its layout refuses that, throws and leaves it. Not for applications. */
export let load: (record: ScreenRecord, data: ScreenData) => void;
/** Moves the cursor and sets the id, after a partial refresh. Not for applications. */
export let setInfo: (record: ScreenRecord, info: ScreenInfo) => void;

/** A record's content as plain data, hidden text included. */
export function contentOf(record: ScreenRecord): ScreenData {
  const { size, cursor, id, formatted } = record;
  return { info: { ...size, cursor, id, formatted }, fields: record.fields.map(dataOf) };
}

/**
 * A screen of fields. Made with no layout it is generic, and takes any screen. A subclass that passes a layout is a
 * typed record: it names its fields, and refuses any other screen.
 *
 * @example
 * ```ts
 * import { defineScreen, ScreenRecord } from "bioscope/screens";
 *
 * const screen = defineScreen({ fields: [{ text: "Welcome", protected: true }, { name: "user", length: 8 }] });
 * screen.field("user").setText("ADA");
 * for (const field of screen) console.log(field.number, field.text);
 * console.log(ScreenRecord.fromJSON(JSON.parse(JSON.stringify(screen))).equals(screen)); // true
 * ```
 */
export class ScreenRecord implements Iterable<FieldRecord> {
  readonly #layout: ScreenLayout | undefined;
  #info: ScreenInfo = { rows: 24, columns: 80 };
  #fields: readonly FieldRecord[] = [];

  static {
    load = (record, data) => record.#take(record.#layout ? applyLayout(record.#layout, data) : data);
    setInfo = (record, info) => record.#info = info;
  }

  /** Makes an empty generic record, or one with the blank fields of a layout. */
  constructor(layout?: ScreenLayout) {
    this.#layout = layout;
    if (layout) this.#take(layoutData(layout));
  }

  #take({ info, fields }: ScreenData): void {
    this.#info = info;
    this.#fields = Object.freeze(
      fields.map((data: FieldData, index) => new FieldRecord(index + 1, data, info.columns)),
    );
  }

  /** Copies another record into one of this class. A typed record throws if the screen is not its own. */
  static from<T extends ScreenRecord>(this: new () => T, source: ScreenRecord): T {
    const record = new this();
    load(record, contentOf(source));
    return record;
  }

  /** Reads what `toJSON` or `bioscope host --dump json` wrote, once parsed. */
  static fromJSON<T extends ScreenRecord>(this: new () => T, json: unknown): T {
    const record = new this();
    const { info, fields } = readJson(json);
    load(record, checkScreen(info, fields));
    return record;
  }

  /** How many rows and columns it has. */
  get size(): ScreenSize {
    return { rows: this.#info.rows, columns: this.#info.columns };
  }

  /** The screen id that its adapter or definition gave. */
  get id(): string | undefined {
    return this.#info.id;
  }

  /** False for a host's screen without fields. The record then has one field that covers it. */
  get formatted(): boolean {
    return this.#info.formatted ?? true;
  }

  /** The fields, left to right and top to bottom. */
  get fields(): readonly FieldRecord[] {
    return this.#fields;
  }

  /** The cursor's position, from 0, counted along the rows. Assign a position, a place or a field to move it. */
  get cursor(): number {
    return this.#info.cursor ?? 0;
  }

  set cursor(to: number | Place) {
    this.#info = { ...this.#info, cursor: this.#position(to) };
  }

  /** The field that the cursor is in, or the input field that it has just run out of. */
  get cursorField(): FieldRecord | undefined {
    const here = this.fieldAt(this.cursor);
    if (here && here.attributePosition !== this.cursor) return here;
    const before = this.fieldAt(this.cursor > 0 ? this.cursor - 1 : this.#positions - 1);
    return before && !before.protected ? before : here;
  }

  /** The rows as displayed: hidden text is blank. */
  get rows(): string[] {
    const { rows, columns } = this.#info;
    const cells = new Array<string>(rows * columns).fill(" ");
    for (const field of this.#fields) {
      if (field.display === "hidden") continue;
      toCells(field.text).forEach((cell, offset) => {
        if (cell !== "\n") cells[(field.position + offset) % cells.length] = cell;
      });
    }
    return Array.from({ length: rows }, (_, row) => cells.slice(row * columns, (row + 1) * columns).join(""));
  }

  /** The fields that break their mandatory entry or mandatory fill. */
  get incompleteFields(): FieldRecord[] {
    return this.#fields.filter((field) => {
      if (field.protected) return false;
      const { text } = dataOf(field);
      if (field.mandatoryEntry && text.replaceAll(EMPTY, "").trim() === "") return true;
      return field.mandatoryFill && field.modified && text !== "" &&
        (text.includes(EMPTY) || cellCount(text) < field.length);
    });
  }

  get #positions(): number {
    return this.#info.rows * this.#info.columns;
  }

  #position(at: number | Place): number {
    const { rows, columns } = this.#info;
    const inRow = typeof at === "number" || (at.column >= 1 && at.column <= columns);
    const position = typeof at === "number" ? at : (at.row - 1) * columns + at.column - 1;
    if (inRow && Number.isInteger(position) && position >= 0 && position < this.#positions) return position;
    const where = typeof at === "number" ? `Position ${at}` : `Row ${at.row}, column ${at.column}`;
    throw new ScreenError("invalid-option", `${where} is outside the screen of ${rows} rows and ${columns} columns.`);
  }

  /** The field of a number (from 1), a name or a place. Throws if there is none. */
  field(which: number | string | Place): FieldRecord {
    const field = typeof which === "number"
      ? this.#fields[which - 1]
      : typeof which === "string"
      ? this.#fields.find(({ name }) => name === which)
      : this.fieldAt(which);
    if (field) return field;
    const names = this.#fields.flatMap(({ name }) => name ?? []);
    const known = typeof which === "string" && names.length > 0 ? names.join(", ") : `${this.#fields.length} fields`;
    throw new ScreenError("no-such-field", `The screen has no field ${JSON.stringify(which)}. It has ${known}.`);
  }

  /** The field at a position or place, its attribute byte included. */
  fieldAt(at: number | Place): FieldRecord | undefined {
    const position = this.#position(at);
    const field = this.#fields.findLast((one) => startOf(one) <= position) ?? this.#fields.at(-1);
    if (!field || field.attributePosition === position) return field;
    return (position - field.position + this.#positions) % this.#positions < field.length ? field : undefined;
  }

  /** Goes through the fields in order. */
  [Symbol.iterator](): Iterator<FieldRecord> {
    return this.#fields[Symbol.iterator]();
  }

  /** An independent copy, of the same class. */
  clone(): this {
    const copy = new (this.constructor as new (layout?: ScreenLayout) => this)(this.#layout);
    copy.#take(contentOf(this));
    return copy;
  }

  /** Whether another record has the same size, cursor and fields. Ids, names and labels do not count. */
  equals(other: ScreenRecord): boolean {
    return this.#info.rows === other.#info.rows && this.#info.columns === other.#info.columns &&
      this.cursor === other.cursor && this.#fields.length === other.#fields.length &&
      this.#fields.every((field, index) => field.equals(other.#fields[index]));
  }

  /** The screen as plain data, without hidden text. */
  toJSON(): ScreenJson {
    const { id, size, cursor, rows } = this;
    const fields = this.fields.map((field) => field.toJSON());
    const content = this.formatted ? { fields } : { fields: [], unformatted: fields[0] };
    return { version: JSON_VERSION, id, size, cursor, rows, ...content };
  }

  /** The rows as displayed, a line each. */
  toString(): string {
    return this.rows.join("\n");
  }

  /** What `console.log` shows. Node's hook, which Deno honours too. */
  [Symbol.for("nodejs.util.inspect.custom")](): unknown {
    return this.toString();
  }
}
