import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Tests start real runners, servers and sandboxes, often on a busy two-core machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
