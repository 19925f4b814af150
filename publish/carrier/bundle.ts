import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isBuiltin } from "node:module";
import * as esbuild from "esbuild";
import { asBioscopeError } from "../../engine/errors.ts";
import { isPrebuilt, prebuiltCode } from "../../platform/prebuilt.ts";
import { PIECE_MARK, PLAYER_FOLDER } from "./contents.ts";
import { copied, type Item, made } from "./item.ts";

/** Modules to bundle in the place of others, or with null to leave out. A pattern is tried on the path of each file, with `/`. */
export type Substitutes = readonly (readonly [RegExp, string | null])[];

const ROOT = dirname(fileURLToPath(new URL("../../mod.ts", import.meta.url))) + sep;
const LITERAL = /("[^"\n]*"|`[^`]*`)/.source;
const NAMED =
  `(?:import\\.meta\\.resolve\\(\\s*${LITERAL}\\s*\\)|new URL\\(\\s*${LITERAL},\\s*import\\.meta\\.url\\s*\\))`;
const LAZY_IMPORT = new RegExp(`\\bimport\\(\\s*${NAMED}(?:\\.href)?\\s*\\)`, "g");
const FILE_URL = new RegExp(NAMED, "g");

/** Most starts need none of these. */
const LARGE_PACKAGES = ["chardet", "iconv-lite", "jsonc-parser", "tough-cookie", "zod"];
const OPTIONS = {
  absWorkingDir: ROOT,
  bundle: true,
  write: false,
  metafile: true,
  minify: true,
  platform: "node",
  mainFields: ["module", "main"] as string[],
  // With no `using` left, the code also runs on the oldest Deno that is supported.
  target: "es2024",
  legalComments: "none",
  logLevel: "silent",
  tsconfigRaw: {},
  define: { "import.meta.url": "BUNDLE.url" },
} as const;

const isOurs = (path: string): boolean => path.startsWith(ROOT) && !path.slice(ROOT.length).includes("node_modules");

/** Each takes some milliseconds to load, and playing a plain file needs none of them. */
const SLOW_BUILTINS = ["node:crypto", "node:fs", "node:zlib"];
/** esbuild leaves out FFmpeg's thousands of unused constants only if it sees them imported directly. */
const CONSTANTS_IMPORT = /^import \{\s*av\b,?(?=[^}]*\} from "[^"]*\/av\.[jt]s")/m;

/** An expression for a built-in module. A slow one is loaded only when one of its members is first used. */
function builtinModule(name: string): string {
  const module = `globalThis.process.getBuiltinModule(${JSON.stringify(name)})`;
  if (!SLOW_BUILTINS.includes(name)) return module;
  const members = JSON.stringify(Object.keys(process.getBuiltinModule(name)!));
  return `${members}.reduce((all, key) => Object.defineProperty(all, key, { get: () => ${module}[key], enumerable: true }), {})`;
}

/** One character beyond ASCII makes V8 hold a whole source at two bytes a character. esbuild leaves those in patterns. */
function inAscii(code: string): string {
  return code.replace(
    /\P{ASCII}/gu,
    (one) => one.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`).join(""),
  );
}

/** Turns imports of built-in modules, and with `libraries` those of large packages, into calls at the time of need. */
function hostModules(libraries: Set<string> | undefined): esbuild.Plugin {
  const expressionFor = ({ path, importer }: esbuild.OnResolveArgs): string | undefined => {
    // It is for commander's external subcommands, which we have none of, and slow to load.
    if (path === "node:child_process" && importer.includes(`${sep}commander${sep}`)) return "{}";
    if (isBuiltin(path)) return builtinModule(path);
    if (!libraries || !isOurs(importer) || !LARGE_PACKAGES.includes(path)) return undefined;
    libraries.add(path);
    return `BUNDLE.library(${JSON.stringify(path)})`;
  };
  return {
    name: "host",
    setup(build: esbuild.PluginBuild): void {
      build.onResolve({ filter: /^[a-z@]/ }, (args) => {
        const path = expressionFor(args);
        return path === undefined ? undefined : { path, namespace: "host" };
      });
      build.onLoad({ filter: /./, namespace: "host" }, ({ path }) => ({ contents: `module.exports = ${path}` }));
    },
  };
}

/** Where the package has a file that one of our modules names. */
function installedPath(specifier: string, importer: string): string {
  return join(dirname(importer), specifier).slice(ROOT.length).replaceAll(sep, "/").replace(/\.ts$/, ".js");
}

/** The files in a folder that a name fits. A `${...}` in it stands for any text. */
function filesLike(folder: string, name: string): string[] {
  const pattern = new RegExp(`^${name.split(/\$\{.*?\}/).map(RegExp.escape).join(".*")}$`);
  return Array.from(Deno.readDirSync(folder), ({ name }) => name).filter((name) => pattern.test(name)).sort();
}

/**
 * Bundles programs with esbuild, and gathers the assets and workers that they name by `import.meta.resolve` or
 * `new URL(..., import.meta.url)`. The code finds those through `BUNDLE.url`, the URL of the folder that they are in.
 */
export class Bundler implements AsyncDisposable {
  /** Every file that went into a bundle or is among its assets. */
  readonly inputs: Set<string> = new Set();
  readonly #assets = new Map<string, Item>();
  /** The name of each worker's bundle, by its source. */
  readonly #workers = new Map<string, string>();

  /**
   * With `inPlace` nothing is gathered: the bundle runs inside the installed package, whose folder is `BUNDLE.url`, and
   * finds the files of other packages by `BUNDLE.resolve`.
   */
  constructor(private readonly substitutes: Substitutes, private readonly inPlace = false) {}

  /**
   * A program as the body of an async function: it has no import statement, so it can run from memory. A module that is
   * imported dynamically is evaluated only when it is needed.
   */
  async whole(entry: string): Promise<string> {
    return await this.#build(entry, "esm");
  }

  /**
   * The same, with large packages kept apart, so that they are not even parsed before they are needed.
   * After the program comes, for each, a `PIECE_MARK`, its name, a line end and the body of a CommonJS module, which the
   * program asks for by `BUNDLE.library(name)`.
   */
  async inPieces(entry: string): Promise<string> {
    const libraries = new Set<string>();
    const pieces = [await this.#build(entry, "esm", libraries)];
    for (const name of [...libraries].sort()) pieces.push(`${name}\n${await this.#build(name, "cjs")}`);
    return pieces.join(PIECE_MARK);
  }

  /** The assets and workers that the programs so far have named. */
  async companions(): Promise<Item[]> {
    const workers: Item[] = [];
    // The iteration also visits the workers that these add.
    for (const [source, name] of this.#workers) {
      const code = `const BUNDLE={url:import.meta.resolve("./")};${await this.whole(source)}`;
      workers.push(made(`${PLAYER_FOLDER}/${name}`, "player", code));
    }
    return [...workers, ...this.#assets.values()].sort((a, b) => a.path < b.path ? -1 : 1);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await esbuild.stop();
  }

  async #build(entry: string, format: esbuild.Format, libraries?: Set<string>): Promise<string> {
    const { outputFiles, metafile } = await esbuild.build({
      ...OPTIONS,
      entryPoints: [entry],
      format,
      plugins: [hostModules(libraries), { name: "sources", setup: (build) => this.#loadSources(build, entry) }],
    }).catch((error) => {
      throw asBioscopeError(error, "failed", "bundle-failed", "The player could not be bundled");
    });
    for (const [path, { bytesInOutput }] of Object.entries(Object.values(metafile.outputs)[0].inputs)) {
      if (bytesInOutput > 0 && !path.startsWith("host:")) this.inputs.add(resolve(ROOT, path));
    }
    return inAscii(outputFiles[0].text);
  }

  #loadSources(build: esbuild.PluginBuild, entry: string): void {
    build.onLoad({ filter: /\.m?[jt]s$/, namespace: "file" }, async ({ path }) => {
      const substitute = this.substitutes.find(([pattern]) => pattern.test(path.replaceAll(sep, "/")))?.[1];
      if (substitute !== undefined) {
        return { contents: substitute ? `export * from ${JSON.stringify(substitute)}` : "" };
      }
      if (isPrebuilt(path)) return { contents: await prebuiltCode(path) };
      const stored = isOurs(path) ? await Deno.readTextFile(path) : "";
      const text = stored.replace(CONSTANTS_IMPORT, 'import * as av from "node-av/constants"; import {');
      if (text === stored && !text.includes("import.meta")) return undefined;
      // Without comments and types, only real code can match.
      const { code } = await esbuild.transform(text, { loader: "ts", minifyWhitespace: true });
      return { contents: this.#rewrite(code.replaceAll("import.meta.main", String(path === entry)), path) };
    });
  }

  #rewrite(code: string, importer: string): string {
    const rewritten = code
      .replace(LAZY_IMPORT, (_, resolved, relative) => `import(${resolved ?? relative})`)
      .replace(FILE_URL, (_, resolved, relative) => {
        const specifier: string = (resolved ?? relative).slice(1, -1);
        const inPackage = resolved !== undefined && !specifier.startsWith(".");
        if (this.inPlace && inPackage) return `BUNDLE.resolve(${resolved})`;
        const name = this.inPlace ? installedPath(specifier, importer) : this.#gather(specifier, importer, inPackage);
        return `new URL(\`${name}\`, BUNDLE.url)${resolved ? ".href" : ""}`;
      });
    const [stray] = /import\.meta\..{0,60}/.exec(rewritten) ?? [];
    if (stray) throw new Error(`${importer} names a file in a way that cannot be followed: ${stray}`);
    return rewritten;
  }

  /** Takes note of a file that a module names, and gives its name beside the bundle. */
  #gather(specifier: string, importer: string, inPackage: boolean): string {
    const plain = specifier.replace(/\$\{.*?\}/g, "x");
    const path = fileURLToPath(inPackage ? import.meta.resolve(plain) : new URL(plain, pathToFileURL(importer)));
    if (!inPackage && /\.[jt]s$/.test(path)) {
      const name = path.slice(ROOT.length).replaceAll(sep, "-").replace(/\.ts$/, ".js");
      this.#workers.set(path, name);
      return name;
    }
    const folder = `assets/${basename(dirname(path))}`;
    const name = plain === specifier ? basename(path) : basename(specifier);
    const files = filesLike(dirname(path), name);
    if (files.length === 0) throw new Error(`${importer} names ${specifier}, which does not exist`);
    for (const file of files) {
      const source = join(dirname(path), file);
      this.#assets.set(source, copied(`${PLAYER_FOLDER}/${folder}/${file}`, "player", source));
      this.inputs.add(source);
    }
    return `${folder}/${name}`;
  }
}
