import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^xann$/, replacement: source("index.ts") },
      { find: /^xann\/(model|npu)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/announce.ts"],
    // Such as --liftoff-only, which NODE_OPTIONS does not take.
    execArgv: process.env.XANN_V8_FLAGS?.split(" ") ?? [],
    setupFiles: ["test/support/setup.ts"],
    // No test changes global state, and importing the source once a worker saves most of the suite's time.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
