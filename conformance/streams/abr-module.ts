import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { RULES } from "../../engine/adaptive/abr/adaptation.ts";
import type { AbrRule } from "../../engine/adaptive/abr/rule.ts";
import { BioscopeError, messageOf } from "../../engine/errors.ts";

/** The rule with a name, or the default export of the module at a path: an `AbrRule`, or its `choose` alone. */
export async function loadRule(nameOrPath: string, folder = "."): Promise<AbrRule> {
  const named = RULES.get(nameOrPath.trim().toLowerCase());
  if (named) return named;
  const refuse = (what: string): never => {
    throw new BioscopeError("usage", "invalid-abr", `${nameOrPath} ${what}.`);
  };
  const path = resolve(folder, nameOrPath);
  if (!existsSync(path)) refuse(`is no adaptation rule. Give ${[...RULES.keys()].join(", ")}, or the path of a module`);
  const module = await import(pathToFileURL(path).href)
    .catch((error) => refuse(`cannot be loaded: ${messageOf(error).split("\n")[0]}`));
  const exported = module.default ?? module;
  const rule = typeof exported === "function" ? { choose: exported } : exported;
  return typeof rule.choose === "function" ? rule : refuse("must export a rule: a function, or an object with choose");
}
