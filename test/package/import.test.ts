// What can be checked of the built package without installing it.
import { execFileSync } from "node:child_process";
import { build } from "esbuild";
import { expect, test } from "vitest";

const ENTRY_POINTS = ["xann", "xann/model", "xann/npu"];

test.each([
  ["import", "(name) => import(name)"],
  ["require", 'createRequire(process.cwd() + "/")'],
])("%s touches no global, and starts nothing", (_, load) => {
  const program = `import { createRequire } from "node:module";
    const load = ${load};
    await load("node:fs");
    const touched = [];
    for (const name of ["WebAssembly", "TextDecoder", "Worker", "fetch", "atob", "setTimeout", "setInterval"]) {
      const value = globalThis[name];
      Object.defineProperty(globalThis, name, { get: () => (touched.push(name), value) });
    }
    const owners = [globalThis, Object, Object.prototype, Array.prototype, Math, Symbol];
    const names = () => owners.map((owner) => Reflect.ownKeys(owner).map(String)).join();
    const [before, hasOwn] = [names(), Object.hasOwn];
    for (const name of ${JSON.stringify(ENTRY_POINTS)}) await load(name);
    const atImport = [...touched];
    (await load("xann")).createNNSync();
    console.log(JSON.stringify([atImport, before === names() && hasOwn === Object.hasOwn, touched[0]]));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", program]).toString();
  expect(JSON.parse(printed)).toEqual([[], true, "WebAssembly"]);
});

test("the library's entry points bundle for a browser, and bring no other package", async () => {
  const { metafile, warnings } = await build({
    entryPoints: ENTRY_POINTS,
    tsconfigRaw: {},
    outdir: "bundles",
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  expect(warnings).toEqual([]);
  expect(new Set(Object.keys(metafile.inputs).map((path) => path.split("/")[0]))).toEqual(new Set(["dist"]));
});
