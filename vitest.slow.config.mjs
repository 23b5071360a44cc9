// The checks that take minutes or need the npm registry: `npm run test:slow`.
import quick from "./vitest.config.mjs";

export default {
  ...quick,
  test: {
    ...quick.test,
    // The page tests run here again, with every vector in place of a sample.
    include: ["test/**/*.slow.ts", "test/browser/chromium.test.ts"],
    env: { XANN_ALL_VECTORS: "1" },
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
};
