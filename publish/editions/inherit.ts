// What a new edition keeps of the old one's settings, where its plan says nothing. All of it is pure.
import type { ReelPlan, TitlePlan } from "../plan.ts";
import { defaultPreviewSeconds } from "../preview.ts";
import type { OldEdition, OldTitle } from "./old-edition.ts";

const hasPreview = ({ access }: OldTitle): boolean => access === "code" || access === "online";

function commonest<T>(values: readonly T[]): T | undefined {
  return [...Map.groupBy(values, (value) => value).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

/** A preview that came from the title's length is worked out anew, as that may have changed. */
function chosenPreview({ previewSeconds, durationSeconds }: OldTitle): number | undefined {
  return previewSeconds === defaultPreviewSeconds(durationSeconds) ? undefined : previewSeconds;
}

/**
 * Fills a plan's gaps from the old edition. A title takes its `earlier` self's settings, and an added one those that
 * most titles had. With `keepTitles`, it also takes its name and id, and stays hidden.
 */
export function inherit(
  plan: ReelPlan,
  old: OldEdition,
  earlier: readonly (OldTitle | undefined)[],
  keepTitles: boolean,
): ReelPlan {
  const listed = old.titles.filter(({ hidden }) => !hidden);
  const locked = listed.filter(({ access }) => access !== "open");
  const usual = {
    // One free trailer beside one paid lesson must not make the next lesson free.
    access: commonest((locked.length > 0 ? locked : listed).map(({ access }) => access)),
    previewSeconds: commonest(listed.filter(hasPreview).map(chosenPreview)),
    periodSeconds: commonest(listed.map(({ periodSeconds }) => periodSeconds)),
  };
  const titles = plan.titles.map((given, index): TitlePlan => {
    const before = earlier[index];
    const title = { ...given };
    if (before && keepTitles) {
      title.id ??= before.id;
      title.hidden ??= before.hidden;
      if (!before.fileName.startsWith(`${before.name}.`)) title.name ??= before.name;
    }
    const own = before?.hidden === (title.hidden ?? false) ? before : undefined;
    if (title.hidden && !own) return title;
    // A hidden title takes neither access nor preview from the reel.
    const reel = title.hidden ? {} as ReelPlan : plan;
    if (reel.access === undefined) title.access ??= own?.access ?? usual.access;
    if (plan.periodSeconds === undefined) title.periodSeconds ??= own?.periodSeconds ?? usual.periodSeconds;
    if (reel.previewSeconds === undefined && ["code", "online"].includes(title.access ?? reel.access!)) {
      title.previewSeconds ??= own && hasPreview(own) ? chosenPreview(own) : title.hidden ? 0 : usual.previewSeconds;
    }
    return title;
  });
  return { ...plan, name: plan.name ?? old.manifest.name, server: plan.server ?? old.manifest.server, titles };
}
