// Builds dist/: the compiled source, and the report's script and style.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { buildSync } from "esbuild";

rmSync("dist", { recursive: true, force: true });
for (const project of [".", "src/report/browser"]) {
  const { status } = spawnSync(`tsc -p ${project}`, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
chmodSync("dist/cli/main.js", 0o755);

buildSync({
  entryPoints: ["src/report/browser/main.ts", "src/report/browser/main.css"],
  outdir: "dist/page",
  bundle: true,
  minify: true,
  target: "es2020",
  banner: { js: `/* Includes D3.\n${readFileSync("node_modules/d3/LICENSE", "utf8")}*/` },
});
