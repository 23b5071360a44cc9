// The files of a test site: the built package as it stands, and the pages that import it.
import { readFileSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { build } from "esbuild";
import type { Files } from "../../scripts/loopback.js";

export const SUB_PATH = "/some/sub/path/";

export function filesUnder(folder: string, prefix = ""): Files {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [prefix + relative(folder, path), readFileSync(path)]));
}

export const htmlFor = (script: string) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

/** Each script of pages/ as one file, which leaves the package outside and imports it as `library` and `model`. */
export async function bundlePages(library: string, model: string): Promise<Files> {
  const { outputFiles } = await build({
    entryPoints: ["page", "worker", "worklet", "bun"].map((name) => `test/browser/pages/${name}.js`),
    outdir: "pages",
    bundle: true,
    format: "esm",
    write: false,
    external: ["node:*"],
    plugins: [
      {
        name: "built-package",
        setup({ onResolve }) {
          onResolve({ filter: /^xann$/ }, () => ({ path: library, external: true }));
          onResolve({ filter: /^xann\/model$|\.\.\/model\/index\.js$/ }, () => ({ path: model, external: true }));
        },
      },
    ],
  });
  return Object.fromEntries(outputFiles.map(({ path, text }) => [basename(path), text]));
}

/** No bundler touches the package: the browser loads its modules one by one. */
export async function plainSite(): Promise<Files> {
  const pages = await bundlePages("./xann/index.js", "./xann/model.js");
  return { ...filesUnder("dist", "xann/"), ...pages, "index.html": htmlFor("page.js") };
}
