// The playground's files, bundled in memory.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { ISOLATION_HEADERS, serve, type Files, type Site } from "../scripts/loopback.js";

const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export async function servePlayground(port: number): Promise<Site> {
  const { outputFiles } = await build({
    entryPoints: ["page.ts", "tones/worklet.ts", "analysis/worker.ts"].map(pathOf),
    entryNames: "[name]",
    outdir: "playground",
    bundle: true,
    format: "esm",
    write: false,
    // The built package, as a user would get it.
    tsconfigRaw: {},
  });
  const files: Files = {};
  for (const { path, contents } of outputFiles) files[basename(path)] = contents;
  for (const name of ["index.html", "style.css", "icon.svg"]) files[name] = readFileSync(pathOf(name));
  return serve(files, { port, headers: { ...ISOLATION_HEADERS, "Content-Security-Policy": POLICY } });
}
