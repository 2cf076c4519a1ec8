// The browser that the tests of the playground and of effc/react drive.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM || onPath.find(existsSync);
  if (executablePath) return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  throw new Error("No Chromium found. Install it (apt-get install chromium), or set CHROMIUM to its path.");
}

/** Saves a picture of `page` if SCREENSHOTS names a folder. */
export async function screenshot(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}
