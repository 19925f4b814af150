/// <reference lib="dom" />
// The web player on a carrier, against a bare <video> on the plain file, both from file:// in the same browser.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { Identity, pack } from "../../publish/mod.ts";
import { launch } from "../browsers.ts";
import {
  BIOSCOPE,
  childrenOf,
  cpuMsOf,
  interleave,
  measure,
  MEDIA_FOLDER,
  percentile,
  printFigure,
  printRatio,
  ROUNDS,
  sumOverProcesses,
} from "../measure.ts";
import { clip, repeated } from "../media.ts";

const BROWSERS = (Deno.env.get("BENCH_BROWSERS") ?? "chromium").split(",");
const PLAY_SECONDS = Number(Deno.env.get("BENCH_WEB_PLAY_SECONDS") ?? 10);
const LONG_MINUTES = 60;
/** The fastest that a browser plays; the player's own keys stop at 4. */
const TOP_SPEED = 16;
const TARGETS = [331.3, 57.9, 455.1, 183.4, 22.2, 276.6, 114.5, 398.8];
const LATER_MS = { atMost: 150 };

type Media = Pick<HTMLMediaElement, "currentTime" | "playbackRate" | "play" | "pause">;
declare const bench: {
  video: HTMLVideoElement;
  media: Media;
  firstFrameMs: Promise<number>;
  nextFrame(): Promise<number>;
};

/** Runs in each page, before its own scripts. Both pages set `src` on a video, and that is how it is found. */
function instrument(): void {
  const first = Promise.withResolvers<number>();
  const found = {
    video: undefined as unknown as HTMLVideoElement,
    get media(): unknown {
      return document.querySelector("bioscope-player") ?? found.video;
    },
    firstFrameMs: first.promise,
    nextFrame: () =>
      new Promise<number>((resolve) => found.video.requestVideoFrameCallback(() => resolve(performance.now()))),
  };
  const { set } = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, "src")!;
  Object.defineProperty(HTMLMediaElement.prototype, "src", {
    set(url: string): void {
      set!.call(found.video = this, url);
      found.nextFrame().then(first.resolve);
    },
  });
  Object.assign(globalThis, { bench: found });
}

/** The addresses of a carrier and of a bare page, for so many minutes of video. */
async function pagesOf(folder: string, minutes: number): Promise<string[]> {
  const path = (name: string): string => join(folder, `${minutes}-${name}`);
  const file = await repeated(await clip("h264-480p.mp4"), minutes, path("plain.mp4"));
  const identity = Identity.generate();
  identity.save(path("identity"));
  await pack({ access: "player", titles: [{ file }] }, { output: path("a.reel"), identity });
  await measure([
    ...BIOSCOPE,
    "carrier",
    path("a.reel"),
    "-o",
    path("web"),
    "--identity",
    path("identity"),
    "--target=web",
  ]);
  const video =
    `<video preload="auto" style="position: fixed; inset: 0; width: 100%; height: 100%; background: #000"></video>`;
  Deno.writeTextFileSync(
    path("bare.html"),
    `<!DOCTYPE html>${video}<script>document.querySelector("video").src = "${minutes}-plain.mp4"</script>`,
  );
  return [path("web/index.html"), path("bare.html")].map((page) => pathToFileURL(page).href);
}

async function inPage<T>(browser: Browser, url: string, task: (page: Page) => Promise<T>): Promise<T> {
  await using context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
  const page = await context.newPage();
  await page.addInitScript(instrument);
  // A new profile starts processes of its own, and that is no part of either page's time.
  await page.waitForTimeout(500);
  await page.goto(url);
  await page.evaluate(() => bench.firstFrameMs);
  return await task(page);
}

/** A figure over all of the browser's processes: this one has started no others. */
function overBrowser(figureOf: (pid: number) => number): number {
  return childrenOf(Deno.pid).reduce((sum, pid) => sum + figureOf(pid), 0);
}

const memoryMiBOf = (pid: number): number =>
  sumOverProcesses(pid, "smaps_rollup", (text) => Number(/^Pss:\s*(\d+)/m.exec(text)?.[1] ?? 0) / 1024);

function waits(page: Page): Promise<{ loadMs: number; playMs: number; seekMs: number }> {
  return page.evaluate(async (targets) => {
    const timed = async (act: () => unknown): Promise<number> => {
      const [since, shown] = [performance.now(), bench.nextFrame()];
      act();
      return await shown - since;
    };
    const rest = (): Promise<unknown> => new Promise((resolve) => setTimeout(resolve, 200));
    await rest();
    const playMs = await timed(() => bench.media.play());
    bench.media.pause();
    let seekMs = 0;
    for (const target of targets) {
      await rest();
      seekMs += await timed(() => bench.media.currentTime = target) / targets.length;
    }
    return { loadMs: await bench.firstFrameMs, playMs, seekMs };
  }, TARGETS);
}

async function playingCost(page: Page): Promise<{ cpuMs: number; dropped: number }> {
  const dropped = (): Promise<number> => page.evaluate(() => bench.video.getVideoPlaybackQuality().droppedVideoFrames);
  await page.evaluate(() => bench.media.play());
  // Until the bar has gone.
  await page.waitForTimeout(4000);
  const before = { dropped: await dropped(), cpuMs: overBrowser(cpuMsOf) };
  await page.waitForTimeout(PLAY_SECONDS * 1000);
  return { cpuMs: overBrowser(cpuMsOf) - before.cpuMs, dropped: await dropped() - before.dropped };
}

/** The browser's memory over the second quarter of a title, and over the last. */
async function memory(page: Page): Promise<number[]> {
  await page.evaluate(async (speed) => {
    bench.media.playbackRate = 4;
    await bench.media.play();
    bench.video.playbackRate = speed;
  }, TOP_SPEED);
  const quarters: number[][] = [[], [], [], []];
  for (let share = 0; share < 0.99; share = await page.evaluate(() => bench.media.currentTime) / 60 / LONG_MINUTES) {
    quarters[Math.floor(share * 4)].push(overBrowser(memoryMiBOf));
    await page.waitForTimeout(500);
  }
  return [quarters[1], quarters[3]].map((samples) => percentile(samples, 0.5));
}

/** First frame, seeks, CPU, dropped frames and memory. */
export async function run(): Promise<void> {
  Deno.mkdirSync(MEDIA_FOLDER, { recursive: true });
  using stack = new DisposableStack();
  const folder = stack.adopt(
    Deno.makeTempDirSync({ dir: MEDIA_FOLDER }),
    (path) => Deno.removeSync(path, { recursive: true }),
  );
  const pages = await pagesOf(folder, 8);
  const [long] = await pagesOf(folder, LONG_MINUTES);
  printFigure("The player's script", Deno.statSync(join(folder, "8-web/player/bioscope-player.js")).size / 1000, "kB", {
    atMost: 1000,
  });
  for (const name of BROWSERS) {
    await using browser = await launch(name);
    const [ours, bare] = await interleave(pages.map((url) => () => inPage(browser, url, waits)), ROUNDS);
    const waited = {
      loadMs: "first frame after loading the page",
      playMs: "next frame after Play",
      seekMs: "exact seek",
    };
    for (const [key, what] of Object.entries(waited) as [keyof typeof waited, string][]) {
      printFigure(
        `${name}, ${what}, later than <video>'s ${Math.round(bare[key])} ms by`,
        ours[key] - bare[key],
        "ms",
        LATER_MS,
      );
    }
    const costs = await interleave(pages.map((url) => () => inPage(browser, url, playingCost)), 1);
    printRatio(`${name}, CPU time`, costs[0].cpuMs, "<video>", costs[1].cpuMs, "ms", { atMost: 1.25 });
    printFigure(`${name}, dropped frames`, costs[0].dropped, "frames", { atMost: costs[1].dropped });
    const [early, late] = await inPage(browser, long, memory);
    printRatio(`${name}, memory at the end of ${LONG_MINUTES} minutes`, late, "earlier", early, "MiB", { atMost: 1.1 });
  }
}
