import { discardDrafts } from "../platform/files/whole-output.ts";

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

/**
 * Calls `stop` on Ctrl-C, a hang-up or a request to terminate, until disposed. With no `stop`, or on a second signal,
 * it removes unfinished outputs and exits.
 */
export function onInterrupt(stop?: () => void): Disposable {
  const names = Deno.build.os === "windows" ? ["SIGINT" as const] : Object.keys(NUMBERS) as (keyof typeof NUMBERS)[];
  const removers = names.map((name) => {
    const listener = (): void => {
      const first = stop;
      stop = undefined;
      if (first) return first();
      discardDrafts();
      Deno.exit(128 + NUMBERS[name]);
    };
    Deno.addSignalListener(name, listener);
    return () => Deno.removeSignalListener(name, listener);
  });
  return { [Symbol.dispose]: () => removers.forEach((remove) => remove()) };
}
