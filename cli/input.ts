import type { Input } from "../engine/source/source.ts";

/** What an INPUT argument stands for. */
export function inputOf(argument: string): Input {
  return argument === "-" ? Deno.stdin.readable : argument;
}
