import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT, shippedFiles } from "../build/sources.ts";

const read = (path) => Deno.readTextFileSync(join(ROOT, path));
const quoted = (cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name);
const partOf = (path) => path.replace(/\/.*/, "/");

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
const IMPORTS = SOURCES.flatMap((from) =>
  specifiersIn(from).filter((specifier) => /^\..*\.ts$/.test(specifier))
    .map((specifier) => ({ from, to: posix.join(posix.dirname(from), specifier) }))
).filter(({ from, to }) => partOf(from) !== partOf(to));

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

Deno.test("one file imports node-av, and the engine no other package", () => {
  const packagesOf = (path) => specifiersIn(path).filter((specifier) => !/^(\.|node:)/.test(specifier));
  const engine = SOURCES.filter((path) => path.startsWith("engine/"));
  assert.deepEqual(engine.filter((path) => packagesOf(path).length > 0), ["engine/ffmpeg/av.ts"]);
  const importers = SOURCES.filter((path) => /^(import|export) [^;]*"node-av/m.test(read(path)));
  assert.deepEqual(importers, ["engine/ffmpeg/av.ts"]);
});

Deno.test("every link between the pages leads to a file, and to a heading of it", () => {
  const pages = ["README.md", "CONTRIBUTING.md"].concat(
    [...Deno.readDirSync(join(ROOT, "docs"))].map(({ name }) => `docs/${name}`).filter((path) => path.endsWith(".md")),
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
