// Fails if what a page needs to run a model, bundled and minified, outgrows its budget.
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const BUDGET_BYTES = 200_000;

const { outputFiles } = await build({
  stdin: {
    contents: 'export { createNN } from "./dist/index.js"; export { loadModel } from "./dist/model.js";',
    resolveDir: ".",
  },
  bundle: true,
  minify: true,
  format: "esm",
  write: false,
});
const bytes = gzipSync(outputFiles[0].contents).length;
console.log(`createNN with loadModel: ${bytes} bytes gzipped, of ${BUDGET_BYTES} allowed`);
if (bytes > BUDGET_BYTES) process.exit(1);
