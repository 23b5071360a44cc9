// The table of whole models, measured in Chromium.
import { fileURLToPath } from "node:url";
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { NO_CHROMIUM, findChromium, launchChromium } from "../scripts/chromium.js";
import { ISOLATION_HEADERS, serve, type Files } from "../scripts/loopback.js";
import { PEERS } from "./peers.js";
import type { Subject } from "./subjects.js";

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

async function siteFor(subjects: readonly Subject[]): Promise<Files> {
  const { outputFiles } = await build({
    entryPoints: [pathOf("browser/page.ts")],
    tsconfig: pathOf("tsconfig.dist.json"),
    bundle: true,
    format: "esm",
    write: false,
  });
  const files: Files = { "index.html": "<!doctype html>", "page.js": outputFiles[0].text };
  for (const name of PEERS.flatMap(({ stem }) => [`${stem}.js`, `${stem}.wasm`])) {
    files[name] = readFileSync(pathOf(`node_modules/${name}`));
  }
  for (const { name, bytes, input } of subjects) {
    files[`${encodeURIComponent(name)}.tflite`] = bytes;
    files[`${encodeURIComponent(name)}.input`] = input;
  }
  return files;
}

/** The table's lines. */
export async function compareInChromium(subjects: readonly Subject[]): Promise<string[]> {
  if (!findChromium()) return [`${NO_CHROMIUM}, so this section is skipped.`];
  const files = await siteFor(subjects);
  const browser = await launchChromium();
  const site = await serve(files, { headers: ISOLATION_HEADERS });
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    const names = JSON.stringify(subjects.map(({ name, group }) => ({ name, group })));
    const [build, ...table] = await page.evaluate<string[]>(
      `import("./page.js").then((page) => page.measure(${names}))`,
    );
    return [`Chromium ${browser.version()}, ${build} SIMD`, ...table];
  } finally {
    site.close();
    await browser.close();
  }
}
