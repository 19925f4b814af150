// The one place that loads node-av. Deno checks node_modules anew, for some milliseconds, at each import statement
// that names an npm package in a lazily loaded module.
export * from "node-av/lib";
export * as av from "node-av/constants";
