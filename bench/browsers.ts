import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Browser, chromium, firefox, type LaunchOptions } from "playwright-core";

/** Playwright's way from a browser to its connection. */
interface InProcess {
  _connection: { toImpl(browser: Browser): { _browserSession: { send(method: string, ...rest: unknown[]): unknown } } };
}

const onPath = (name: string): string | undefined =>
  Deno.env.get("PATH")!.split(":").map((folder) => join(folder, name)).find((path) => existsSync(path));

/** Firefox is kept from calling anybody. */
const FIREFOX_SETTINGS = {
  "app.update.enabled": false,
  "toolkit.telemetry.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "media.gmp-manager.updateEnabled": false,
};

/** Starts a browser that is on the PATH. Firefox is driven by WebDriver BiDi. */
export async function launch(name: string, options?: LaunchOptions): Promise<Browser> {
  const common = { executablePath: onPath(name), timeout: 120_000, ...options };
  if (name === "chromium") return await chromium.launch(common);
  const browser = await firefox.launch({ channel: "moz-firefox", firefoxUserPrefs: FIREFOX_SETTINGS, ...common });
  // Playwright sets each profile's colour scheme, by a command that is newer than Firefox ESR. Nothing needs it there.
  const session = (browser as unknown as InProcess)._connection.toImpl(browser)._browserSession;
  const send = session.send.bind(session);
  session.send = (method, ...rest) => method === "emulation.setMediaFeaturesOverride" ? {} : send(method, ...rest);
  return browser;
}
