// The entry of the thread that runs libass, so that no frame waits for a subtitle or for a font.
import createLibass from "jassub/dist/wasm/jassub-worker.js";
import { messageOf } from "../../../engine/errors.ts";
import { blend, type Mask } from "./blend.ts";
import { embeddedFonts, FontChoice, OWN_FAMILY } from "./font-choice.ts";
import type { AssJob, AssResult } from "./messages.ts";

interface Libass {
  createTrackMem(script: string): void;
  processChunk(event: string, startMs: number, durationMs: number): void;
  addFont(name: string, pointer: number, bytes: number): void;
  reloadFonts(): void;
  setThreads(count: number): void;
  resizeCanvas(width: number, height: number, videoWidth: number, videoHeight: number): void;
  setMemoryLimits(glyphs: number, bitmapMiB: number): void;
  rawRender(seconds: number, force: number): Mask[] | null;
}

const CACHED_GLYPHS = 2000;
const CACHED_BITMAP_MIB = 32;
const EVENTS = "\n[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n";

const scope = globalThis as unknown as {
  onmessage(event: MessageEvent<AssJob>): void;
  postMessage(result: AssResult, transfer?: Transferable[]): void;
  fetch(): Promise<Response>;
  WASMMEMORY: WebAssembly.Memory;
};
const memory = (): Uint8Array => new Uint8Array(scope.WASMMEMORY.buffer);

async function start(): Promise<(job: AssJob) => AssResult> {
  // The package fetches its code from beside itself, which is nowhere in a carrier.
  const code = Deno.readFileSync(new URL(import.meta.resolve("jassub/dist/wasm/jassub-worker.wasm")));
  scope.fetch = () => Promise.resolve(new Response(code, { headers: { "content-type": "application/wasm" } }));
  const module = await createLibass({ __out(): void {}, __err(): void {} }) as {
    _malloc(bytes: number): number;
    JASSUB: new (width: number, height: number, defaultFamily: string) => Libass;
  };
  const libass = new module.JASSUB(1, 1, OWN_FAMILY);
  // Or it starts threads of its own, from a file that a carrier does not have.
  libass.setThreads(1);
  libass.setMemoryLimits(CACHED_GLYPHS, CACHED_BITMAP_MIB);
  let [fontCount, fontsInUse, canvas] = [0, 0, ""];
  const choice = new FontChoice((bytes) => {
    const pointer = module._malloc(bytes.length);
    if (!pointer) throw new RangeError("there is no memory for its fonts");
    memory().set(bytes, pointer);
    libass.addFont(`font ${++fontCount}`, pointer, bytes.length);
  });
  return ({ header, fonts, events, seconds, size, video }) => {
    const skippedFonts = choice.add(fonts);
    if (header !== undefined) {
      const { fonts, rest } = embeddedFonts(header);
      skippedFonts.push(...choice.add(fonts));
      // libass refuses a script that does not say which of the two formats it has.
      libass.createTrackMem(`[Script Info]\nScriptType: v4.00+\n${rest}${EVENTS}`);
    }
    for (const { fields, parts, startMs, durationMs } of events) {
      libass.processChunk(`${fields},${choice.textOf(parts)}`, startMs, durationMs);
    }
    if (fontsInUse < (fontsInUse = fontCount)) libass.reloadFonts();
    const sizes = [size.width, size.height, video.width, video.height] as const;
    const resized = canvas !== (canvas = String(sizes));
    if (resized) libass.resizeCanvas(...sizes);
    const masks = libass.rawRender(seconds, Number(resized || header !== undefined));
    return { skippedFonts, patches: masks ? blend(masks, memory()) : undefined };
  };
}

const started = start();
started.catch(() => {});

scope.onmessage = async ({ data: job }) => {
  try {
    const result = (await started)(job);
    scope.postMessage(result, result.patches?.map(({ image }) => image.data.buffer as ArrayBuffer));
  } catch (error) {
    scope.postMessage({ skippedFonts: [], problem: messageOf(error) });
  }
};
