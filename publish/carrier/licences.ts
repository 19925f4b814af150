// Finds the licence texts of what a carrier holds.
import { existsSync } from "node:fs";
import { basename, join, sep } from "node:path";
import type { Item } from "./item.ts";
import { runTool } from "./tool.ts";

const MIT =
  `Permission is hereby granted, free of charge, to any person obtaining a copy of this software and associated
documentation files (the "Software"), to deal in the Software without restriction, including without limitation the
rights to use, copy, modify, merge, publish, distribute, sublicense, and/or sell copies of the Software, and to permit
persons to whom the Software is furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all copies or substantial portions of the
Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR IMPLIED, INCLUDING BUT NOT LIMITED TO THE
WARRANTIES OF MERCHANTABILITY, FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE AUTHORS OR
COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR
OTHERWISE, ARISING FROM, OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE SOFTWARE.`;

function section(heading: string, text: string): string {
  return `${"=".repeat(80)}\n${heading}\n${"=".repeat(80)}\n\n${text.trim()}\n\n`;
}

/** The licence of Bioscope. */
export function bioscopeLicence(): string {
  return section("Bioscope (MIT)", `Copyright (c) the Bioscope authors\n\n${MIT}`);
}

/** The licences of Bioscope and of its runtime. */
export function ownLicences(): string {
  return bioscopeLicence() +
    section(
      `Deno ${Deno.version.deno} (MIT)\nIts source, and the licences of V8 and its other parts: ` +
        "https://github.com/denoland/deno",
      `Copyright 2018-2026 the Deno authors\n\n${MIT}`,
    );
}

/** The licences of the npm packages that these files are from. */
export function packageLicences(files: Iterable<string>): string {
  const inPackage = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/;
  const folders = new Set([...files].flatMap((file) => inPackage.exec(file.replaceAll(sep, "/"))?.[0] ?? []));
  return [...folders].map((folder) => {
    const { name, version, license, repository } = JSON.parse(Deno.readTextFileSync(join(folder, "package.json")));
    if (name === "bioscope") return "";
    const texts = [...Deno.readDirSync(folder)]
      .filter((entry) => !entry.isDirectory && /^(licen[cs]e|copying|notice)/i.test(entry.name))
      .map((entry) => Deno.readTextFileSync(join(folder, entry.name)));
    const source = repository?.url ?? repository ?? `the npm package ${name}`;
    const otherwise = `Its licence: https://spdx.org/licenses/${license}.html`;
    return section(`${name} ${version} (${license})\nIts source: ${source}`, texts.join("\n") || otherwise);
  }).sort().join("");
}

/** The Debian packages that hold these files. None on another kind of system. */
async function debianPackages(files: readonly string[]): Promise<Map<string, string>> {
  // The database may list a library under /lib, where that is a link to /usr/lib.
  const patterns = files.flatMap((file) => [file, file.replace(/^\/usr/, "")]);
  const listing = (await runTool("dpkg-query", ["--search", ...patterns]))?.stdout ?? "";
  const owners = new Map(listing.matchAll(/^([\w.+:-]+): (\/.*)$/gm).map(([, name, file]) => [basename(file), name]));
  return new Map(files.flatMap((file) => owners.has(basename(file)) ? [[file, owners.get(basename(file))!]] : []));
}

/** The licences of SDL2 and its libraries, and the names of those for which this system has none. */
export async function libraryLicences(libraries: readonly Item[]): Promise<{ text: string; unknown: string[] }> {
  if (libraries.length === 0) return { text: "", unknown: [] };
  const files = libraries.map(({ source }) => Deno.realPathSync(source as string));
  const owners = await debianPackages(files);
  const format = "--showformat=${Package} ${source:Package} ${source:Version}\n";
  const listing = owners.size > 0 && await runTool("dpkg-query", ["--show", format, ...new Set(owners.values())]);
  const sources = new Map(
    (listing ? listing.stdout : "").split("\n").filter(Boolean).map((line) => {
      const [name, source, version] = line.split(" ");
      const file = `/usr/share/doc/${name}/copyright`;
      return [`${source} ${version}`, existsSync(file) ? Deno.readTextFileSync(file) : "See its source package."];
    }),
  );
  const cited = [...sources.values()].join("").match(/\/usr\/share\/common-licenses\/[\w.-]*\w/g) ?? [];
  const unknown = files.slice(1).filter((file) => !owners.has(file)).map((file) => basename(file))
    .filter((name) => !name.includes("SDL3"));
  const sdl = libraries.some(({ path }) => path.includes("SDL3")) ? "sdl2-compat and SDL3" : "SDL2";
  const text = [
    section(`${sdl} (Zlib)`, "Copyright (C) Sam Lantinga. Its source and licence: https://www.libsdl.org/"),
    ...sources.entries().map(([source, text]) => section(`${source} (the distribution's source package)`, text)),
    ...[...new Set(cited)].filter((file) => existsSync(file)).map((file) => section(file, Deno.readTextFileSync(file))),
    ...unknown.map((name) => section(name, "Ask the publisher for this library's licence and source.")),
  ].join("");
  return { text, unknown };
}
