import { BioscopeError } from "../../engine/errors.ts";
import { environment } from "../../platform/sdl/library.ts";
import type { BaseDisplay } from "../base-display.ts";
import type { DisplayOptions } from "../display.ts";
import { isSoftwareGpu, mayHaveGpu } from "../gpu-presence.ts";
import type { TerminalRendererOptions } from "../terminal/renderer.ts";

/** The name of one of our displays. */
export type RendererName = "webgpu" | "sdl2" | "terminal";

/** How any of our displays starts. */
export interface CandidateOptions extends DisplayOptions {
  /** For the terminal renderer, if it comes to that. */
  readonly terminal?: Omit<TerminalRendererOptions, keyof DisplayOptions>;
}

/** One way to show a picture. */
export interface Candidate {
  readonly name: RendererName;
  /** Its name for people. */
  readonly label: string;
  /** When `choosy`, it also refuses where it would work but is a poor choice. Its code loads only now. */
  open(options: CandidateOptions, choosy: boolean): Promise<BaseDisplay>;
}

function needGpu(): void {
  if (mayHaveGpu()) return;
  throw new BioscopeError("unavailable", "no-gpu", "This machine has no GPU, and drawing on the CPU is faster.");
}

/** Every way, the best first. */
export const CANDIDATES: readonly Candidate[] = [
  {
    name: "webgpu",
    label: "WebGPU",
    async open(options, choosy): Promise<BaseDisplay> {
      if (choosy) needGpu();
      const { WebGpuRenderer } = await import("../webgpu/window-renderer.ts");
      return WebGpuRenderer.open({ ...options, software: !choosy });
    },
  },
  {
    name: "sdl2",
    label: "accelerated SDL2",
    async open(options, choosy): Promise<BaseDisplay> {
      if (choosy) needGpu();
      const renderer = new (await import("../sdl2/renderer.ts")).Sdl2Renderer({ ...options, accelerated: true });
      if (!choosy || !isSoftwareGpu(renderer.description)) return renderer;
      await renderer.dispose();
      const message = `The only GPU is a software one (${renderer.description}), and drawing on the CPU is faster.`;
      throw new BioscopeError("unavailable", "software-gpu", message);
    },
  },
  {
    name: "sdl2",
    label: "software SDL2",
    open: async (options) => new (await import("../sdl2/renderer.ts")).Sdl2Renderer({ ...options, accelerated: false }),
  },
  {
    name: "terminal",
    label: "the terminal",
    async open({ title, scaler, terminal }, choosy): Promise<BaseDisplay> {
      if (choosy && !(terminal?.output ?? Deno.stdout).isTerminal()) {
        throw new BioscopeError("unavailable", "no-terminal", "Standard output is not a terminal.");
      }
      if (choosy && environment("TERM") === "dumb") {
        throw new BioscopeError("unavailable", "no-terminal", "This terminal shows only plain text (TERM=dumb).");
      }
      return new (await import("../terminal/renderer.ts")).TerminalRenderer({ ...terminal, title, scaler });
    },
  },
];
