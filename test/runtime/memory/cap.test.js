import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { generate } from "../../../build/pipelines/index.js";
import { cgroupBytesLeft, cgroupCores } from "../../../build/src/runtime/host.js";
import { Memory } from "../../../build/src/runtime/memory/memory.js";
import { MIB } from "../../../build/src/runtime/memory/sizes.js";
import { splitCap } from "../../../build/src/runtime/run.js";
import { tar } from "../../support/containers.js";
import { grid, property } from "../../support/graphs.js";
import { bytesOf, command, edgeList, scratchDirectory } from "../../support/running.js";

test("a larger cap never leaves less for arrays, however many threads it pays for", () => {
  for (const threads of [1, 2, 3, 64]) {
    const left = Array.from({ length: 9000 }, (_, cap) => splitCap(cap * MIB, threads).bytes);
    expect(left.findIndex((bytes, cap) => bytes < left[cap - 1])).toBe(-1);
  }
});

/** What the engine plans with after a graph has been read and built; -1 if that is refused. */
function roomUnder(cap, { passing, kept, wanted }) {
  try {
    const memory = new Memory(cap * MIB, (bytes) => bytes, { threads: 1, bytes: 257 * MIB });
    const tables = memory.bytes(passing * MIB);
    memory.require(kept * MIB, "the graph");
    memory.bytes(kept * MIB, "high");
    memory.free(tables);
    memory.placement.widen(wanted * MIB);
    const { available } = memory;
    memory.placement.close();
    return available;
  } catch (error) {
    expect(error.code).toBe("MEMORY");
    return -1;
  }
}

test("a larger cap is never refused where a smaller one works, and never plans with less", () =>
  property(30, fc.record({ passing: fc.nat(150), kept: fc.nat(200), wanted: fc.nat(400) }), async (graph) => {
    const caps = [100, 200, 255, 256, 257, 259, 261, 264, 270, 300, 400, 500, 700, 1000, 16_000];
    const rooms = caps.map((cap) => roomUnder(cap, graph));
    expect(rooms).toEqual(rooms.toSorted((a, b) => a - b));
  }));

test.each(["122M", "128M", "136M", "160M"])("one edge on two threads runs under %s", async (cap) => {
  expect((await command(["--memory", cap, "--threads", "2"], "1 1\n")).status).toBe(0);
});

async function peakUnder(cap, args, input) {
  const cwd = scratchDirectory();
  const { status, stderr } = await command(
    [...args, "-q", "--memory", `${cap}M`, "--summary", "run.json"],
    input,
    { cwd },
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(readFileSync(join(cwd, "run.json"), "utf8")).peakRssBytes / MIB;
}

const padded = (pairs, length) =>
  edgeList(pairs.map((pair) => pair.map((id, side) => `${"uv"[side]}${id}`.padEnd(length, "y"))));

test.each([
  ["Parquet of long labels", 260, ["-o", "x.parquet"], () => padded(grid(260, 260), 1500)],
  [
    "members in Parquet",
    300,
    ["communities", "--members", "-o", "x.parquet"],
    () =>
      padded(
        grid(330, 330, (u, v) => u + v < 330),
        1000,
      ),
  ],
  ["saving", 170, ["-o", "x.bitruss"], () => bytesOf(generate({ edges: 800_000, to: "tsv" }))],
  ["similar", 160, ["similar", "-o", "x.csv"], () => bytesOf(generate({ edges: 300_000, to: "tsv" }))],
  [
    "rings in time",
    180,
    ["rings", "--time", "time"],
    () => bytesOf(generate({ edges: 300_000, days: 99, to: "tsv" })),
  ],
  ["a page of the longest labels", 240, ["report", "-o", "x.html"], () => padded(grid(900, 2), 60_000)],
  [
    "reading labels that share long prefixes",
    187,
    ["count"],
    () => {
      const rows = 200_000;
      const columnData = ["u", "v"].map((name) => ({
        name,
        data: Array.from({ length: rows }, (_, row) => String(row % 500).padStart(1000, name)),
        type: "STRING",
        encoding: "DELTA_BYTE_ARRAY",
      }));
      return Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: rows, pageSize: 2 ** 30 }));
    },
  ],
])("%s stays under the cap", async (_, cap, args, input) => {
  expect(await peakUnder(cap, args, await input())).toBeLessThan(cap);
});

test("once the degrees are known, a refusal names a cap that does for the whole command", async () => {
  const rows = Array.from({ length: 1_200_000 }, (_, row) => [row >> 1, 2 * (row >> 2) + (row & 1)]);
  const args = ["report", "-o", "x.html"];
  const { stderr } = await command([...args, "--memory", "168M"], edgeList(rows), {
    cwd: scratchDirectory(),
  });
  const cap = Number(/this graph.* needs at least (\d+)M/.exec(stderr)[1]);
  expect(await peakUnder(cap, args, edgeList(rows))).toBeLessThan(cap);
});

test("each file that is read is charged to the cap", async () => {
  const parts = Array.from({ length: 10_000 }, (_, part) => [`d/part-${part}.txt`, "1 1\n"]);
  const args = ["count", "--entry", "d/*", "--memory", "122M", "--threads", "1"];
  const { stderr } = await command(args, await tar(Object.fromEntries(parts)));
  expect(stderr).toMatch(/reading so many files needs at least/);
});

const files = (texts) => (path) => texts[path.replace("/sys/fs/cgroup", "")] ?? "";

test("the limits of a parent control group hold, and a full one has nothing left", () => {
  const group = {
    "/proc/self/cgroup": "0::/pod/app\n",
    "/pod/app/memory.max": "max\n",
    "/pod/app/cpu.max": "max 100000\n",
    "/pod/memory.max": "1000\n",
    "/pod/memory.current": "700\n",
    "/pod/memory.stat": "anon 500\nactive_file 50\ninactive_file 150\n",
    "/pod/cpu.max": "250000 100000\n",
  };
  expect([cgroupBytesLeft(files(group)), cgroupCores(files(group))]).toEqual([500, 3]);
  expect(cgroupBytesLeft(files({ ...group, "/pod/memory.current": "1300\n" }))).toBe(0);
  expect([cgroupBytesLeft(files({})), cgroupCores(files({}))]).toEqual([Infinity, Infinity]);
});

test("so do those of version 1, where a container sees only its own group", () => {
  const read = files({
    "/proc/self/cgroup": "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n",
    "/memory/memory.limit_in_bytes": "900\n",
    "/memory/memory.usage_in_bytes": "400\n",
    "/memory/memory.stat": "inactive_file 100\ntotal_inactive_file 100\n",
    "/cpu/cpu.cfs_quota_us": "50000\n",
    "/cpu/cpu.cfs_period_us": "100000\n",
  });
  expect([cgroupBytesLeft(read), cgroupCores(read)]).toEqual([600, 1]);
});
