// The engines on this machine, and how a page is opened in each.
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Browser } from "playwright-core";
import { onTestFinished } from "vitest";
import { findChromium, findProgram } from "../../scripts/chromium.js";
import { serve, type Files } from "../../scripts/loopback.js";
import { temporaryFolder } from "../support/cli.js";
import { SUB_PATH } from "./site.js";

export const FIREFOX = findProgram("XANN_FIREFOX", ["firefox-esr", "firefox"]);
export const BUN = findProgram("XANN_BUN", ["bun"]);

/** Whether to skip an engine's tests. In CI they may not be skipped. */
export function lacks(name: string, program: string | undefined): boolean {
  if (!program && process.env.CI) throw new Error(`${name} is missing, and CI may not skip its tests.`);
  return !program;
}

export const lacksChromium = () => lacks("Chromium", findChromium());

/** Serves `files` under a sub-path, has `open` show them, and returns what the page posts. */
async function visit(files: Files, job: object, headers, open: (url: string, fail: (error) => void) => unknown) {
  let onPost, fail;
  const posted = new Promise<string>((resolve, reject) => ([onPost, fail] = [resolve, reject]));
  const site = await serve({ ...files, "job.json": JSON.stringify(job) }, { subPath: SUB_PATH, headers, onPost });
  onTestFinished(site.close);
  const [body] = await Promise.all([posted, open(site.url, fail)]);
  return JSON.parse(body);
}

/** The result has `console` too: all that the page logged. */
export async function inChromium(browser: Browser, files: Files, job: object, headers = {}) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const console: string[] = [];
  page.on("console", (message) => console.push(message.text()));
  const result = await visit(files, job, headers, (url, fail) => page.on("pageerror", fail).goto(url));
  return { ...result, console };
}

/** No name is looked up, and no service runs in the background. */
const FIREFOX_SETTINGS = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.shell.checkDefaultBrowser": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "browser.aboutwelcome.enabled": false,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
};

export function inFirefox(files: Files, job: object, headers = {}) {
  const settings = Object.entries(FIREFOX_SETTINGS).map(
    (setting) => `user_pref(${JSON.stringify(setting).slice(1, -1)});`,
  );
  const profile = temporaryFolder({ "user.js": settings.join("\n") })();
  return visit(files, job, headers, (url, fail) => {
    const flags = ["--headless", "--no-remote", "--profile", profile, url];
    const firefox = spawn(FIREFOX!, flags, { stdio: "ignore", detached: true, env: { ...process.env, HOME: profile } });
    const ended = once(firefox, "exit");
    ended.then(([status]) => fail(new Error(`Firefox ended with the status ${status}.`)), fail);
    onTestFinished(async () => {
      // Its whole group, or a child would go on writing to the profile.
      if (firefox.exitCode === null) process.kill(-firefox.pid!, "SIGKILL");
      await ended;
    });
  });
}
