import { own } from "../../protocol/audience/answers.ts";
import { questionnaireOf } from "../../protocol/sections/questionnaire.ts";
import type { StoredReel } from "../reels.ts";
import type { Store } from "../store.ts";
import { allAnswers, allEvents, type EventRecord } from "./records.ts";

export const EXPORTS = ["events", "answers"] as const;
export const FORMATS = ["csv", "json"] as const;
/** Without it, some spreadsheets read UTF-8 as a legacy code page. */
export const BYTE_ORDER_MARK = "\ufeff";

/** What to export. */
export interface ExportRequest {
  readonly what: typeof EXPORTS[number];
  readonly format: typeof FORMATS[number];
  /** It stands for all its editions. The default is every reel. */
  readonly reel?: StoredReel;
}

const EVENT_COLUMNS: readonly (keyof EventRecord)[] = [
  "time",
  "reel",
  "viewing",
  "profile",
  "title",
  "type",
  "position",
  "from",
  "target",
  "unlocked",
  "frames",
  "dropped",
  "stalls",
];

/** One cell. Text that a spreadsheet would run gets an apostrophe, also after a `;`, where many locales split. */
export function csvCell(value: unknown): string {
  if (typeof value !== "string") return Array.isArray(value) ? csvCell(value.join("; ")) : String(value ?? "");
  const text = value.replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

async function* csv<T>(
  pages: AsyncIterable<T[]>,
  names: readonly string[],
  cellsOf: (record: T) => unknown[],
): AsyncGenerator<string> {
  const line = (cells: readonly unknown[]): string => `${cells.map(csvCell).join(",")}\r\n`;
  yield line(names);
  for await (const page of pages) yield page.map((record) => line(cellsOf(record))).join("");
}

async function* json(pages: AsyncIterable<object[]>): AsyncGenerator<string> {
  let count = 0;
  yield "[";
  for await (const page of pages) yield page.map((one) => `${count++ > 0 ? "," : ""}\n${JSON.stringify(one)}`).join("");
  yield "\n]\n";
}

/** An export's text, in pieces. */
export async function* exportText(store: Store, { what, format, reel }: ExportRequest): AsyncGenerator<string> {
  const { queries } = store.database;
  const editions = reel && await store.reels.editions(reel);
  if (what === "events") {
    const pages = allEvents(queries, editions?.map(({ id }) => id));
    return yield* format === "json"
      ? json(pages)
      : csv(pages, EVENT_COLUMNS, (one) => EVENT_COLUMNS.map((key) => one[key]));
  }
  const reels = editions ?? await store.reels.list();
  const pages = allAnswers(queries, reels.map(({ id }) => id));
  if (format === "json") return yield* json(pages);
  const ids = [...new Set(reels.flatMap((one) => questionnaireOf(one)?.questions.map(({ id }) => id) ?? []))];
  const names = ["time", "reel", "profile", "source", ...ids.map((id) => `answers.${id}`)];
  yield* csv(
    pages,
    names,
    (one) => [one.time, one.reel, one.profile, one.source, ...ids.map((id) => own(one.answers, id))],
  );
}

/** An export as a file to download. */
export function exportResponse(store: Store, request: ExportRequest): Response {
  const { what, format } = request;
  async function* bytes(): AsyncGenerator<Uint8Array> {
    const encoder = new TextEncoder();
    if (format === "csv") yield encoder.encode(BYTE_ORDER_MARK);
    for await (const text of exportText(store, request)) if (text) yield encoder.encode(text);
  }
  return new Response(ReadableStream.from(bytes()), {
    headers: {
      "content-type": format === "csv" ? "text/csv; charset=utf-8" : "application/json",
      "content-disposition": `attachment; filename="${what}.${format}"`,
    },
  });
}
