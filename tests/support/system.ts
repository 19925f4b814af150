// Tests that need a Debian package: skipped by name where it is missing. CI installs all and allows no skip.
const onPath = (name) => (Deno.env.get("PATH") ?? "").split(":").some((folder) => exists(`${folder}/${name}`));
const library = (name) => ["x86_64", "aarch64"].some((arch) => exists(`/usr/lib/${arch}-linux-gnu/${name}`));

export function exists(path) {
  try {
    Deno.statSync(path);
    return true;
  } catch {
    return false;
  }
}

const COMMANDS = {
  mkvtoolnix: "mkvmerge",
  xvfb: "Xvfb",
  bubblewrap: "bwrap",
  imagemagick: "import",
  "x11-xkb-utils": "setxkbmap",
};
const OTHERS = {
  "python3-numpy": () =>
    onPath("python3") && new Deno.Command("python3", { args: ["-c", "import numpy"] }).outputSync().success,
  "libsdl2-2.0-0": () => library("libSDL2-2.0.so.0"),
  "mesa-vulkan-drivers": () => library("libvulkan_lvp.so"),
  "fonts-noto-core": () => exists("/usr/share/fonts/truetype/noto/NotoSansThai-Regular.ttf"),
  "fonts-noto-cjk": () => exists("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"),
  postgresql: () => exists("/usr/lib/postgresql"),
  "qemu-user": () => onPath("qemu-aarch64"),
  // .ci/rigs prepares these, and sets the variables.
  "windows-rig": () => ["WINE", "WINDOWS_SDL", "WINDOWS_MODULES"].every((name) => exists(Deno.env.get(name) ?? "")),
  "arm64-rig": () => exists(Deno.env.get("ARM64_ROOT") ?? ""),
  "sdl2-compat-rig": () => exists(Deno.env.get("SDL2_COMPAT") ?? ""),
};

const known = new Map();

export function installed(name) {
  if (!known.has(name)) known.set(name, OTHERS[name]?.() ?? onPath(COMMANDS[name] ?? name));
  return known.get(name);
}

/** `Deno.test` for a test that needs system packages, given by their Debian names. */
export function testWith(packages, name, fn) {
  const missing = packages.filter((one) => !installed(one));
  Deno.test({
    name: missing.length > 0 ? `${name} (needs ${missing.join(", ")})` : name,
    ignore: missing.length > 0,
    fn,
  });
}
