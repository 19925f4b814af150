/** A zip file with `SDL2.dll`. */
export interface SdlRelease {
  readonly url: string;
  readonly bytes: number;
  readonly sha256: string;
}

/** SDL's own build for Windows on x64. There is none for Arm. */
export const SDL_RELEASE: SdlRelease = {
  url: "https://github.com/libsdl-org/SDL/releases/download/release-2.32.10/SDL2-2.32.10-win32-x64.zip",
  bytes: 608_965,
  sha256: "6cf9706eefd0a4a06dc764007934d428afaf029fabdd408a9e646048c91e18fb",
};

/** What sdl2-compat opens when it loads, on each system. */
export const SDL3_NAMES = { linux: "libSDL3.so.0", darwin: "libSDL3.dylib", windows: "SDL3.dll" } as const;
