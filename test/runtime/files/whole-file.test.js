import { execFileSync } from "node:child_process";
import { createReadStream, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { writeWholeFile } from "../../../build/src/runtime/files/whole-file.js";
import { all, scratchDirectory } from "../../support/running.js";

test("a write that comes after a failure is refused, and no file is left", async () => {
  const directory = scratchDirectory();
  let late;
  const written = writeWholeFile(join(directory, "out"), async (write) => {
    late = write;
    throw new Error("stopped");
  });
  await expect(written).rejects.toThrow("stopped");
  await expect(late(Buffer.from("x"))).rejects.toThrow("it was closed");
  expect(readdirSync(directory)).toEqual([]);
});

test.skipIf(process.platform === "win32")(
  "a write that is under way ends before its file is closed",
  async () => {
    const pipe = join(scratchDirectory(), "pipe");
    execFileSync("mkfifo", [pipe]);
    const reader = createReadStream(pipe);
    const events = [];
    const written = writeWholeFile(pipe, async (write) => {
      // More than a pipe holds, so it waits for the reader.
      void write(Buffer.alloc(1 << 20)).then(() => events.push("written"));
      throw new Error("stopped");
    }).catch(() => events.push("closed"));
    await sleep(50);
    await Promise.all([all(reader), written]);
    expect(events).toEqual(["written", "closed"]);
  },
);
