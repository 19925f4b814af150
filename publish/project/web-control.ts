import { z } from "zod";
import { pageAddress } from "../../protocol/page-address.ts";
import { MAX_ORIGINS, type WebControl } from "../../protocol/sections/web-control.ts";
import type { FieldPath, Section } from "./section.ts";

const settings = z.strictObject({
  page: z.string().optional().describe("The page that the player opens. The default is the server's questionnaire."),
  origins: z.array(z.string()).max(MAX_ORIGINS).optional().describe("Further origins, such as one it redirects to."),
  paused: z.boolean().optional().describe("The first title waits for the page to play it."),
});

const schema = z.union([z.boolean(), z.string(), settings]).describe("Lets a page of yours drive the viewer's player.");

/** The `webControl` of a project. It is packed after the questionnaire. */
export const webControlSection: Section<z.output<typeof schema>> = {
  name: "webControl",
  scope: "reel",
  schema,
  pack(value, context): WebControl | undefined {
    if (value === false) return undefined;
    const { page, origins = [], paused } = value === true ? {} : typeof value === "string" ? { page: value } : value;
    const checked = (address: string, at: FieldPath): URL => {
      const url = pageAddress(address);
      if (url) return url;
      throw context.errorAt(
        at,
        "must be an https:// address with no #, * or password. Plain http:// is for 127.0.0.1.",
      );
    };
    if (page === undefined && !(context.server && context.packed.questionnaire)) {
      throw context.errorAt([], 'needs a "page", unless the project has a "server" and a "questionnaire".');
    }
    const own = checked(page ?? context.server!, ["page"]);
    const others = origins.map((origin, index) => checked(origin, ["origins", index]).origin);
    return { page: page && own.href, origins: [...new Set([own.origin, ...others])], paused };
  },
};
