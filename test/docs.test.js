// Runs the examples of the README and the docs. In a `console` block each "$ " line is a command and the lines
// under it are its exact output; a `js` block is a program whose "// → " comments are its output. A block marked
// `needs=TOOL` is passed over where that tool is missing.

import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildProgram } from "../build/cli/program.js";
import { COMMAND, ROOT, scratchDirectory } from "./support/running.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "CHANGELOG.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page) => [...textOf(page).matchAll(/^```(console|js)(?: needs=(\w+))?\n([\s\S]*?)^```/gm)];

describe.skipIf(process.platform === "win32")("examples", () => {
  test.each(PAGES.filter((page) => blocksOf(page).length > 0))("%s", (page) => {
    const cwd = scratchDirectory();
    const bin = join(cwd, "node_modules", ".bin");
    cpSync(join(ROOT, "fixtures"), join(cwd, "fixtures"), { recursive: true });
    mkdirSync(bin, { recursive: true });
    symlinkSync(ROOT, join(cwd, "node_modules", "bitruss-stream"));
    symlinkSync(COMMAND, join(bin, "bitruss-stream"));
    const env = {
      ...process.env,
      FORCE_COLOR: undefined,
      PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
    };
    const expectOutput = (line, stdout) => {
      const result = spawnSync("sh", ["-c", line], { cwd, env, encoding: "utf8" });
      expect(result, `${line}\n${result.stderr}`).toMatchObject({ status: 0, stdout });
    };
    for (const [, kind, tool, body] of blocksOf(page)) {
      if (tool && spawnSync(tool, ["--version"]).error) continue;
      if (kind === "console") {
        for (const [, line, output] of body.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm))
          expectOutput(line, output);
      } else {
        writeFileSync(join(cwd, "example.mjs"), body);
        expectOutput(
          "node example.mjs",
          [...body.matchAll(/\/\/ → (.*\n)/g)].map((match) => match[1]).join(""),
        );
      }
    }
  });
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const anchorsOf = (path) =>
    [...textOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the manual names every flag", () => {
  const flags = buildProgram("0", new AbortController().signal).commands.flatMap((each) =>
    each.options.map(({ long }) => long),
  );
  expect(
    flags.filter(
      (flag) =>
        !new RegExp(`${flag}[ \`]`).test(
          ["command-line.md", "flags.md"].map((page) => textOf(join("docs", page))).join(),
        ),
    ),
  ).toEqual([]);
});
