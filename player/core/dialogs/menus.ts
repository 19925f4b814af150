// The screens on which the viewer chooses what to watch. Each acts on its own buttons.
import { clockTime } from "../../../engine/util/clock-time.ts";
import { safeAddress } from "../../../protocol/address.ts";
import type { FieldDefinition } from "../../../screens/record/define.ts";
import { button, checkbox, formScreen, heading, paragraph, radio, valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import { fileName } from "../file-name.ts";
import type { Art, Form } from "./form.ts";
import type { ExternalLinks } from "../external-links.ts";
import type { ResumePoints } from "../resume-points.ts";
import { isRemembering } from "../remembering.ts";
import { trackName } from "../subtitles/language.ts";
import type { Tracks } from "../subtitles/tracks.ts";
import { attachedPicture, type Brand, shortAddress } from "./brand.ts";

const TILE = "title ";
const LISTED_SIZES = [0.75, 1, 1.5];

/** What the menus need of a player. */
export type MenuTarget = Pick<
  PlayerApi,
  "options" | "words" | "remembered" | "playlist" | "playback" | "track" | "isLocked"
>;

/** The track that a tile's button stands for. */
export function trackOfTile(name: string | undefined): number | undefined {
  return name?.startsWith(TILE) ? Number(name.slice(TILE.length)) : undefined;
}

function tiles(
  player: MenuTarget,
  places: Pick<ResumePoints, "progressOf">,
  marksCurrent: boolean,
): { fields: FieldDefinition[]; art: Record<string, Art> } {
  const art: Record<string, Art> = {};
  const fields = player.playlist.order.map((track) => {
    const { name, reel, title } = player.playlist.entry(track);
    const picture = attachedPicture(reel, title?.poster);
    const { share: progress, finished } = places.progressOf(track) ?? {};
    art[TILE + track] = {
      kind: "tile",
      picture,
      locked: player.isLocked(track),
      current: marksCurrent && track === player.track,
      progress,
      finished,
    };
    return button(TILE + track, player.words.own(name), { label: title && clockTime(title.durationSeconds) });
  });
  return { fields, art };
}

/** The title menu. */
export function titlesForm(player: MenuTarget, { words }: Brand, places: ResumePoints, hasData: boolean): Form {
  const { fields, art } = tiles(player, places, true);
  const takesCodes = player.playlist.entries.some(({ title }) =>
    title?.access === "code" || title?.access === "online"
  );
  const screen = formScreen("titles", [
    heading(words.titles),
    ...fields,
    checkbox("remember", takesCodes ? words.rememberCode : words.rememberPlace, isRemembering(player)),
    button("back", words.back),
    player.playlist.tracks.some((track) => player.isLocked(track)) && button("code", words.enterCode),
    hasData && button("data", words.data),
  ]);
  if (Object.hasOwn(art, TILE + player.track)) screen.cursor = screen.field(TILE + player.track);
  return { screen, art };
}

/** The end screen. */
export function endForm(
  player: MenuTarget,
  { words }: Brand,
  online: boolean,
  links: ExternalLinks,
  places: Pick<ResumePoints, "progressOf">,
  showData?: () => Promise<void>,
): Form {
  const { message, offlineMessage, offline, ...link } = player.options.url ?? {};
  const address = safeAddress(link.online ?? "");
  const page = online && address ? undefined : offline;
  const given = online ? message : offlineMessage ?? (page ? words.offline : message);
  const said = given && words.own(given);
  const { fields, art } = tiles(player, places, false);
  const screen = formScreen("end", [
    heading(words.endHeading),
    !address && !page && said && paragraph(said),
    player.playback?.seekable && button("replay", words.replay),
    button("close", words.close),
    showData && button("data", words.data),
    page && button("page", fileName(page.path), { label: said ?? words.link }),
    address && !page && button("link", shortAddress(address), { label: said ?? words.link }),
    ...fields.length > 1 ? fields : [],
  ]);
  const submit: Form["submit"] = async (button) => {
    if (button === "page") await links.openPage(page!);
    else if (button === "data") await showData!();
    else if (button === "link") links.openAddress(address!);
    else return undefined;
    return {};
  };
  return { screen, art: { ...art, page: { kind: "link" }, link: { kind: "link", address } }, submit };
}

/** The choice of subtitles and sound. */
export function tracksForm(player: MenuTarget, { words }: Brand, tracks: Tracks): Form {
  const { sources, source, sounds } = tracks;
  const sizes = sources.length > 0 ? [...new Set([...LISTED_SIZES, tracks.size])].sort((a, b) => a - b) : [];
  const screen = formScreen("tracks", [
    heading(words.tracks),
    paragraph(words.subtitles, { foreground: "grey" }),
    radio("subtitles", "off", words.subtitlesOff, !source),
    ...sources.map((one, index) =>
      radio("subtitles", String(index + 1), trackName(one, index + 1, words), one === source)
    ),
    sizes.length > 0 && paragraph(words.subtitleSize, { foreground: "grey" }),
    ...sizes.map((size) => radio("size", String(size), `${Math.round(size * 100)}%`, size === tracks.size)),
    sounds.length > 1 && paragraph(words.sound, { foreground: "grey" }),
    ...sounds.length < 2 ? [] : sounds.map(({ title: name, language, index: stream }, index) =>
      radio(
        "sound",
        String(index + 1),
        trackName({ name, language }, index + 1, words),
        stream === player.playback?.audioStream,
      )
    ),
    button("done", words.done),
  ]);
  screen.cursor = screen.field(`subtitles=${source ? sources.indexOf(source) + 1 : "off"}`);
  const submit: Form["submit"] = async () => {
    const { subtitles, sound, size } = valuesOf(screen);
    if (size) tracks.size = Number(size);
    await tracks.selectSubtitles(subtitles);
    if (sound) await tracks.selectSound(sound);
    return undefined;
  };
  return { screen, submit };
}

/** The offer to go on from where the viewer stopped. */
export function resumeForm({ words }: Brand, title: string, seconds: number): Form {
  return {
    screen: formScreen("resume", [
      heading(words.resumeHeading),
      paragraph(words.resumeText({ title: words.own(title), time: clockTime(seconds) })),
      button("resume", words.resume),
      button("restart", words.restart),
    ]),
  };
}
