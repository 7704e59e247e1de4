import fc from "fast-check";
import { expect, test } from "vitest";
import { count } from "../../build/pipelines/index.js";
import { property, tuned } from "../support/graphs.js";
import { distinct } from "../support/oracle.js";
import { all } from "../support/running.js";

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
      const options = tuned({ chunkRows: 5 }, { per: "edge", delimiter, header: false });
      const edges = await all(count(Buffer.from(lines.join("")), options));
      expect(edges.map(({ u, v }) => [String(u), String(v)])).toEqual(distinct(rows.map(([u, v]) => [u, v])));
    },
  ));
