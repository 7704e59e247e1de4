// The vertices that a question is about.

import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Asked } from "../../src/edges/choice.js";
import { distinctIds } from "../../src/edges/choice.js";
import { SIDES } from "../../src/edges/edge-sink.js";
import { indexLabels, spellingOf, vertexFinder } from "../../src/edges/labels/label-index.js";
import type { Bytes } from "../../src/read/bytes.js";
import type { Ingested } from "../../src/read/ingest.js";
import type { ReadOptions } from "../../src/read/options.js";
import { decode } from "../../src/read/text/encoding.js";
import { BitrussError, ioError, placed, quoted } from "../../src/runtime/errors.js";
import { MAX_LINE_BYTES } from "../../src/runtime/limits.js";
import type { Run } from "../../src/runtime/run.js";
import type { SavedGraph } from "../../src/saved/graph.js";
import type { Label } from "../../src/values/value.js";
import type { Checks } from "./options.js";
import { IDS, text } from "./options.js";

export interface AskOptions {
  /** Only what concerns this vertex, or any of these. An id that is not in the graph is an error. */
  upper?: Label | readonly Label[];
  lower?: Label | readonly Label[];
  /** The same for the ids in a file, one a line. Those that are not in the graph are counted in a warning. */
  upperFile?: string;
  lowerFile?: string;
}

export const ASK_CHECKS: Checks<AskOptions> = {
  upper: IDS,
  lower: IDS,
  upperFile: text("a file"),
  lowerFile: text("a file"),
};

type Side = (typeof SIDES)[number];
type Asking = AskOptions & Pick<ReadOptions, "encoding">;
/** Gives -1 for a label that no vertex has. */
type Find = (label: string) => number;

/** What an id takes while the list grows, and is then sorted. */
const ID_BYTES = 24;
const FREE_IDS = 1 << 16;

export function askedSides(options: AskOptions): Side[] {
  return SIDES.filter((side) => (options[side] ?? options[`${side}File`]) !== undefined);
}

async function readIds(
  { signal }: Run,
  file: string,
  encoding: string | undefined,
  visit: (id: string) => void,
): Promise<void> {
  const { default: split } = await import("split2");
  const decoded = (bytes: Bytes): Bytes => decode({ options: { encoding }, report: {} }, bytes);
  let line = 0;
  async function take(lines: AsyncIterable<string>): Promise<void> {
    for await (const id of lines) {
      line++;
      if (id.trim() !== "") visit(id);
    }
  }
  const lines = split(/\r\n?|\n/, { maxLength: MAX_LINE_BYTES });
  await pipeline(createReadStream(file), decoded, lines, take, { signal }).catch((error) => {
    throw placed(ioError(error, "read", file), { file, line: line + 1 });
  });
}

async function resolve(
  run: Run,
  side: Side,
  find: Find,
  options: Asking,
  input: string,
): Promise<Int32Array> {
  const vertices = [options[side] ?? []].flat().map((label) => {
    const [vertex, reason] = [
      find(String(label)),
      `--${side} names ${quoted(String(label))}, but the ${side} side has no such vertex`,
    ];
    if (vertex < 0) throw new BitrussError("INPUT", reason, { file: input });
    return vertex;
  });
  const file = options[`${side}File`];
  const unknown = { count: 0, first: "" };
  if (file !== undefined)
    await readIds(run, file, options.encoding, (id) => {
      // Blanks around an id are padding, unless a label has them.
      const exact = find(id);
      const vertex = exact < 0 && id !== id.trim() ? find(id.trim()) : exact;
      if (vertex < 0 && unknown.count++ === 0) unknown.first = id;
      if (vertex >= 0 && vertices.push(vertex) % FREE_IDS === 0)
        run.memory.setAside(ID_BYTES * vertices.length, `so many ${side} ids`);
    });
  if (unknown.count > 0)
    run.warn(
      `${file}: ${unknown.count} of its ids ${unknown.count > 1 ? "are" : "is"} not on the ${side} side, such as ${quoted(unknown.first)}`,
    );
  return distinctIds(Int32Array.from(vertices));
}

export async function findVertices(run: Run, { list, inputs }: Ingested, options: Asking): Promise<Asked> {
  const asked: Asked = [undefined, undefined];
  for (const side of askedSides(options)) {
    const index = await run.team.here(indexLabels(run.memory, list[side]));
    const find = vertexFinder(list[side], index);
    asked[SIDES.indexOf(side)] = await resolve(
      run,
      side,
      (label) => find(spellingOf(label)),
      options,
      inputs[0].file,
    );
    run.memory.free(index.buckets, index.vertices);
  }
  return asked;
}

export async function findSavedVertices(run: Run, graph: SavedGraph, options: Asking): Promise<Asked> {
  const asked: Asked = [undefined, undefined];
  for (const side of askedSides(options)) {
    const at = SIDES.indexOf(side);
    asked[at] = await resolve(run, side, (label) => graph.find(at, label), options, graph.file.name);
  }
  return asked;
}

/** A side's vertices that get a row: those that were asked for, or all if none was on either side. */
export function listedVertices(asked: Asked, side: number, vertices: number): Iterable<number> {
  function* all(): Generator<number> {
    for (let vertex = 0; vertex < vertices; vertex++) yield vertex;
  }
  return asked[side] ?? (asked[1 - side] ? [] : all());
}
