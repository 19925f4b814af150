/** The stored pixels on each side of a picture that its container says not to show. */
export interface Crop {
  /** Rows. */
  readonly top: number;
  /** Rows. */
  readonly bottom: number;
  /** Columns. */
  readonly left: number;
  /** Columns. */
  readonly right: number;
}

/** How to read and show a frame's planes. Where the media leaves colour unspecified, it holds the usual guess. */
export interface VideoFormat {
  /** Stored width in pixels, before rotation and aspect ratio. */
  readonly width: number;
  /** Stored height in pixels. */
  readonly height: number;
  /** FFmpeg's name for the layout, such as `yuv420p`, `yuv420p10le`, `nv12` or `rgba`. */
  readonly pixelFormat: string;
  /** The YUV-to-RGB matrix. */
  readonly matrix: "bt601" | "bt709" | "bt2020" | "rgb";
  /** The range of sample values. */
  readonly range: "limited" | "full";
  /** The colour primaries. */
  readonly primaries: "bt601-525" | "bt601-625" | "bt709" | "bt2020" | "p3";
  /** The transfer function. */
  readonly transfer: "sdr" | "pq" | "hlg";
  /** Where a subsampled chroma sample sits among its luma samples. */
  readonly chromaLocation: "left" | "center" | "top-left" | "top" | "bottom-left" | "bottom";
  /** The width of a stored pixel divided by its height. */
  readonly pixelAspect: number;
  /** Degrees to turn the picture clockwise for display. */
  readonly rotation: 0 | 90 | 180 | 270;
  /** Whether to flip the picture left to right, before rotating it. */
  readonly mirrored: boolean;
  /** What to cut off before all else. Only decoded frames have it: a renderer gets them already cropped. */
  readonly crop?: Crop;
}

/** One plane of a frame. */
export interface Plane {
  /** A view on the decoder's memory: read it only while the frame is held, and never write to it. */
  readonly data: Uint8Array;
  /** Bytes from the start of one row to the start of the next. */
  readonly strideBytes: number;
}

/** A decoded picture. It holds native memory until it is released; using it after that throws. */
export interface Frame extends Disposable {
  /** The same object for as long as the format stays the same. */
  readonly format: VideoFormat;
  /** When it shows, counted from the title's start. */
  readonly positionSeconds: number;
  /** How long it shows, as far as the media tells. */
  readonly durationSeconds: number;
  /** The pixels, not copied. */
  readonly planes: readonly Plane[];
  /** A copy of the planes, one after the other, with no padding. */
  toBytes(): Uint8Array;
  /** Another hold on the same pixels, which you must release. */
  clone(): Frame;
  /** Gives up this hold. Releasing twice does no harm. */
  release(): void;
}
