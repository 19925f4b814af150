import assert from "node:assert/strict";
import type { Frame, VideoFormat } from "../../engine/decode/frame.ts";
import type { NativeFrame } from "../../engine/decode/native-frame.ts";
import { PictureProcessor } from "../../engine/filter/picture-processor.ts";
import { Playback } from "../../engine/playback/playback.ts";
import type { Renderer } from "../../engine/output/renderer.ts";
import { HeldWork } from "../../engine/sync/clock.ts";
import { VirtualClock } from "../../engine/sync/virtual-clock.ts";
import { makeTestClip } from "../../engine/encode/test-clip.ts";
import { checksOf, type ContractCheck } from "./check.ts";
import { PATCHES, patchFrame, type Rgb } from "./patches.ts";

/** What a renderer shows: red, green, blue and alpha, a byte each, row after row with no padding. */
export interface ShownPixels {
  /** Across. */
  readonly width: number;
  /** Down. */
  readonly height: number;
  /** The bytes. */
  readonly data: Uint8Array;
}

/** The renderer that {@linkcode rendererContract} tries. */
export interface RendererContractOptions<T extends Renderer> {
  /** Makes a fresh one. */
  create(): T | Promise<T>;
  /** Gives its whole output, in which the picture is letterboxed. With this, colours and geometry are checked too. */
  readPixels?(renderer: T): ShownPixels | Promise<ShownPixels>;
  /** How far a channel may be off, of 255. The default is 3. */
  tolerance?: number;
}

type Changes = Partial<VideoFormat>;

const COLOUR_FORMATS: Changes[] = [
  ...(["bt601", "bt709"] as const).flatMap((matrix) =>
    (["limited", "full"] as const).flatMap((range) =>
      ["yuv420p", "yuv420p10le"].map((pixelFormat) => ({ matrix, range, pixelFormat }))
    )
  ),
  ...["yuv422p", "yuv444p", "yuv422p10le", "yuv444p12le", "nv12", "p010le", "uyvy422", "yuv410p", "yuva420p"]
    .map((pixelFormat) => ({ pixelFormat })),
  { pixelFormat: "yuvj422p", matrix: "bt601", range: "full" },
  { pixelFormat: "yuv420p10le", matrix: "bt2020" },
  ...["rgb24", "bgra", "gbrp"].map((pixelFormat) => ({ pixelFormat, matrix: "rgb", range: "full" } as const)),
];
const SHAPES: Changes[] = [
  { width: 161, height: 121 },
  { width: 64, height: 160 },
  { pixelAspect: 2 },
  { pixelAspect: 0.75, rotation: 90 },
  ...([0, 90, 180, 270] as const).flatMap((rotation) => [{ rotation }, { rotation, mirrored: true }]),
];
const WIDE: Changes = { pixelFormat: "yuv420p10le", matrix: "bt2020", primaries: "bt2020" };
/** Black, 18% grey, reference white and 1000 nits, as signal levels of 255 (ITU-R BT.2408). */
const HDR_GREYS = { pq: [0, 97, 148, 192], hlg: [0, 97, 191, 255] };
/** The span of sensible levels for each on an ordinary screen. */
const SDR_GREYS = [[0, 4], [95, 130], [195, 240], [245, 255]];

/** Takes a frame through the steps that the engine would, and releases it. */
async function show(renderer: Renderer, frame: NativeFrame, lend = (own: Frame): Frame => own): Promise<void> {
  using _decoded = frame;
  using processor = new PictureProcessor({});
  const conversion = renderer.convert?.(frame.format);
  using picture = await processor.process(frame, { conversion, next: undefined, behind: false }) ?? frame.clone();
  const before = picture.toBytes();
  const lent = lend(picture);
  await renderer.configure?.(picture.format);
  await renderer.prepare?.(lent);
  await new HeldWork(new VirtualClock(), new AbortController().signal).run((work) => renderer.present(lent, work));
  assert.ok(picture.toBytes().every((byte, at) => byte === before[at]), "It wrote into the frame's planes.");
}

/** The colours where the middle of each patch belongs, and that of the output's first pixel if it is in a bar. */
function sample(image: ShownPixels, format: VideoFormat, rows: number): { colours: Rgb[]; bar: Rgb | undefined } {
  const sides = [format.width * format.pixelAspect, format.height];
  const [across, down] = format.rotation % 180 === 0 ? sides : sides.reverse();
  const scale = Math.min(image.width / across, image.height / down);
  const pixel = (x: number, y: number): Rgb => {
    const at = (Math.floor(y) * image.width + Math.floor(x)) * 4;
    return [image.data[at], image.data[at + 1], image.data[at + 2]];
  };
  const colours = Array.from({ length: rows * 4 }, (_, index) => {
    // From the picture's centre: mirrored first, then turned clockwise.
    let [x, y] = [((index % 4 + 0.5) / 4 - 0.5) * (format.mirrored ? -1 : 1), ((index >> 2) + 0.5) / rows - 0.5];
    for (let turn = 0; turn < format.rotation; turn += 90) [x, y] = [-y, x];
    return pixel(image.width / 2 + x * across * scale, image.height / 2 + y * down * scale);
  });
  const hasBars = image.width - across * scale >= 4 || image.height - down * scale >= 4;
  return { colours, bar: hasBars ? pixel(0, 0) : undefined };
}

async function playClips(renderer: Renderer): Promise<void> {
  for (const width of [96, 48]) {
    const clip = await makeTestClip({ seconds: 1, width, height: 64, frameRate: 5, toneHz: 0 });
    await using playback = await Playback.open(clip, { renderer, clock: new VirtualClock(), keepOutputs: true });
    await playback.seek(0.6);
    await playback.seek(0);
    await playback.play();
    const { outcome, error } = await playback.finished;
    assert.equal(outcome, "ended", error?.message);
  }
}

async function countHolds(renderer: Renderer): Promise<void> {
  const held = new Set<Frame>();
  const watched = (frame: Frame): Frame => {
    const release = (): void => void (held.delete(frame), frame.release());
    const { format, positionSeconds, durationSeconds } = frame;
    return {
      ...{ format, positionSeconds, durationSeconds, release, [Symbol.dispose]: release },
      get planes(): Frame["planes"] {
        return frame.planes;
      },
      toBytes: () => frame.toBytes(),
      clone(): Frame {
        const copy = frame.clone();
        held.add(copy);
        return watched(copy);
      },
    };
  };
  for (let count = 0; count < 3; count++) await show(renderer, await patchFrame({}), watched);
  await renderer.dispose?.();
  assert.equal(held.size, 0, `It still holds ${held.size} cloned frames after \`dispose\`.`);
}

/**
 * The checks that every `Renderer` must pass. They make their own pictures.
 *
 * @example
 * ```ts
 * import { NullRenderer } from "bioscope";
 * import { rendererContract } from "bioscope/contract";
 *
 * for (const { name, run } of rendererContract({ create: () => new NullRenderer() })) Deno.test(name, run);
 * ```
 */
export function rendererContract<T extends Renderer>(options: RendererContractOptions<T>): ContractCheck[] {
  const { create, readPixels, tolerance = 3 } = options;
  const look = async (renderer: T, changes: Changes, patches = PATCHES): Promise<ReturnType<typeof sample> | void> => {
    const frame = await patchFrame(changes, patches);
    await show(renderer, frame);
    if (readPixels) return sample(await readPixels(renderer), frame.format, patches.length);
  };
  const expectPatches = async (renderer: T, formats: Changes[]): Promise<void> => {
    for (const changes of formats) {
      const seen = await look(renderer, changes);
      if (!seen) continue;
      const wanted: Rgb[] = [...PATCHES.flat(), [0, 0, 0]];
      [...seen.colours, seen.bar].forEach((colour, index) => {
        const right = colour?.every((value, channel) => Math.abs(value - wanted[index][channel]) <= tolerance) ?? true;
        assert.ok(right, `With ${JSON.stringify(changes)}, it shows ${colour} where ${wanted[index]} belongs.`);
      });
    }
  };
  return checksOf(create, {
    "it plays and seeks in one title after another": playClips,
    "it releases every frame that it clones": countHolds,
    "it can be disposed unused, and twice": async (renderer) => await renderer.dispose?.(),
    "it shows every common pixel format, matrix and range": (renderer) => expectPatches(renderer, COLOUR_FORMATS),
    "it follows changes of size, aspect ratio, rotation and mirroring": async (renderer) => {
      await look(renderer, { width: 1, height: 1 });
      await expectPatches(renderer, SHAPES);
    },
    "it fits PQ and HLG to an ordinary screen": async (renderer) => {
      for (const transfer of ["pq", "hlg"] as const) {
        const seen = await look(renderer, { ...WIDE, transfer }, [HDR_GREYS[transfer].map((v) => [v, v, v])]);
        seen?.colours.forEach((colour, index) => {
          const [least, most] = SDR_GREYS[index];
          const message = `${transfer} level ${
            HDR_GREYS[transfer][index]
          } shows as ${colour}, not ${least} to ${most}.`;
          assert.ok(colour.every((value) => value >= least && value <= most), message);
        });
      }
    },
  });
}
