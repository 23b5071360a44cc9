// Finding and starting the machine's own Chromium, for the tests and the benchmark.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Browser } from "playwright-core";

const QUIET_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export const NO_CHROMIUM = "Chromium was not found on the PATH or in XANN_CHROMIUM";

/** The program that an environment variable names, or else the first of `names` on the PATH. */
export function findProgram(variable: string, names: readonly string[]): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return process.env[variable] || names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function findChromium(): string | undefined {
  return findProgram("XANN_CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
}

/** Headless, and able to reach loopback only. */
export async function launchChromium(flags: readonly string[] = []): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(`${NO_CHROMIUM}.`);
  const { chromium } = await import("playwright-core");
  // Chromium refuses to start its sandbox as root.
  const chromiumSandbox = process.getuid?.() !== 0;
  return chromium.launch({ executablePath, chromiumSandbox, args: [...QUIET_FLAGS, ...flags] });
}
