import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { filesIn, ROOT, shippedFiles } from "../build/sources.ts";
import { bundled } from "./support/imports.ts";

const read = (path) => Deno.readTextFileSync(join(ROOT, path));
const quoted = (cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name);
const partOf = (path) => /^player\/(\w+\/|mod\.ts)/.exec(path)?.[0] ?? path.replace(/\/.*/, "/");

/** Each part with what it may import, in the order of the page's table. */
const LAYOUT = new Map(
  read("docs/architecture.md").split("## Layout")[1].split("\n## ")[0].split("\n")
    .filter((line) => line.startsWith("| `"))
    .map((line) => line.split("|"))
    .map(([, part, , imports]) => [quoted(part)[0], quoted(imports)]),
);

/** What a file names in its imports, also in those that are made later. */
function specifiersIn(path) {
  const code = read(path).replace(/\/\*\*[^]*?\*\//g, "");
  const imports = /(?:^(?:import|export)\b[^;"]*\bfrom |\bimport\(\s*|import\.meta\.resolve\(\s*)"([^"]+)"/gm;
  return [...code.matchAll(imports)].map(([, specifier]) => specifier);
}

const SOURCES = shippedFiles().filter((path) => /\.[jt]s$/.test(path));
const ALL_IMPORTS = SOURCES.flatMap((from) =>
  specifiersIn(from).filter((specifier) => /^\..*\.ts$/.test(specifier))
    .map((specifier) => ({ from, to: posix.join(posix.dirname(from), specifier) }))
);
const IMPORTS = ALL_IMPORTS.filter(({ from, to }) => partOf(from) !== partOf(to));

Deno.test("the layout table lists every part, each below all that it may import", () => {
  const parts = [...LAYOUT.keys()];
  assert.deepEqual(parts.toSorted(), [...new Set(SOURCES.map(partOf))].sort());
  for (const [part, allowed] of LAYOUT) {
    for (const path of allowed) assert(parts.indexOf(partOf(path)) < parts.indexOf(part), `${part} lists ${path}`);
  }
});

Deno.test("each part imports what the layout table allows, and nothing else", () => {
  const forbidden = IMPORTS.filter(({ from, to }) => !LAYOUT.get(partOf(from)).some((path) => to.startsWith(path)));
  assert.deepEqual(forbidden, []);
  const unused = [...LAYOUT].flatMap(([part, allowed]) =>
    allowed.filter((path) => !IMPORTS.some(({ from, to }) => partOf(from) === part && to.startsWith(path)))
      .map((path) => `${part} no longer imports ${path}`)
  );
  assert.deepEqual(unused, []);
});

/** The first circle among some imports, as the files on it. */
function circleIn(imports) {
  const [byFile, cleared] = [Map.groupBy(imports, ({ from }) => from), new Set()];
  const search = (file, way) => {
    if (way.includes(file)) return [...way.slice(way.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    cleared.add(file);
    return (byFile.get(file) ?? []).values().map(({ to }) => search(to, [...way, file])).find(Boolean);
  };
  return byFile.keys().map((file) => search(file, [])).find(Boolean);
}

Deno.test("no files import each other in a circle, not even for a type", () => {
  assert.deepEqual(circleIn(ALL_IMPORTS), undefined);
  assert.notEqual(circleIn([...ALL_IMPORTS, { from: "player/core/api.ts", to: "player/core/player.ts" }]), undefined);
});

const PLATFORM_GLOBALS = ("Deno Buffer process require setImmediate window self document navigator location history " +
  "localStorage sessionStorage indexedDB customElements HTMLElement MediaSource requestAnimationFrame").split(" ");

/** What some files, and all that they load, use of Deno, Node and the DOM. A browser's bundle replaces crypto.ts. */
async function platformUses(paths) {
  const define = Object.fromEntries(
    [...PLATFORM_GLOBALS, ...PLATFORM_GLOBALS.map((name) => `globalThis.${name}`), "import.meta"]
      .map((name) => [name, `PLATFORM_${name.replace(".", "_")}`]),
  );
  const { outputFiles, metafile } = await bundled(paths, {
    define,
    external: ["*/crypto.ts", "node:*"],
    packages: "bundle",
  });
  const imported = Object.values(metafile.inputs).flatMap(({ imports }) => imports)
    .filter(({ external, path }) => external && !/\/crypto\.ts$|^<runtime>$/.test(path)).map(({ path }) => path);
  const inTypes = paths.flatMap((path) =>
    read(path).replace(/\/\*\*[^]*?\*\//g, "").match(/\b(Deno|NodeJS)\.\w+|\bHTML\w*Element\b|"node:\w+|lib="dom"/g) ??
      []
  );
  return [
    ...new Set([...imported, ...inTypes, ...outputFiles.flatMap(({ text }) => text.match(/PLATFORM_\w+/g) ?? [])]),
  ];
}

Deno.test("the player's core, the protocol and the reel reader use nothing of Deno, Node or the DOM", async () => {
  const portable = SOURCES.filter((path) => /^(player\/core\/|protocol\/|engine\/reel\/reader\.ts)/.test(path));
  assert.deepEqual(await platformUses(portable), []);
  const desktop = await platformUses(["player/desktop/host/programs.ts", "server/browser/panel.ts"]);
  for (const use of ["node:path", "PLATFORM_Deno", "PLATFORM_document"]) assert(desktop.includes(use), use);
});

Deno.test("nothing after the packet source knows a container", () => {
  const after = ALL_IMPORTS.filter(({ from }) => /^engine\/(decrypt|decode|filter|sync|playback)\//.test(from));
  const seam = /^engine\/demux\/(open|info|packet|packet-source|packet-format)\.ts$/;
  assert.deepEqual(after.filter(({ to }) => to.startsWith("engine/demux/") && !seam.test(to)), []);
});

Deno.test("one file imports node-av, and the engine no other package that a plain file would load", () => {
  const packagesOf = (path) => specifiersIn(path).filter((specifier) => !/^(\.|node:)/.test(specifier));
  const engine = SOURCES.filter((path) => path.startsWith("engine/"));
  const isLazy = (path) => path === "engine/source/http/cookies.ts" || path.startsWith("engine/adaptive/");
  assert.deepEqual(engine.filter((path) => !isLazy(path) && packagesOf(path).length > 0), ["engine/ffmpeg/av.ts"]);
  const importers = SOURCES.filter((path) => /^(import|export) [^;]*"node-av/m.test(read(path)));
  assert.deepEqual(importers, ["engine/ffmpeg/av.ts"]);
});

Deno.test("every link between the pages leads to a file, and to a heading of it", () => {
  const pages = ["README.md", "CONTRIBUTING.md"].concat(
    filesIn(join(ROOT, "docs")).map((path) => `docs/${path}`).filter((path) => path.endsWith(".md")),
  );
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const leadsSomewhere = (page, link) => {
    const [file, anchor] = link.split("#");
    const path = file ? posix.join(posix.dirname(page), file) : page;
    return existsSync(join(ROOT, path)) && (!anchor || anchorsOf(path).includes(anchor));
  };
  const broken = pages.flatMap((page) =>
    [...read(page).replace(/```[^]*?```/g, "").matchAll(/\]\((?!\w+:)([^)]+)\)/g)]
      .filter(([, link]) => !leadsSomewhere(page, link)).map(([, link]) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});
