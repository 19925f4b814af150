/**
 * What a publisher makes: identities and reels.
 *
 * @module
 */
export { Identity } from "./identity.ts";
export { pack, type PackOptions, type PackProgress, type PackResult } from "./pack.ts";
export type { Attached, CodesPlan, Protection, ReelPlan, SubtitlePlan, TitlePlan, UpdatePlan } from "./plan.ts";
export { type ProjectOptions, readProject } from "./project/read.ts";
export { unpack, type UnpackOptions } from "./unpack.ts";
