// The screens that only tell something.
import type { BioscopeError } from "../../../engine/errors.ts";
import type { Display } from "../../../renderers/display.ts";
import type { FieldDefinition } from "../../../screens/record/define.ts";
import { button, formScreen, heading, paragraph } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import type { Form, PictureSource } from "./form.ts";
import type { Brand } from "./brand.ts";

const KEYS = {
  "Space": "Pause and play",
  "Left, Right": "Previous and next title; with one title, 5 seconds",
  "Shift+Left, Right": "5 seconds back and on",
  "Up, Down": "Volume",
  "M": "Mute",
  "F, Alt+Enter": "Full screen (or a double click)",
  "Comma, full stop": "One frame back and on",
  "[  ]  Backspace": "Slower, faster, normal speed",
  "Page Up, Down": "Previous and next chapter",
  "S, A": "Next subtitles, next sound",
  "T": "Titles",
  "Tab, Enter": "Move between the controls, and press one",
  "I": "Information about the video",
  "?": "This list",
  "Escape": "Close a screen, or quit",
};

function table(rows: Record<string, string | undefined | false>): FieldDefinition[] {
  return Object.entries(rows).flatMap(([label, text]) => text ? [paragraph(text, { label })] : []);
}

/** The list of keys. */
export function keysForm({ words }: Brand, hasData: boolean): Form {
  return {
    screen: formScreen("keys", [
      heading("Keys"),
      ...table({ ...KEYS, Y: hasData && words.data }),
      button("back", words.back),
    ]),
  };
}

type InfoTarget = Pick<PlayerApi, "playback" | "entry" | "report" | "playbackRate">;

/** What is playing, and how well. */
export function infoForm(
  { playback, entry, report, playbackRate }: InfoTarget,
  display: Pick<Display, "name" | "description" | "size">,
): Form {
  const streams = playback?.info.streams ?? [];
  const [video, audio] = [streams[playback?.videoStream ?? -1], streams[playback?.audioStream ?? -1]];
  const list = (...parts: unknown[]): string => parts.filter(Boolean).join(", ");
  const kilobits = (bitRate?: number): unknown => bitRate && `${Math.round(bitRate / 1000)} kbit/s`;
  return {
    screen: formScreen(
      "info",
      table({
        Title: entry?.name,
        Container: playback?.info.container,
        Video: video && list(video.codec, video.pixelFormat, kilobits(video.bitRate)),
        Size: video && `${video.width}×${video.height}, shown in ${display.size.width}×${display.size.height}`,
        Rate: list(
          video?.frameRate && `${Number(video.frameRate.toFixed(3))} frames a second`,
          `speed ${playbackRate}×`,
        ),
        Sound: audio && list(audio.codec, `${audio.sampleRate} Hz`, `${audio.channels} ch`, kilobits(audio.bitRate)),
        Renderer: `${display.name} (${display.description})`,
        Frames: video && `${report.video.presented} shown, ${report.video.dropped} dropped`,
      }),
    ),
  };
}

/** The publisher's name for what is starting. */
export function splashForm({ words }: Brand, name: string): Form {
  return { screen: formScreen("splash", [heading(name), words.splash && paragraph(words.splash)]) };
}

/** A heading and a text. */
export function noticeForm(id: string, title: string, text: string): Form {
  return { screen: formScreen(id, [heading(title), paragraph(text)]) };
}

/** A short message, with or without a picture. */
export function messageForm(text: string, picture?: PictureSource): Form {
  const screen = formScreen("message", [paragraph(text, { name: "text" })]);
  return { screen, art: picture && { text: { kind: "picture", picture } } };
}

/** A failure in a viewer's words, with the exact cause below for whoever they ask for help. */
export function errorForm({ words }: Brand, { kind, code, message }: BioscopeError): Form {
  const plain = code === "wrong-publisher"
    ? "It does not come from the publisher of this player. Use the player that came with it."
    : kind === "damaged"
    ? words.damaged
    : undefined;
  return {
    screen: formScreen("error", [
      heading(words.errorHeading),
      paragraph(plain ?? message),
      plain && paragraph(message, { foreground: "grey" }),
      button("close", words.close),
    ]),
  };
}
