// Installs the package as a user would, outside the checkout, from the tarball and from the committed repository.
// Each copy must run its main job on a gzipped pipe with threads, and serve a small TypeScript program, also one that
// is bundled in the way that the manual gives.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

const PROGRAM = `
import { BitrussError, communities, decompose, type Edge, open, report, type Summary } from "bitruss-stream";

const pairs = Array.from({ length: 400_000 }, (_, i) => [i >> 1, i & 1]);
const results = decompose(pairs, { threads: 2, memory: "1G" });
let last: Edge | undefined;
for await (const edge of results) last = edge;
const summary: Summary = await results.summary();
const { groups } = await communities(pairs).summary();
const { html } = await report(pairs.slice(0, 8));
const error: unknown = await decompose("absent").summary().catch((thrown: unknown) => thrown);
for await (const { support } of decompose(pairs.slice(0, 4), { support: true })) support.toFixed();
for await (const { upperMembers } of communities(pairs.slice(0, 4), { members: true })) upperMembers.join();
await decompose(pairs.slice(0, 4)).write("small.bitruss");
const graph = await open("small.bitruss");
for (const { bitruss } of await graph.similar("lower", 0)) bitruss.toFixed();
await graph.close();
// @ts-expect-error The options are typed.
const wrong = () => decompose(pairs, { order: "random" });
console.log(last?.bitruss, summary.threads, groups, html.includes("icicle"), error instanceof BitrussError && error.code, typeof wrong);
`;

const BUNDLED = `
import { decompose } from "bitruss-stream";

decompose("graph.zip", { threads: 2 })
  .summary()
  .then(({ maxBitruss, threads }) => console.log(\`\${maxBitruss} \${threads}\`));
`;

const SHIPPED =
  "CHANGELOG.md CITATION.cff CONTRIBUTING.md LICENSE README.md dist docs fixtures package.json".split(" ");

const checkout = process.cwd();
const root = mkdtempSync(join(tmpdir(), "bitruss-package-"));
const run = (command, cwd, input) =>
  execSync(command, { cwd, input, encoding: "utf8", maxBuffer: 2 ** 28, stdio: ["pipe", "pipe", "inherit"] });

/** In the installed copy, every link of the README leads to a file, and every example gives its output. */
function checkReadme(project) {
  const installed = join(project, "node_modules", "bitruss-stream");
  const readme = readFileSync(join(installed, "README.md"), "utf8");
  for (const [, file] of readme.matchAll(/\]\(([^)#]+)/g)) assert.ok(existsSync(join(installed, file)), file);
  cpSync(join(installed, "fixtures"), join(project, "fixtures"), { recursive: true });
  const examples = [...readme.matchAll(/^\$ (.*)\n((?:(?!\$ |```).*\n)*)/gm)];
  assert.ok(examples.length > 0);
  for (const [, line, output] of examples)
    assert.equal(run(`PATH="$PWD/node_modules/.bin:$PATH"; { ${line}; } 2>log.txt`, project), output);
}

async function checkBundles(project, rows) {
  // It needs the build, which packing has made.
  const { zip } = await import("../test/support/containers.js");
  const [line] = /^esbuild .*/m.exec(readFileSync("docs/library.md", "utf8"));
  run("npm install --silent --ignore-scripts esbuild@0.28", project);
  writeFileSync(join(project, "app.js"), BUNDLED);
  writeFileSync(join(project, "graph.zip"), zip({ "graph.tsv": rows }));
  for (const [format, file] of Object.entries({ esm: "bundle.mjs", cjs: "bundle.cjs" })) {
    run(`npx --no -- ${line} --format=${format} --outfile=${file} --log-level=warning`, project);
    assert.equal(run(`node ${file}`, project), "199999 2\n");
  }
}

try {
  run(`npm pack --silent --pack-destination "${root}"`, checkout);
  const tarball = join(root, readdirSync(root)[0]);
  console.log(run(`npx publint run "${tarball}" --strict`, checkout).trim());

  const rows = Array.from({ length: 400_000 }, (_, i) => `${i >> 1}\t${i & 1}\n`).join("");
  for (const [name, from] of Object.entries({ tarball, repository: `git+${pathToFileURL(checkout)}` })) {
    const project = join(root, name);
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{"type":"module","private":true}');
    run(`npm install --silent "${from}"`, project);
    const shipped = readdirSync(join(project, "node_modules", "bitruss-stream")).filter(
      (file) => file !== "node_modules",
    );
    assert.deepEqual(shipped.sort(), SHIPPED);
    checkReadme(project);
    // Without the compiled loops everything would still work, only slower.
    const dist = join(project, "node_modules/bitruss-stream/dist");
    assert.ok(WebAssembly.validate(readFileSync(join(dist, "loops.wasm"))));
    assert.ok(readdirSync(dist).includes("loops64.wasm"));

    const output = run(
      "npx --no bitruss-stream -- -q --threads 2 --summary run.json",
      project,
      gzipSync(rows),
    );
    assert.equal(output, rows.replace(/(\d+)\t(\d+)/g, '{"u":$1,"v":$2,"bitruss":199999}'));
    assert.equal(JSON.parse(readFileSync(join(project, "run.json"), "utf8")).threads, 2);

    writeFileSync(join(project, "program.ts"), PROGRAM);
    const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: [] };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    run(`npx tsc -p "${project}" 1>&2`, checkout);
    assert.equal(
      run("node program.js", project)
        .trim()
        .replace(/\p{Cc}\[\d+m/gu, ""),
      "199999 2 1 true IO function",
    );
    if (from === tarball) await checkBundles(project, rows);
    console.log(`Installed from the ${name}, the command and the library work.`);
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
