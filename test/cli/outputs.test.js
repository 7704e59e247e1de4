import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchDirectory, shell } from "../support/running.js";

const ROW = '{"u":1,"v":2,"bitruss":0}\n';

function inShell(script) {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "in"), "1 2\n");
  return { ...shell(script, cwd), cwd, text: (name) => readFileSync(join(cwd, name), "utf8") };
}

describe.skipIf(process.platform === "win32")("outputs", () => {
  test.each(["-o /dev/stdout >>log", "-o /dev/fd/5 5>>log", "-o link >>log"])(
    "%s adds to the log",
    (flags) => {
      const { status, text } = inShell(`ln -s /dev/stdout link; echo earlier >log; bs in ${flags}`);
      expect([status, text("log")]).toEqual([0, `earlier\n${ROW}`]);
    },
  );

  test("a summary on standard output follows the rows", () => {
    expect(inShell("bs in --summary /dev/stdout >out").text("out")).toMatch(/^\{"u":1.*\n\{"edges":1.*\n$/);
  });

  test.each([
    "in -o x --summary ./x",
    "in --summary in",
    "--summary in <in",
    "in --summary log >>log",
    "in -o log --summary /dev/stdout >>log",
    "in -o ''",
    "in -o x.xlsx",
    "in -o x.gexf.gz",
    "in -o x.zst",
  ])("%s is wrong usage, and changes nothing", (args) => {
    const { status, cwd, text } = inShell(`echo earlier >log; bs ${args}`);
    expect([status, readdirSync(cwd), text("in"), text("log")]).toEqual([
      2,
      ["in", "log"],
      "1 2\n",
      "earlier\n",
    ]);
  });

  test("--to overrides a foreign extension, and the result may replace its input", () => {
    const { text } = inShell("bs in --to ndjson -o x.xlsx; bs in -o in");
    expect([text("x.xlsx"), text("in")]).toEqual([ROW, ROW]);
  });

  test.each(["-o new/", "-o .", "--summary new/", "-o absent/x"])(
    "%s fails before any input is read",
    (flags) => {
      expect(inShell(`mkfifo never; bs never ${flags}`)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/cannot write/),
      });
    },
  );

  test("a file keeps its mode, and a dangling link gets its target", () => {
    const { cwd, text } = inShell(
      "touch x; chmod 666 x; umask 077; bs in -o x; ln -s target link; bs in -o link",
    );
    expect([statSync(join(cwd, "x")).mode & 0o777, text("target")]).toEqual([0o666, ROW]);
  });
});
