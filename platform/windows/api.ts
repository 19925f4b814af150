// The functions of Windows that we call. Each library loads on first use.
import { Buffer } from "node:buffer";

const KERNEL32 = {
  GetModuleHandleW: { parameters: ["pointer"], result: "pointer" },
  GetProcAddress: { parameters: ["pointer", "buffer"], result: "pointer" },
  SetDllDirectoryW: { parameters: ["buffer"], result: "i32" },
  GetConsoleWindow: { parameters: [], result: "pointer" },
  GetConsoleProcessList: { parameters: ["buffer", "u32"], result: "u32" },
  SetConsoleCtrlHandler: { parameters: ["function", "i32"], result: "i32" },
  GetCurrentProcess: { parameters: [], result: "pointer" },
  SetProcessInformation: { parameters: ["pointer", "i32", "buffer", "u32"], result: "i32", optional: true },
} as const satisfies Deno.ForeignLibraryInterface;

/** A window's handle is passed as a number, so that it can be compared. */
const USER32 = {
  MessageBoxW: { parameters: ["pointer", "buffer", "buffer", "u32"], result: "i32" },
  AllowSetForegroundWindow: { parameters: ["i32"], result: "i32" },
  PeekMessageW: { parameters: ["buffer", "pointer", "u32", "u32", "u32"], result: "i32" },
  TranslateMessage: { parameters: ["buffer"], result: "i32" },
  DispatchMessageW: { parameters: ["buffer"], result: "isize" },
  SetForegroundWindow: { parameters: ["u64"], result: "i32" },
  SetCapture: { parameters: ["u64"], result: "u64" },
  GetCapture: { parameters: [], result: "u64" },
  ReleaseCapture: { parameters: [], result: "i32" },
  GetWindowRect: { parameters: ["u64", "buffer"], result: "i32" },
  SetWindowPos: { parameters: ["u64", "pointer", "i32", "i32", "i32", "i32", "u32"], result: "i32" },
  IsZoomed: { parameters: ["u64"], result: "i32" },
  ShowWindow: { parameters: ["u64", "i32"], result: "i32" },
  GetSystemMetrics: { parameters: ["i32"], result: "i32" },
  MonitorFromRect: { parameters: ["buffer", "u32"], result: "pointer" },
  GetMonitorInfoW: { parameters: ["pointer", "buffer"], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;

function lazily<S extends Deno.ForeignLibraryInterface>(name: string, symbols: S): () => Symbols<S> {
  let loaded: Symbols<S> | undefined;
  return () => loaded ??= Deno.dlopen(name, symbols).symbols;
}

type Symbols<S extends Deno.ForeignLibraryInterface> = Deno.DynamicLibrary<S>["symbols"];

/** Processes, libraries and the console. */
export const kernel32: () => Symbols<typeof KERNEL32> = lazily("kernel32.dll", KERNEL32);

/** Windows and their messages. */
export const user32: () => Symbols<typeof USER32> = lazily("user32.dll", USER32);

/** Text as the `W` functions take it. */
export function wideString(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(Buffer.from(`${text.replaceAll("\0", "")}\0`, "utf16le"));
}
