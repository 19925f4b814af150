// What a publisher is told of a reel that goes into a page.
import { probe } from "../../../engine/extract/probe.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { hotspotsOf } from "../../../protocol/sections/hotspots.ts";
import { startupOf } from "../../../protocol/sections/startup.ts";
import { browserProblems } from "../../browser-media.ts";

/** What the web player cannot do of all that a reel asks for. The reel must be unlocked. */
export async function webNotices(reel: Reel, path: string): Promise<string[]> {
  const notices: string[] = [];
  const { run, size } = startupOf(reel);
  if (run) notices.push(`A web page cannot start a program, so ${run.path} is not started at the end of ${path}.`);
  if (size) notices.push(`A web page cannot size its window, so the size in ${path} has no effect there.`);
  if (reel.sections.webControl) {
    notices.push(`A web page cannot take remote control, so the control page of ${path} is not opened from it.`);
  }
  for (const title of reel.titles) {
    const what = `title ${title.number} ("${title.name}") of ${path}`;
    const info = await probe(reel.source(title.number));
    const problems = browserProblems(info);
    if (problems.length > 0) {
      notices.push(`Browsers may not play ${what}: ${problems.join(", and ")}. Pack it with --for web.`);
    }
    if (info.streams.some(({ type }) => type === "subtitle") && title.subtitles.length === 0) {
      notices.push(`A web page cannot show the subtitles inside the media of ${what}. Pack it with --for web.`);
    }
    for (const { id, actions } of hotspotsOf(title)) {
      for (const action of actions) {
        const cannot = action.do === "run"
          ? `start the program ${action.program.path}`
          : action.do === "resize" && "size its window";
        if (cannot) notices.push(`A web page cannot ${cannot}, as the hot-spot "${id}" in ${what} asks.`);
      }
    }
  }
  return notices;
}
