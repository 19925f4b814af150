import type { Reel } from "../../engine/reel/reel.ts";
import type { PlayerApi } from "./api.ts";
import type { Plugin } from "./plugin.ts";
import type { Host } from "./ports/host.ts";
import { SeriesState } from "./series-state.ts";

function wantsAudience({ sections }: Reel, { options }: PlayerApi): boolean {
  return Boolean(sections.questionnaire ?? sections.webControl ?? sections.analytics) ||
    (options.analytics ?? "no") !== "no" || Boolean(options.answers ?? options.controlPage ?? options.webControl);
}

/** Makes the plug-ins that a reel needs, and loads the code of no other. */
export async function* pluginsFor(reel: Reel, player: PlayerApi, host: Host): AsyncGenerator<Plugin> {
  if (wantsAudience(reel, player)) {
    const { name } = new SeriesState(player.remembered, reel);
    const [{ Audience }, queue] = await Promise.all([import("./audience/audience.ts"), host.eventQueue(name)]);
    yield new Audience(reel, player, host, queue);
  }
  if (reel.server !== undefined && reel.titles.some(({ access }) => access === "online")) {
    yield new (await import("./licence/licensing.ts")).Licensing(reel, player, host);
  }
}
