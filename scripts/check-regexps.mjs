// Has every regular expression of the source checked for input on which it takes more than linear time.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "recheck";
import { parseAst } from "rolldown/parseAst";

const paths = ["src", "pipelines", "cli"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".d.ts"));
const problems = [];
/** By its text: the expression, and the first file that has it. */
const found = new Map();

function visit(node, path) {
  if (typeof node !== "object" || node === null) return;
  if (node.regex) found.set(node.raw, { ...node.regex, path });
  if (node.callee?.name === "RegExp")
    problems.push(`${path} builds a regular expression, which cannot be checked`);
  for (const child of Object.values(node)) visit(child, path);
}
for (const path of paths) visit(parseAst(readFileSync(path, "utf8"), { lang: "ts" }), path);

for (const [text, { pattern, flags, path }] of found) {
  const { status, complexity, error } = await check(pattern, flags, { timeout: 120_000 });
  if (status !== "safe")
    problems.push(`${path}: ${text} is ${status} (${complexity?.summary ?? error?.kind})`);
}

console.log(problems.join("\n") || `All ${found.size} regular expressions take linear time.`);
process.exit(problems.length > 0 ? 1 : 0);
