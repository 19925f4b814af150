import { z } from "zod";
import type { Typed } from "../../protocol/audience/answers.ts";
import { readJsonc } from "../../platform/files/jsonc.ts";

/** Reads the file of `--answers`. The player checks the answers against its questions. */
export async function readAnswers(path: string): Promise<Typed> {
  const schema = z.record(z.string(), z.unknown(), {
    error: 'expected answers by question id, as in {"role": "teacher"}',
  });
  return (await readJsonc(path, schema, "invalid-answers")).value;
}
