import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { environment } from "../../platform/sdl/library.ts";
import { isSoftwareGpu } from "../gpu-presence.ts";

/** A device, with what people want to know of it. */
export interface Gpu {
  readonly device: GPUDevice;
  readonly name: string;
}

const unavailable = (code: string, message: string): BioscopeError => new BioscopeError("unavailable", code, message);

/** Throws unless Deno has WebGPU switched on. Merely calling it without the flag would end the process. */
export function checkWebGpuFlag(): void {
  if (typeof Deno.UnsafeWindowSurface === "function") return;
  const fix = 'Run Deno with --unstable-webgpu, or put "unstable": ["webgpu"] in deno.json.';
  throw unavailable("no-webgpu", `WebGPU is switched off. ${fix}`);
}

/** Outside a desktop session, Mesa looks for Wayland and complains on standard error unless this variable is set. */
async function requestAdapter(): Promise<GPUAdapter | null> {
  const variable = "XDG_RUNTIME_DIR";
  const lend = Deno.build.os === "linux" && !environment(variable) &&
    Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  if (lend) Deno.env.set(variable, "/dev/null");
  try {
    return await navigator.gpu.requestAdapter({ powerPreference: "low-power" });
  } finally {
    if (lend) Deno.env.delete(variable);
  }
}

/** Opens a device of our own. Unless `software` is true, a GPU imitated on the CPU is refused. */
export async function openGpu(software: boolean): Promise<Gpu> {
  checkWebGpuFlag();
  const adapter = await requestAdapter();
  if (!adapter) {
    const fix = "Install the GPU's driver (Debian and Ubuntu: `apt install mesa-vulkan-drivers`), or use SDL2.";
    throw unavailable("no-gpu-adapter", `WebGPU found no adapter. ${fix}`);
  }
  const name = adapter.info.description || "an unnamed GPU";
  if (!software && (adapter.info.isFallbackAdapter || isSoftwareGpu(name))) {
    throw unavailable("software-gpu", `The only GPU is a software one, ${name}, and drawing on the CPU is faster.`);
  }
  try {
    const { maxTextureDimension2D, maxBufferSize } = adapter.limits;
    return { name, device: await adapter.requestDevice({ requiredLimits: { maxTextureDimension2D, maxBufferSize } }) };
  } catch (error) {
    throw unavailable("no-gpu-device", `WebGPU could not open ${name}: ${messageOf(error)}. Update its driver.`);
  }
}

/** Runs `work` at once, and rejects if the device found fault with it. Nothing reaches the app's own error handler. */
export async function checked(device: GPUDevice, work: () => void): Promise<void> {
  const filters = ["validation", "out-of-memory"] as const;
  let faults: Promise<GPUError | null>[];
  for (const filter of filters) device.pushErrorScope(filter);
  try {
    work();
  } finally {
    faults = filters.map(() => device.popErrorScope().catch(() => null));
  }
  const fault = (await Promise.all(faults)).find(Boolean);
  if (fault) throw new Error(fault.message);
}
