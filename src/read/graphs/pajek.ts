// Reads Pajek's two-mode networks: "*Vertices N U" says that the vertices 1 to U of N are the upper side.

import { LabelText } from "../../edges/labels/labels.js";
import { TextPool } from "../../edges/labels/text-pool.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { MAX_VERTICES } from "../../runtime/limits.js";
import type { Memory } from "../../runtime/memory/memory.js";
import { isNumber } from "../../values/numbers.js";
import { foreign } from "../foreign.js";
import { FieldRows, forEachRow, integerField, isEmptyField } from "../layouts/field-rows.js";
import type { Reading } from "../options.js";
import { BLANKS, type Fields } from "../text/fields.js";
import type { Text } from "../text/text.js";

const ASIDE = /partition|vector|cluster|permutation/;

/** The labels of the vertices; one that has none gets its number. A label that two vertices of a side share gets the second's number. */
class Names {
  private readonly pools: TextPool[];
  private readonly texts: LabelText[];
  /** By vertex number; 0 for no label. */
  private readonly codes: Int32Array;

  constructor(
    private readonly memory: Memory,
    readonly vertices: number,
    readonly upper: number,
  ) {
    memory.require(4 * vertices, "reading this many vertices");
    this.codes = memory.zeros(vertices + 1);
    this.pools = [0, 0].map(() => new TextPool(memory));
    this.texts = this.pools.map(({ pages }) => new LabelText(pages));
  }

  set(vertex: number, label: string): void {
    const pool = this.pools[Number(vertex > this.upper)];
    const code = pool.code(Buffer.from(label), 0, Buffer.byteLength(label));
    if (pool.tag(code) >= 0) this.set(vertex, `${label} (${vertex})`);
    else {
      pool.setTag(code, vertex);
      this.codes[vertex] = code;
    }
  }

  get(vertex: number): { label: string | number } {
    if (this.codes[vertex] === 0) this.set(vertex, String(vertex));
    const text = this.texts[Number(vertex > this.upper)];
    text.locate(this.codes[vertex]);
    return { label: text.label() };
  }

  free(): void {
    for (const pool of this.pools) pool.finish(() => {});
    this.memory.free(this.codes, ...this.pools.flatMap(({ pages }) => pages));
  }
}

function openNames({ run }: Reading, fields: Fields): Names {
  if (fields.count < 3)
    throw foreign("a Pajek network with one mode", '"*Vertices N U" would say that the first U are one side');
  const [vertices, upper] = [1, 2].map((at) => integerField(fields, at, "two numbers of vertices"));
  if (vertices > MAX_VERTICES)
    throw new BitrussError("LIMIT", `the graph has more vertices than the limit of ${MAX_VERTICES}`);
  return new Names(run.memory, vertices, upper);
}

export async function readPajek(reading: Reading, text: Text): Promise<void> {
  const rows = new FieldRows(reading, ["u", "v", "weight"], { exact: true });
  reading.sided = true;
  let names: Names | undefined;
  let section = "";
  let cell = 0;
  const vertexAt = (fields: Fields, at: number, { vertices }: Names): number => {
    const vertex = integerField(fields, at, "a vertex's number");
    if (vertex < 1 || vertex > vertices)
      throw new BitrussError("INPUT", `there is no vertex ${vertex} among ${vertices}`);
    return vertex;
  };
  const add = (fields: Fields, known: Names, a: number, b: number, weight: number): void => {
    if (a > known.upper === b > known.upper)
      throw new BitrussError("INPUT", `the edge from ${a} to ${b} stays on one side`);
    rows.add(fields, known.get(Math.min(a, b)), known.get(Math.max(a, b)), weight);
  };
  const endSection = (): void => {
    const cells = names && section === "*matrix" ? names.upper * (names.vertices - names.upper) : 0;
    if (cell < cells)
      throw new BitrussError("INPUT", `the matrix is cut short: it has ${cell} of ${cells} cells`);
  };
  const visit = (fields: Fields): void => {
    if (isEmptyField(fields, 0)) return;
    if (fields.text(0).startsWith("*")) {
      endSection();
      // A project file has partitions and vectors, with "*Vertices" lines of their own.
      const name = fields.text(0).toLowerCase();
      if (name !== "*vertices" || !ASIDE.test(section)) section = name;
      if (section === "*vertices" && names)
        throw new BitrussError("INPUT", "there is a second network; give one at a time");
      if (section === "*vertices") names = openNames(reading, fields);
      cell = 0;
    } else if (ASIDE.test(section)) return;
    else if (!names) throw new BitrussError("INPUT", 'expected "*Vertices" first');
    else if (section === "*vertices") {
      if (!isEmptyField(fields, 1)) names.set(vertexAt(fields, 0, names), fields.text(1));
    } else if (section === "*edges" || section === "*arcs")
      add(fields, names, vertexAt(fields, 0, names), vertexAt(fields, 1, names), 2);
    else if (section === "*edgeslist" || section === "*arcslist") {
      for (let at = 1; at < fields.count; at++)
        add(fields, names, vertexAt(fields, 0, names), vertexAt(fields, at, names), fields.count);
    } else if (section === "*matrix") {
      const lower = names.vertices - names.upper;
      for (let at = 0; at < fields.count; at++, cell++) {
        if (cell >= names.upper * lower)
          throw new BitrussError("INPUT", `the matrix has more than ${names.upper} × ${lower} cells`);
        if (!isNumber(fields.text(at)))
          throw new BitrussError("INPUT", `expected a number, but found ${quoted(fields.text(at))}`);
        if (Number(fields.text(at)) !== 0)
          add(fields, names, 1 + Math.floor(cell / lower), 1 + names.upper + (cell % lower), at);
      }
    } else throw new BitrussError("INPUT", `${quoted(section)} is no section that can be read`);
  };
  await forEachRow(reading, text, BLANKS, visit, { marks: "%" });
  endSection();
  names?.free();
}
