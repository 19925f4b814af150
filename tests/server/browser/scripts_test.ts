import { equal } from "node:assert/strict";
import { CONTROL_SCRIPT } from "../../../server/browser/bundles.ts";
import { bundlesSource } from "../../../build/browser-bundles.ts";
import { bioscope, ROOT } from "../../support/run.ts";

Deno.test("the browser scripts are those that their sources give", async () => {
  const stored = Deno.readTextFileSync(`${ROOT}/audience/browser/bundles.ts`);
  equal(stored, await bundlesSource(), "Run: deno task generate");
});

Deno.test("control-script prints the script for a publisher's page", async () => {
  equal((await bioscope(["control-script"])).stdout.trim(), CONTROL_SCRIPT.trim());
});
