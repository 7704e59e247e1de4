import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { scratchDirectory } from "./running.js";

export const BROWSER =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);
if (!BROWSER) console.warn("No Chromium on the PATH or in CHROMIUM: the report's browser tests are skipped.");

export async function open(html, width = 1200, settings = {}) {
  const path = join(scratchDirectory(), "page.html");
  writeFileSync(path, html);
  const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath: BROWSER, args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height: 900 }, ...settings });
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  page.on(
    "request",
    (request) =>
      request.isNavigationRequest() || request.url().startsWith("blob:") || troubles.push(request.url()),
  );
  await page.goto(pathToFileURL(path).href);
  return { page, troubles };
}
