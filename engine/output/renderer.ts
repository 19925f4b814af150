import type { Frame, VideoFormat } from "../decode/frame.ts";
import type { Work } from "../sync/clock.ts";

/** What a renderer wants changed in frames before it gets them. What it leaves out stays as it is. */
export type Conversion = Partial<Pick<VideoFormat, "width" | "height" | "pixelFormat" | "matrix" | "range">> & {
  /** Tone-map PQ and HLG, and bring wide primaries to BT.709. */
  readonly sdr?: boolean;
  /** Prefer speed to quality. The engine does so by itself while playback is behind. */
  readonly cheap?: boolean;
};

/**
 * How HDR is fitted to an ordinary screen, by the engine and on the GPU alike. Light is counted in units of HDR's
 * reference white. Up to `knee` it stays as it is; above, a Möbius curve brings the peak down to the screen's white.
 */
export const HDR = { whiteNits: 203, peakNits: 1000, knee: 0.3 } as const;

/** Whether the picture needs tone mapping or a narrower gamut to look right on an ordinary screen. */
export function needsSdr({ transfer, primaries }: VideoFormat): boolean {
  return transfer !== "sdr" || primaries === "bt2020" || primaries === "p3";
}

/** The code of the error with which `present` asks for the same frame again, because `convert` now answers otherwise. */
export const CONVERT_AGAIN = "convert-again";

/** Shows frames. The engine decides when; it makes one call at a time. */
export interface Renderer {
  /** The name in reports. */
  readonly name?: string;
  /** Asked before each frame, so keep it cheap. The engine converts the frame if this returns a conversion. */
  convert?(format: VideoFormat): Conversion | undefined;
  /** Called before the first frame, and whenever the format (after conversion) changes. */
  configure?(format: VideoFormat): void | Promise<void>;
  /** Called ahead of the frame's time, for slow steps such as an upload. A `present` need not follow. */
  prepare?(frame: Frame): void | Promise<void>;
  /** Shows the frame now. It is lent until the call ends; `clone` it to keep it. */
  present(frame: Frame, work: Work): void | Promise<void>;
  /** Told when the picture starts or stops moving, for a screen saver's sake. */
  setPlaying?(playing: boolean): void;
  /** Frees what it holds. */
  dispose?(): void | Promise<void>;
}
