import { join } from "node:path";
import fc from "fast-check";
import { decompose } from "../../build/pipelines/index.js";
import { graphs } from "./graphs.js";
import { scratchDirectory } from "./running.js";

const SPELLINGS = [
  (id) => id,
  (id) => `é${"x".repeat(id % 7)}${id}`,
  (id) => (id % 2 ? `${id}` : `a${id}`),
  (id) => 2 ** 40 + id,
];

/** With integers, texts or both as the labels of each side. */
export const labelledGraphs = fc
  .tuple(graphs, fc.constantFrom(...SPELLINGS), fc.constantFrom(...SPELLINGS))
  .map(([pairs, upper, lower]) => pairs.map(([u, v]) => [upper(u), lower(v)]))
  .map((pairs) => {
    const isText = [0, 1].map((side) => pairs.some((pair) => !/^\d+$/.test(pair[side])));
    return pairs.map((pair) => pair.map((id, side) => (isText[side] ? String(id) : Number(id))));
  })
  .filter((pairs) => pairs.length > 0);

export async function saved(input, options) {
  const path = join(scratchDirectory(), "graph.bitruss");
  await decompose(input, options).write(path);
  return path;
}
