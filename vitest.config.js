import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    testTimeout: 120_000,
    // Tests run the compiled code as Node.js loads it, since worker threads can load nothing else.
    server: { deps: { external: [/[\\/]build[\\/]/] } },
  },
});
