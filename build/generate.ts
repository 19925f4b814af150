// Writes the checked-in files that follow from the code. Tests fail while one is out of date.
import { join } from "node:path";
import { suiteJsonSchema } from "../conformance/suite/schema.ts";
import { projectJsonSchema } from "../publish/project/schema.ts";
import { apiListing } from "./api-listing.ts";
import { packageManifest } from "./manifest.ts";
import { declarations } from "./package.ts";
import { deno, ROOT } from "./sources.ts";

const JSON_FILES = {
  "package.json": packageManifest(),
  "schemas/project.schema.json": projectJsonSchema(),
  "schemas/suite.schema.json": suiteJsonSchema(),
};
for (const [path, value] of Object.entries(JSON_FILES)) {
  await Deno.writeTextFile(join(ROOT, path), JSON.stringify(value, null, 2));
}
await deno("fmt", ...Object.keys(JSON_FILES));
// deno.lock also lists package.json's dependencies.
await deno("install");
await Deno.writeTextFile(join(ROOT, "docs/api.txt"), apiListing(await declarations()));
