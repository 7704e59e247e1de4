import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { count } from "../../../build/pipelines/index.js";
import { REACH, scanIntegerRows } from "../../../build/src/read/delimited/integer-rows.loops.js";
import { startRun } from "../../../build/src/runtime/run.js";
import { compiled } from "../../../build/src/runtime/wasm/compiled.js";
import { property, tuned } from "../../support/graphs.js";
import { distinct } from "../../support/oracle.js";
import { all } from "../../support/running.js";

const digits = fc.string({
  unit: fc.constantFrom(..."0123456789"),
  minLength: 1,
  maxLength: 14,
  size: "max",
});
// The neighbours of the digits in ASCII, and bytes with the top bit set.
const label = fc.tuple(digits, fc.constantFrom("", "", "", "", "/", ":", "é")).map((parts) => parts.join(""));

test("integers of every length are read as they are written", () =>
  property(
    200,
    fc.array(fc.tuple(label, label, fc.boolean()), { minLength: 1, maxLength: 30 }),
    fc.constantFrom(" ", "\t", ","),
    fc.constantFrom("\n", "\r\n", "\r"),
    async (rows, delimiter, lineEnd) => {
      const lines = rows.map(([u, v, more]) => (more ? [u, v, 7] : [u, v]).join(delimiter) + lineEnd);
      const options = tuned(
        { chunkRows: 5 },
        { per: "edge", delimiter, header: false, ragged: true, ids: "text" },
      );
      const edges = await all(count(Buffer.from(lines.join("")), options));
      expect(edges.map(({ u, v }) => [String(u), String(v)])).toEqual(distinct(rows.map(([u, v]) => [u, v])));
    },
  ));

test("the compiled loop reads what its JavaScript does, and stops at the same row", async () => {
  const run = startRun({ threads: 1, memory: "1G" });
  onTestFinished(() => run.close());
  const loops = compiled({ scanIntegerRows: () => expect.fail("it ran as JavaScript") });
  const row = fc.tuple(
    label,
    fc.constantFrom(" ", "\t", ","),
    label,
    fc.constantFrom("\n", "\r\n", "\r", " x\n", ' "\n'),
  );
  await property(1000, fc.array(row, { minLength: 1, maxLength: 3 }), async (rows) => {
    const bytes = Buffer.from(rows.flat().join("") + "7".repeat(REACH));
    const [end, text] = [bytes.length - REACH, new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
    const [inJavaScript, inWasm] = [scanIntegerRows, loops.scanIntegerRows].map((read) => {
      const [scan, batch] = [
        {
          separator: 32,
          otherSeparator: 9,
          columns: 2,
          fields: 0,
          failed: 0,
          span: { column: -1, from: 0, to: 0, after: 0 },
          last: end,
          end,
          filled: 0,
          words: 6,
        },
        new Int32Array(6),
      ];
      return { stop: read(scan, text, 0, batch), scan, batch };
    });
    expect(inWasm).toEqual(inJavaScript);
  });
});
