import { until } from "./run.ts";

/** Waits for the Deno that a launcher has started, and gives its process ID. */
export function childOf(pid) {
  const read = (path) => Deno.readTextFile(path).catch(() => "");
  return until(async () => {
    for (const child of (await read(`/proc/${pid}/task/${pid}/children`)).split(" ").filter(Boolean)) {
      if ((await read(`/proc/${child}/cmdline`)).includes("deno\0run\0")) return Number(child);
    }
  }, "the launcher's child");
}
