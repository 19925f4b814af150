import { BioscopeError } from "../../engine/errors.ts";
import { closest } from "../../engine/util/closest.ts";

/** A system that a player can be made for. */
export interface Target {
  /** As `deno compile` names it. */
  readonly triple: string;
  readonly os: "linux" | "darwin" | "windows";
  readonly arch: "x86_64" | "aarch64";
  /** As a viewer knows it. */
  readonly label: string;
  /** The npm packages with its Deno and its node-av addon. */
  readonly runtimePackage: string;
  readonly decoderPackage: string;
}

function target(os: Target["os"], arch: Target["arch"], label: string): Target {
  const platform = `${os === "windows" ? "win32" : os}-${arch === "x86_64" ? "x64" : "arm64"}`;
  return {
    triple: `${arch}-${{ linux: "unknown-linux-gnu", darwin: "apple-darwin", windows: "pc-windows-msvc" }[os]}`,
    os,
    arch,
    label,
    runtimePackage: `@deno/${platform}${os === "linux" ? "-glibc" : ""}`,
    // The MSVC build, which node-av itself loads, may not be redistributed.
    decoderPackage: `@seydx/node-av-${platform}${os === "windows" ? "-mingw" : ""}`,
  };
}

/** Every target. */
export const TARGETS: readonly Target[] = [
  target("linux", "x86_64", "Linux on a 64-bit Intel or AMD processor"),
  target("linux", "aarch64", "Linux on a 64-bit Arm processor"),
  target("windows", "x86_64", "Windows on a 64-bit Intel or AMD processor"),
  target("windows", "aarch64", "Windows on an Arm processor"),
  target("darwin", "aarch64", "a Mac with Apple silicon"),
  target("darwin", "x86_64", "a Mac with an Intel processor"),
];

/** The target of this name, or this machine's. */
export function targetNamed(name: string = Deno.build.target): Target {
  const wanted = name.trim().toLowerCase();
  const found = TARGETS.find(({ triple }) => triple === wanted);
  if (found) return found;
  const triples = TARGETS.map(({ triple }) => triple);
  const meant = closest(wanted, triples);
  const hint = meant ? ` Did you mean ${meant}?` : "";
  const message = `There is no target "${name.slice(0, 64)}".${hint} The targets are: ${triples.join(", ")}.`;
  throw new BioscopeError("usage", "unknown-target", message);
}

/** Whether this machine can run what is made for a target. */
export function isThisMachine({ triple }: Target): boolean {
  return triple === Deno.build.target;
}
