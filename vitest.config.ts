import { join } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    env: { FIX_TESTS_CACHE: join(import.meta.dirname, "node_modules/.cache/fix-tests") },
    // Tests start real runners, servers and sandboxes, often on a busy two-core machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
