/**
 * The viewer's player: titles in a row, with controls, menus, subtitles, hot-spots and unlocking on any `Display`.
 *
 * @module
 */
export type { CarriedFile, EndLink, StartOptions } from "../protocol/sections/startup.ts";
export type { PlayerEvent, PlayerEventDetails, PlayerEventType } from "./core/events.ts";
export type { Art, Form, Problems } from "./core/dialogs/form.ts";
export type { PlayerOptions } from "./core/options.ts";
export { Player, type PlayerResult, type PlayerState } from "./core/player.ts";
export type { Playlist, PlaylistEntry } from "./core/playlist.ts";
