import { tableFromArrays, tableToIPC } from "@uwdata/flechette";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { BitrussError, decompose } from "../../build/pipelines/index.js";
import { COMPRESSORS, compress, hasTool, tar, zip } from "../support/containers.js";
import { property, tuned } from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";
import { all, bytesOf, chunked } from "../support/running.js";

const PIECES = [
  ..."aZ07-+=@'\"\\,;|:#% \t\n\r{[<é€😀\u2028\x1b\x7f\u009b\ufeff",
  "::",
  "u",
  "v",
  "9007199254740993",
];
const label = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 4 })
  .map((pieces) => pieces.join(""));
const side = fc.array(fc.oneof(label, fc.integer().map(String)), { minLength: 1, maxLength: 5 });
const labelled = fc
  .tuple(side, side, fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 25 }))
  .map(([upper, lower, picks]) => picks.map(([u, v]) => [upper[u % upper.length], lower[v % lower.length]]))
  .filter(
    (pairs) => !pairs.some(([u, v]) => u.replace("\ufeff", "") === "u" && v.replace("\ufeff", "") === "v"),
  );

const quote = (text) => `"${text.replaceAll('"', '""')}"`;
const delimited = (delimiter, end) => (pairs) =>
  ["u", ...pairs].map((row) => (row === "u" ? ["u", "v"] : row).map(quote).join(delimiter) + end).join("");
const arrow = (format) => (pairs) =>
  tableToIPC(tableFromArrays({ u: pairs.map(([u]) => u), v: pairs.map(([, v]) => v) }, { maxBatchRows: 7 }), {
    format,
  });
const xml = (text) => text.replace(/[^\w]/gu, (character) => `&#${character.codePointAt(0)};`);
const xmlEdges = (pairs) => pairs.map(([u, v]) => `<edge source="${xml(u)}" target="${xml(v)}"/>\n`).join("");
const sideOf = (pairs, column) => [...new Set(pairs.map((pair) => pair[column]))];
/** The formats that are read only when they are asked for. */
const ASKED = {
  adjacency: { from: "adjacency", delimiter: "," },
  "edge-index": { from: "edge-index", delimiter: ";" },
};
const FORMATS = {
  arrowFile: arrow("file"),
  arrowStream: arrow("stream"),
  // Version 1.1 allows control characters.
  graphml: (pairs) => `<?xml version="1.1"?><graphml><graph>${xmlEdges(pairs)}</graph></graphml>`,
  gexf: (pairs) => `<?xml version="1.1"?>\n<gexf><graph><edges>${xmlEdges(pairs)}</edges></graph></gexf>`,
  hif: (pairs) =>
    JSON.stringify({ edges: [{ edge: "x" }], incidences: pairs.map(([node, edge]) => ({ edge, node })) }),
  pajek(pairs) {
    const [upper, lower] = [sideOf(pairs, 0), sideOf(pairs, 1)];
    const vertices = [...upper, ...lower].map((name, at) => `${at + 1} ${quote(name)}\n`);
    const edges = pairs.map(([u, v]) => `${upper.length + lower.indexOf(v) + 1} ${upper.indexOf(u) + 1}\n`);
    return `*Vertices ${vertices.length} ${upper.length}\n${vertices.join("")}*Edges\n${edges.join("")}`;
  },
  adjacency: (pairs) => pairs.map(([u, v]) => `${quote(u)},${quote(v)},${quote(v)}\n`).join(""),
  "edge-index": (pairs) =>
    [0, 1].map((column) => `${pairs.map((pair) => quote(pair[column])).join(";")}\n`).join(""),
  csv: delimited(",", "\r\n"),
  semicolons: delimited(";", "\n"),
  tsv: delimited("\t", "\n"),
  utf16: (pairs) => Buffer.from(`\ufeff${delimited("|", "\r")(pairs)}`, "utf16le"),
  ndjson: (pairs) => pairs.map(([u, v]) => `${JSON.stringify({ v, u })}\n`).join(""),
  pairs: (pairs) => JSON.stringify(pairs, null, 1),
  nodeLink: (pairs) => JSON.stringify({ links: pairs.map(([source, target]) => ({ source, target })) }),
  parquet: (pairs) =>
    parquetWriteBuffer({
      columnData: ["u", "v"].map((name, i) => ({ name, data: pairs.map((pair) => pair[i]), type: "STRING" })),
    }),
};
const CONTAINERS = {
  none: (bytes) => bytes,
  ...Object.fromEntries(
    COMPRESSORS.filter((name) => name === "gzip" || hasTool(name)).map((name) => [
      name,
      (bytes) => compress(name, bytes),
    ]),
  ),
  zip: (bytes) => zip({ README: "x", data: bytes }),
  "tar.gz": async (bytes) => compress("gzip", await tar({ data: bytes })),
};
const formats = fc.constantFrom(...Object.keys(FORMATS));
const containers = fc.constantFrom(...Object.keys(CONTAINERS));
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 4 });
const written = (pairs, format, container) => CONTAINERS[container](Buffer.from(FORMATS[format](pairs)));

async function expectEdges(input, options, pairs) {
  const edges = await all(decompose(input, { ...options, support: true }));
  expect(edges.map((edge) => ({ ...edge, u: String(edge.u), v: String(edge.v) }))).toEqual(
    decomposeByDefinition(pairs),
  );
}

test("awkward labels come back from every format and container, however the bytes are cut", () =>
  property(500, labelled, formats, containers, sizes, async (pairs, format, container, cuts) => {
    await expectEdges(
      chunked(await written(pairs, format, container), cuts),
      tuned(
        { parseBytes: cuts[0] },
        { trim: false, missing: "keep", floatIds: "keep", split: false, ...ASKED[format] },
      ),
      pairs,
    );
  }));

test.each(["ndjson", "csv", "tsv", "parquet"])("our own %s can be read back in", (to) =>
  property(200, labelled, async (pairs) => {
    await expectEdges(await bytesOf(decompose(pairs, tuned({}, { to, missing: "keep" }))), tuned({}), pairs);
  }),
);

test.each(["csv", "tsv"])("so can our own %s with a NUL in a label", async (to) => {
  const pairs = [["a\0b", "\0"]];
  await expectEdges(await bytesOf(decompose(pairs, { to })), {}, pairs);
});

const damages = fc.array(
  fc.tuple(fc.constantFrom("change", "drop", "insert", "cut"), fc.nat(), fc.nat(255)),
  { minLength: 1, maxLength: 3 },
);

test("random damage gives a clear error or a valid reading", () =>
  property(
    400,
    labelled,
    formats,
    fc.oneof(fc.constant("none"), containers),
    damages,
    async (pairs, format, container, harms) => {
      const bytes = [...(await written(pairs, format, container))];
      for (const [kind, place, byte] of harms) {
        const removed = { change: 1, drop: 1, insert: 0, cut: bytes.length }[kind];
        bytes.splice(
          place % (bytes.length + 1),
          removed,
          ...(kind === "change" || kind === "insert" ? [byte] : []),
        );
      }
      const outcome = await all(decompose(Buffer.from(bytes), tuned({}, ASKED[format]))).catch(
        (error) => error,
      );
      if (Array.isArray(outcome)) {
        const edges = outcome.map(({ u, v, bitruss }) => ({ u, v, bitruss }));
        expect(decomposeByDefinition(edges.map(({ u, v }) => [u, v]))).toMatchObject(edges);
      } else {
        expect(outcome).toBeInstanceOf(BitrussError);
        expect(outcome.message).not.toContain("\n");
      }
    },
  ));
