import { defineConfig } from "vitest/config";

const MOCKING = "test/runtime/wasm/loops.test.js";
const testTimeout = 120_000 * Math.max(1, Number(process.env.BITRUSS_RUNS ?? 1));
/** Before Node.js 24, the library has 64-bit memories only if its host switches them on. */
const execArgv = Number.parseInt(process.versions.node, 10) < 24 ? ["--experimental-wasm-memory64"] : [];
const build = [/[\\/]build[\\/]/];

export default defineConfig({
  test: {
    // By default one core is left idle.
    maxWorkers: "100%",
    // Tests run the compiled code as Node.js loads it, since worker threads can load nothing else. One replaces a
    // module, which only Vitest's own loader can do.
    projects: [
      {
        test: {
          name: "native",
          include: ["test/**/*.test.js"],
          exclude: [MOCKING],
          // The files share their processes, and so the code that V8 has compiled.
          isolate: false,
          testTimeout,
          execArgv,
          server: { deps: { external: build } },
        },
      },
      {
        test: {
          name: "mocking",
          include: [MOCKING],
          testTimeout,
          execArgv,
          server: { deps: { inline: build } },
        },
      },
    ],
  },
});
