import type { Reel } from "../../engine/reel/reel.ts";
import { hotspotsOf } from "./hotspots.ts";
import { type CarriedFile, startupOf } from "./startup.ts";

/** The programs and pages that a reel names, each once. They belong beside it, at their paths. */
export function carriedFiles(reel: Reel): { path: string; sha256: string }[] {
  const { run, url } = startupOf(reel);
  const programs = reel.titles.flatMap((title) => hotspotsOf(title)).flatMap(({ actions }) => actions)
    .flatMap((action) => action.do === "run" ? [action.program] : []);
  const files = [run, url?.offline, ...programs].filter((file): file is CarriedFile => file !== undefined);
  // A path that leaves the folder is never used by the player, and must not be copied either.
  const inside = files.filter(({ path }) => !/^([\\/]|[a-z]:)|(^|[\\/])\.\.([\\/]|$)/i.test(path));
  return [...new Map(inside.map(({ path, sha256 }) => [path, { path, sha256: sha256! }])).values()];
}
