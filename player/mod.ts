/**
 * The viewer's player: titles in a row, with controls, menus, subtitles, hot-spots and unlocking on any `Display`.
 *
 * @module
 */
export type { CarriedFile, EndLink, StartOptions } from "../protocol/sections/startup.ts";
export type { PlayerEvent, PlayerEventDetails, PlayerEventType } from "./core/events.ts";
export type { Art, Form, Problems } from "./core/dialogs/form.ts";
export type { PlayerOptions } from "./desktop/options.ts";
export type { PlayerResult } from "./core/player.ts";
export type { PlayerState } from "./core/api.ts";
export { Player } from "./desktop/player.ts";
export type { Playlist, PlaylistEntry } from "./core/playlist.ts";
