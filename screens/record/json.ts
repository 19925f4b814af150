import type { FieldInit, ScreenInfo, ScreenSize } from "./attributes.ts";
import { toCells } from "./cells.ts";
import { checkInfo, invalidScreen, list, whole } from "./check.ts";
import { aboutField } from "./data.ts";
import type { FieldJson } from "./field.ts";

/** The version that is written. */
export const JSON_VERSION = 1;

/** A screen in JSON. It holds no hidden text. */
export interface ScreenJson {
  readonly version: number;
  readonly id?: string;
  readonly size: ScreenSize;
  readonly cursor: number;
  /** The rows as displayed. */
  readonly rows: string[];
  readonly fields: FieldJson[];
  /** The content of an unformatted screen, whose `fields` is empty. */
  readonly unformatted?: FieldJson;
}

/** Completes fields that give only their `attributePosition`, from the rows. */
function fromRows(fields: readonly Partial<FieldJson>[], rows: readonly string[], size: ScreenSize): FieldInit[] {
  const positions = size.rows * size.columns;
  const cells = rows.flatMap((row) => {
    const own = toCells(row);
    return Array.from({ length: size.columns }, (_, column) => own[column] ?? " ");
  });
  const starts = fields.map((field, index) =>
    aboutField(index, () => whole(field.attributePosition, 0, positions - 1, "attributePosition"))
  );
  if (starts.some((start, index) => start <= starts[index - 1])) throw invalidScreen("its fields are out of order");
  return fields.map((field, index) => {
    const position = (starts[index] + 1) % positions;
    const length = (starts[(index + 1) % starts.length] - position + positions) % positions;
    const text = Array.from({ length }, (_, offset) => cells[(position + offset) % positions]).join("").trimEnd();
    return { text, ...field, position, length };
  });
}

/** Takes a screen out of JSON. The values in its fields are still to be checked. */
export function readJson(value: unknown): { info: ScreenInfo; fields: FieldInit[] } {
  const json = (value ?? {}) as Partial<ScreenJson>;
  if (json.fields === undefined) throw invalidScreen('it must be an object with "rows" and "fields"');
  if ((json.version ?? JSON_VERSION) !== JSON_VERSION) {
    throw invalidScreen(`only format version ${JSON_VERSION} can be read`);
  }
  const rows = list(json.rows, "rows");
  if (rows.some((row) => typeof row !== "string")) throw invalidScreen("rows must be a list of texts");
  const given = list(json.unformatted ? [json.unformatted] : json.fields, "fields");
  const size = json.size ?? { rows: rows.length, columns: toCells(rows[0] ?? "").length };
  const formatted = !json.unformatted && (given.length > 0 || json.size !== undefined);
  const info = checkInfo({ ...size, cursor: json.cursor, id: json.id, formatted });
  if (rows.length > info.rows) throw invalidScreen("it has more rows than its size");
  if (!formatted && given.length === 0) {
    return { info, fields: [{ position: 0, length: info.rows * info.columns, text: rows.join("").trimEnd() }] };
  }
  if (given.some((field) => field.position === undefined)) return { info, fields: fromRows(given, rows, info) };
  return { info, fields: given.map((field) => ({ ...field, text: field.content ?? field.text })) };
}
