import { spawnSync } from "node:child_process";
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { decompose, report } from "../../build/pipelines/index.js";
import { FIGURE_1 } from "../support/graphs.js";
import { ROOT, scratchDirectory } from "../support/running.js";

/** Runs a program that uses the library, and gives what it prints. */
function host(program, cwd = scratchDirectory()) {
  const library = pathToFileURL(join(ROOT, "dist", "index.js"));
  writeFileSync(join(cwd, "host.mjs"), `import { decompose, generate } from "${library}";\n${program}`);
  const { stdout, stderr } = spawnSync(process.execPath, ["--expose-gc", "host.mjs"], {
    cwd,
    encoding: "utf8",
  });
  return stdout + stderr;
}

test.each([
  "results[Symbol.asyncIterator]().next()",
  'new Promise((done) => results.stream().once("readable", done))',
])("results that are dropped after %s release their run", (begin) => {
  const program = `
      import { readdirSync } from "node:fs";
      import { setTimeout } from "node:timers/promises";
      await generate({ edges: 50000 }).write("graph.tsv");
      const locks = () => readdirSync("saved").filter((name) => name.startsWith("lock")).length;
      await (async (results) => void (await ${begin}))(decompose("graph.tsv", { checkpoint: "saved" }));
      const before = locks();
      for (let tries = 0; tries < 200 && locks() > 0; tries++) await setTimeout(20, gc());
      console.log(before, locks());`;
  expect(host(program)).toBe("1 0\n");
});

test("the host keeps its V8 flags and its listeners, and no collection is forced on it", () => {
  const program = `
    import { PerformanceObserver, constants } from "node:perf_hooks";
    import { runInNewContext } from "node:vm";
    let forced = 0;
    new PerformanceObserver((list) => {
      forced += list.getEntries().filter(({ detail }) => detail.flags & constants.NODE_PERFORMANCE_GC_FLAGS_FORCED).length;
    }).observe({ entryTypes: ["gc"] });
    const held = [];
    const listeners = process.listenerCount("exit");
    await decompose(generate({ edges: 200000 }), { onProgress: () => held.push(Buffer.alloc(40e6)) }).write("out.csv");
    console.log(forced, typeof runInNewContext("globalThis.gc"), process.listenerCount("exit") - listeners);`;
  expect(host(program)).toBe("0 function 0\n");
});

test("process.exit leaves no partial file and no lock", () => {
  const cwd = scratchDirectory();
  const options = '{ checkpoint: "saved", onProgress: ({ phase }) => phase === "write" && process.exit() }';
  expect(host(`await decompose([[1, 2]], ${options}).write("out.csv");`, cwd)).toBe("");
  expect(readdirSync(cwd, { recursive: true }).filter((name) => /partial|lock|out/.test(name))).toEqual([]);
});

test.skipIf(process.platform === "win32")("only its owner can read a checkpoint", async () => {
  const checkpoint = join(scratchDirectory(), "saved");
  await decompose(FIGURE_1, { checkpoint }).summary();
  expect(["", "edges.bin", "state.bin"].map((name) => statSync(join(checkpoint, name)).mode & 0o777)).toEqual(
    [0o700, 0o600, 0o600],
  );
});

test("the page has none of the values of --where", async () => {
  const { html } = await report(Buffer.from("user,item\nann,tea\nsecret-agent,tea\n"), {
    where: "user!=secret-agent",
  });
  expect([html.includes("--where TEST"), html.includes("secret-agent")]).toEqual([true, false]);
});
