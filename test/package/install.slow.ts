import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { buildNetwork } from "../../examples/dtmf/network.js";
import { launchChromium } from "../../scripts/chromium.js";
import { ISOLATION_HEADERS } from "../../scripts/loopback.js";
import { inChromium, lacksChromium } from "../browser/engines.js";
import { packageJob } from "../browser/job.js";
import { bundlePages, filesUnder, htmlFor } from "../browser/site.js";
import { TOOLS, copyRepository, installInto, run, tool, write } from "./project.js";

const root = mkdtempSync(join(tmpdir(), "xann-install-"));
const [fromTarball, fromGit, repository] = ["tarball", "git", "repository"].map((name) => join(root, name));
let tarball: string;

const NAMES = { xann: "createNNSync", "xann/model": "loadModel", "xann/npu": "NMP" };
const IMPORTS = Object.entries(NAMES).map(([path, name]) => `import { ${name} } from "${path}";`);
const REQUIRES = Object.entries(NAMES).map(([path, name]) => `const { ${name} } = require("${path}");`);

/** Silence is the last of the example's 17 classes. */
const USE = `const model = loadModel(createNNSync(), require("node:fs").readFileSync("tones.tflite"));
  const [scores] = model.run([new Int8Array(256)]);
  const wasm = ["standard", "relaxed"].map((name) => require("node:fs").existsSync(require.resolve("xann/" + name + ".wasm")));
  console.log(scores.indexOf(Math.max(...scores)), NMP.tles, wasm.join());`;
const OWN_REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url);';

const TYPED_USE = `const nn = createNNSync({ rounding: "single" });
  export const threads: number = nn.threads + NMP.tles + loadModel(nn, new Uint8Array()).inputs.length;
  // @ts-expect-error The arrays have exact types.
  nn.xa_nn_elm_abs_f32_f32(new Int8Array(1), new Int8Array(1), 1);`;

beforeAll(() => {
  tarball = join(root, run(".", "npm", "pack", "--silent", "--pack-destination", root));
  installInto(fromTarball, tarball);
  copyRepository(repository);
  installInto(fromGit, `git+${pathToFileURL(repository)}`);
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

describe.each([
  ["the tarball", fromTarball],
  ["a git URL", fromGit],
])("installed from %s", (_, project) => {
  beforeAll(() => write(project, { "tones.tflite": buildNetwork() }));

  test.each([
    ["import", "use.mjs", [...IMPORTS, OWN_REQUIRE]],
    ["require", "use.cjs", REQUIRES],
    ["both at once", "mixed.mjs", [IMPORTS[0], OWN_REQUIRE, ...REQUIRES.slice(1)]],
  ])("%s runs a model", (_, name, head) => {
    write(project, { [name]: [...head, USE].join("\n") });
    expect(run(project, process.execPath, name)).toBe("16 4 true,true");
  });

  test("npx runs the commands, on the package's own vectors", () => {
    const xann = (...args: string[]) => JSON.parse(run(project, "npx", "--no", "xann", ...args, "--json"));
    expect(xann("inspect", "tones.tflite").operators).toHaveLength(4);
    const { passed, failed } = xann("conform");
    expect(failed).toBe(0);
    expect(passed).toBeGreaterThan(1000);
  });

  test("nothing is native, and nothing runs at install", () => {
    expect(Object.keys(filesUnder(join(project, "node_modules"))).filter((name) => /\.(node|gyp)$/.test(name))).toEqual(
      [],
    );
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    expect(Object.keys(packages).filter((name) => packages[name].hasInstallScript)).toEqual([]);
  });
});

describe("the tarball", () => {
  test("passes publint", () => {
    expect(run(root, tool("publint"), "run", tarball, "--strict")).toContain("All good");
  });

  test("passes Are The Types Wrong", () => {
    expect(run(root, tool("attw"), tarball)).toContain("No problems found");
  });

  test.each([
    ["node16", "node16", "es2022", ["typed.mts", "typed.cts"]],
    ["bundler", "esnext", "es2022,dom", ["typed.mts"]],
  ])("has types under %s", (resolution, module, lib, names) => {
    for (const name of names) write(fromTarball, { [name]: [...IMPORTS, TYPED_USE].join("\n") });
    const flags = ["--strict", "--noEmit", "--lib", lib, "--module", module, "--moduleResolution", resolution];
    expect(run(fromTarball, resolve("node_modules/.bin/tsc"), ...flags, "--target", "es2022", ...names)).toBe("");
  });
});

describe.skipIf(lacksChromium())(
  "with no configuration and under a sub-path, Node's bytes come from a build by",
  () => {
    const builders = {
      // The flag only makes Vite's own HTML use relative addresses.
      Vite(project: string) {
        write(project, { "index.html": htmlFor("/src/index.js") });
        run(project, tool("vite"), "build", "--base=./");
      },
      webpack(project: string) {
        const program = `require("${TOOLS}/node_modules/webpack")({ mode: "production" }, (error, stats) => {
        const { errors, warnings } = stats.compilation;
        const complaints = [...errors, ...warnings].filter(({ name }) => !/SizeLimit|NoAsyncChunks/.test(name));
        if (complaints.length > 0) throw complaints[0];
      })`;
        run(project, process.execPath, "--eval", program);
        write(project, { "dist/index.html": htmlFor("main.js") });
      },
    };

    test.each(Object.keys(builders))("%s", async (name) => {
      const project = join(fromTarball, name);
      write(project, { "src/index.js": (await bundlePages("xann", "xann/model"))["page.js"] });
      builders[name](project);

      const { job, inNode } = await packageJob();
      const browser = await launchChromium();
      onTestFinished(() => browser.close());
      const work = { ...job, place: "page", options: { threads: 2 } };
      const result = await inChromium(browser, filesUnder(join(project, "dist")), work, ISOLATION_HEADERS);
      expect(result).toMatchObject({ ...inNode, threads: 2, console: [] });
    });
  },
);
