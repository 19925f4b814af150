import type { Compilable, CompiledQuery } from "kysely";
import type { Queries } from "./database.ts";

/** Stands for an argument while a query is built. No stored text holds a NUL. */
const MARK = "\0";

/**
 * A query that is built and compiled once, for the paths that every viewer takes: building one costs more than running
 * it. `build` is given stand-ins, so it may only pass them on as values. Use the result with one database only.
 */
export function prepared<Values extends object, Row>(
  build: (queries: Queries, values: Values) => Compilable<Row>,
): (queries: Queries, values: Values) => Promise<Row[]> {
  let compiled: CompiledQuery<Row> | undefined;
  let names: (keyof Values | undefined)[];
  return async (queries, values) => {
    compiled ??= build(queries, new Proxy(values, { get: (_, name) => MARK + String(name) })).compile();
    names ??= compiled.parameters.map((one) =>
      typeof one === "string" && one.startsWith(MARK) ? one.slice(MARK.length) as keyof Values : undefined
    );
    const parameters = compiled.parameters.map((one, at) => names[at] === undefined ? one : values[names[at]]);
    return (await queries.executeQuery<Row>({ ...compiled, parameters })).rows;
  };
}
