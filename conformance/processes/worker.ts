import { type BioscopeError, messageOf } from "../../engine/errors.ts";
import type { Renderer } from "../../engine/output/renderer.ts";
import { writeAll } from "../../platform/files/whole-output.ts";
import { runPlan } from "../run-plan.ts";
import { type Answer, ANSWER_MARK, linesOf } from "./messages.ts";
import { rendererFrom } from "./renderer-module.ts";

function answer(message: Answer): void {
  writeAll(Deno.stdout, new TextEncoder().encode(`\n${ANSWER_MARK}${JSON.stringify(message)}\n`));
}

/** Runs the plans that come on standard input, one a line, until it closes: the run is over, or its process is gone. */
export async function serveCases(makeRenderer: () => Promise<Renderer | undefined>): Promise<void> {
  let renderer: Renderer | undefined;
  try {
    renderer = await makeRenderer();
  } catch (error) {
    const { kind = "failed", code = "internal" } = error as Partial<BioscopeError>;
    return answer({ refusal: { kind, code, message: messageOf(error) } });
  }
  answer({});
  const over = new AbortController();
  for await (const line of linesOf(Deno.stdin.readable)) {
    // Not awaited, so that the end of the input is noticed in mid-case.
    runPlan(JSON.parse(line), { renderer }, over.signal).then((result) => answer({ result }), (error) => {
      if (!over.signal.aborted) throw error;
    });
  }
  over.abort();
}

if (import.meta.main) {
  const [renderer] = Deno.args;
  await serveCases(async () => renderer ? await rendererFrom(renderer) : undefined);
  Deno.exit();
}
