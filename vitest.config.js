import { defineConfig } from "vitest/config";

const MOCKING = "test/runtime/wasm/loops.test.js";
const testTimeout = 120_000;
const build = [/[\\/]build[\\/]/];

export default defineConfig({
  test: {
    // Tests run the compiled code as Node.js loads it, since worker threads can load nothing else. One replaces a
    // module, which only Vitest's own loader can do.
    projects: [
      {
        test: {
          name: "native",
          include: ["test/**/*.test.js"],
          exclude: [MOCKING],
          testTimeout,
          server: { deps: { external: build } },
        },
      },
      { test: { name: "mocking", include: [MOCKING], testTimeout, server: { deps: { inline: build } } } },
    ],
  },
});
