import { readFileSync } from "node:fs";
import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { dts } from "rollup-plugin-dts";
import esbuild from "rollup-plugin-esbuild";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const library = { index: "src/index.ts", model: "src/model/index.ts", npu: "src/npu/index.ts" };

const external = (id) => id.startsWith("node:") || id.split("/")[0] in manifest.dependencies;

/**
 * At import the loader builds a TextDecoder, which an AudioWorklet lacks, and assigns to a global. It also looks at
 * `Response`, which makes Node load its whole HTTP client. We need none of the three.
 */
const trimmedLoader = {
  name: "trimmed-loader",
  transform(code, id) {
    if (!id.includes("@assemblyscript/loader")) return null;
    const cuts = [
      [/new TextDecoder\(.*\)/, "null"],
      [/typeof Response !== .*;/, "false;"],
      [/Object\.hasOwn = [^]*?\n};/, ""],
    ];
    for (const [pattern] of cuts) if (!pattern.test(code)) this.error(`The loader no longer contains ${pattern}.`);
    return cuts.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), code);
  },
};

const wasmFiles = {
  name: "wasm-files",
  buildStart() {
    for (const fileName of ["standard.wasm", "relaxed.wasm"]) {
      this.emitFile({ type: "asset", fileName, source: readFileSync(`build/${fileName}`) });
    }
  },
};

const plugins = [nodeResolve({ browser: true }), json(), trimmedLoader, esbuild({ target: "es2022" })];

const output = (format, extension) => ({
  dir: "dist",
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `chunks/[name].${extension}`,
  hoistTransitiveImports: false,
});

export default [
  {
    input: { ...library, cli: "src/cli/main.ts" },
    output: { ...output("es", "js"), banner: ({ name }) => (name === "cli" ? "#!/usr/bin/env node" : "") },
    external,
    plugins: [...plugins, wasmFiles],
  },
  { input: library, output: output("cjs", "cjs"), external, plugins },
  { input: library, output: [output("es", "d.ts"), output("es", "d.cts")], external, plugins: [json(), dts()] },
];
