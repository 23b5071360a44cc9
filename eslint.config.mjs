import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, lowest first. Each may import only from the rows above its own. */
const LEVELS = [["runtime"], ["kernels"], ["layers"], ["model"], ["npu", "conformance"], ["cli"]];

const importOrder = LEVELS.flatMap((level, index) =>
  level.map((folder) => {
    const forbidden = LEVELS.slice(index)
      .flat()
      .filter((other) => other !== folder);
    const patterns = [
      { regex: `^(\\.\\./)+(${forbidden.join("|")})/`, message: "Imports point one way: see docs/architecture.md." },
      { regex: "^node:", message: "Only the command line may use Node's modules." },
    ];
    return {
      files: [`src/${folder}/**`],
      rules: { "no-restricted-imports": ["error", { patterns: folder === "cli" ? [] : patterns }] },
    };
  }),
);

/** TypeScript's parser rejects AssemblyScript's decorators; spaces keep every position in place. */
const blankDecorators = {
  meta: { name: "blank-decorators" },
  preprocess: (text) => [text.replace(/@(inline|unmanaged|lazy|external\(.*\))/g, (match) => " ".repeat(match.length))],
  postprocess: (messages) => messages.flat(),
};

export default defineConfig(
  globalIgnores(["dist", "build", "src/runtime/generated", "**/node_modules"]),
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["src/**"], rules: { "@typescript-eslint/consistent-type-imports": "error" } },
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript's 64-bit literals are exact.
  { files: ["**/assembly/**/*.ts"], processor: blankDecorators, rules: { "no-loss-of-precision": "off" } },
  importOrder,
);
