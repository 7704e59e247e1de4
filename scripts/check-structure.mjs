// Checks what the linter cannot: imports point one way, and nothing is exported or depended on in vain.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";

/** A folder may import only those before it. */
const LAYERS = [
  "src/runtime",
  "src/values",
  "src/edges",
  "src/saved",
  "src/read",
  "src/graph",
  "src/butterfly",
  // The verifier comes before the engine, and so can use nothing of it.
  "src/verify",
  "src/bitruss",
  "src/paper",
  "src/checkpoint",
  "src/community",
  "src/rings",
  "src/cores",
  "src/tips",
  "src/similar",
  "src/saving",
  "src/generate",
  "src/write",
  "src/report",
  "pipelines/shared",
  "pipelines/tables",
  "pipelines/saved",
  "pipelines",
  "cli",
];

/** Within a layer, what a folder must not import: a step knows nothing of those that follow or stand beside it. */
const BARRED = {
  "src/read/containers": /^src\/read\/(text|delimited|json|parquet)\//,
  "src/read/parquet": /^src\/read\/(delimited|json)\//,
  "src/read/layouts": /^src\/read\/delimited\//,
  "src/write": /^src\/read\//,
  "src/graph/build": /^src\/graph\/candidate\//,
  "src/graph/candidate": /^src\/graph\/build\//,
  "src/bitruss/plan": /^src\/bitruss\/(index|peel)\//,
  "src/bitruss/index": /^src\/bitruss\/(plan|peel)\//,
  "src/bitruss/peel/direct": /^src\/bitruss\/(index|peel\/lazy)\//,
};

/** A file and its loops count as one. */
const MOST_FILES = 14;

function filesUnder(...folders) {
  const paths = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  return new Map(
    paths
      .filter((path) => /\.(c?ts|m?js)$/.test(path))
      .map((path) => [path.replaceAll(sep, "/"), readFileSync(path, "utf8")]),
  );
}

const source = filesUnder("src", "pipelines", "cli");
const others = filesUnder("test", "bench", "scripts");
const layerOf = (path) => LAYERS.findIndex((layer) => path.startsWith(`${layer}/`));
const isBarred = (path, target) =>
  Object.entries(BARRED).some(([folder, barred]) => path.startsWith(`${folder}/`) && barred.test(target));
const specifiers = (text) => [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map((match) => match[1]);
const problems = [];

const imports = new Map();
for (const [path, text] of source) {
  if (layerOf(path) < 0) problems.push(`${path} is in no layer`);
  const local = specifiers(text).filter((name) => name.startsWith("."));
  imports.set(
    path,
    local.map((name) => join(dirname(path), name.replace(/js$/, "ts")).replaceAll(sep, "/")),
  );
  for (const target of imports.get(path))
    if (layerOf(target) > layerOf(path) || isBarred(path, target))
      problems.push(`${path} may not import ${target}`);
}

const counted = [...source.keys()].filter((path) => !/\.(loops|d)\.ts$/.test(path)).map(dirname);
for (const folder of new Set(counted)) {
  if (counted.filter((other) => other === folder).length > MOST_FILES)
    problems.push(`${folder} has more than ${MOST_FILES} files; give some a folder of their own`);
}

const cleared = new Set();
function visit(path, trail) {
  if (trail.includes(path))
    problems.push(`import circle: ${[...trail.slice(trail.indexOf(path)), path].join(" → ")}`);
  else if (!cleared.has(path)) for (const target of imports.get(path) ?? []) visit(target, [...trail, path]);
  cleared.add(path);
}
for (const path of source.keys()) visit(path, []);

for (const [path, text] of source) {
  if (path.endsWith(".d.ts")) continue;
  const users = [...source].filter(([other]) => imports.get(other).includes(path)).concat([...others]);
  for (const [, name] of text.matchAll(
    /^export (?:async )?(?:function\*?|class|const enum|const|interface|type) (\w+)/gm,
  )) {
    if (!users.some(([, other]) => new RegExp(`\\b${name}\\b`).test(other)))
      problems.push(`${path} exports ${name} in vain`);
  }
}

const { dependencies, devDependencies, scripts } = JSON.parse(readFileSync("package.json", "utf8"));
const usedBy = (files, name) =>
  [...files.values()].flatMap(specifiers).some((used) => used === name || used.startsWith(`${name}/`));
const typed = (name) => name.replace("@types/", "");
/** Run as commands, or needed by the declarations. */
const TOOLS = { typescript: "tsc", "@biomejs/biome": "biome", publint: "publint", "@types/node": "node" };
const commands = Object.values(scripts).join() + [...others.values()].join();
for (const name of Object.keys({ ...dependencies, ...devDependencies })) {
  const used = usedBy(source, typed(name)) || (name in devDependencies && usedBy(others, name));
  if (!used && !(name in TOOLS && commands.includes(TOOLS[name])))
    problems.push(`nothing uses the dependency ${name}`);
}

console.log(problems.join("\n") || `The structure of ${source.size} source files is in order.`);
process.exitCode = problems.length > 0 ? 1 : 0;
