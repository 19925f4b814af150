// The screens that only tell something.
import type { BioscopeError } from "../../../engine/errors.ts";
import { codeText, errorText, readsEnglish } from "../../../protocol/catalogue/errors.ts";
import { isolated } from "../../../protocol/catalogue/words.ts";
import type { Display, Size } from "../../../renderers/display.ts";
import type { FieldDefinition } from "../../../screens/record/define.ts";
import { button, formScreen, heading, paragraph } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import type { Form, PictureSource } from "./form.ts";
import type { Brand } from "./brand.ts";

function table(rows: readonly [string, string | undefined][]): FieldDefinition[] {
  return rows.flatMap(([label, text]) => text ? [paragraph(text, { label })] : []);
}

type InfoTarget = Pick<PlayerApi, "words" | "playback" | "entry" | "report" | "playbackRate">;

/** What is playing, and how well. */
export function infoForm(
  { words, playback, entry, report, playbackRate }: InfoTarget,
  display: Pick<Display, "name" | "description" | "size">,
): Form {
  const streams = playback?.info.streams ?? [];
  const [video, audio] = [streams[playback?.videoStream ?? -1], streams[playback?.audioStream ?? -1]];
  const list = (...parts: unknown[]): string =>
    parts.filter(Boolean).map((part) => isolated(words.direction, String(part))).join(", ");
  const kilobits = (bitRate?: number): unknown => bitRate && words.kilobits({ count: Math.round(bitRate / 1000) });
  const sizeOf = ({ width, height }: Partial<Size>): string => `${width}×${height}`;
  return {
    screen: formScreen(
      "info",
      table([
        [words.infoTitle, entry && words.own(entry.name)],
        [words.infoContainer, playback?.info.container],
        [words.infoVideo, video && list(video.codec, video.pixelFormat, kilobits(video.bitRate))],
        [words.infoSize, video && words.shownIn({ size: sizeOf(video), shown: sizeOf(display.size) })],
        [
          words.infoRate,
          list(
            video?.frameRate && words.frameRate({ rate: Number(video.frameRate.toFixed(3)) }),
            words.infoSpeed({ rate: playbackRate }),
          ),
        ],
        [
          words.infoSound,
          audio && list(
            audio.codec,
            words.hertz({ count: audio.sampleRate ?? 0 }),
            words.channels({ count: audio.channels ?? 0 }),
            kilobits(audio.bitRate),
          ),
        ],
        [words.infoRenderer, readsEnglish(words) ? `${display.name} (${display.description})` : display.name],
        [
          words.infoFrames,
          video && words.framesShown({ shown: report.video.presented, dropped: report.video.dropped }),
        ],
      ]),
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
export function errorForm({ words }: Brand, error: BioscopeError): Form {
  const { kind, code, message } = error;
  const plain = kind === "damaged" ? codeText(words, code) ?? words.damaged : errorText(words, error);
  const cause = readsEnglish(words) ? message : words.errorCode({ code });
  return {
    screen: formScreen("error", [
      heading(words.errorHeading),
      paragraph(plain),
      cause !== plain && paragraph(cause, { foreground: "grey" }),
      button("close", words.close),
    ]),
  };
}
