// For formats that list nodes apart from links. A node says which side it is on, and a link may run either way.
// Links that come before the nodes wait in a scratch file.

import { LabelText } from "../../edges/labels/labels.js";
import { TextPool } from "../../edges/labels/text-pool.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { type ScratchFile, writeScratch } from "../../runtime/files/scratch-file.js";
import { numberLiteral, textOf, type Value } from "../../values/value.js";
import { readRange } from "../bytes.js";
import type { Columns } from "../columns.js";
import { type Reading, warn } from "../options.js";
import { type NamedValues, Records } from "../rows/records.js";
import { lineEnd, parseLines } from "../text/lines.js";

const SIDE_OF = new Map([
  ["0", 0],
  ["1", 1],
  ["0.0", 0],
  ["1.0", 1],
  ["false", 0],
  ["true", 1],
]);
const WAITING_CHARACTERS = 1 << 18;

/** A node's tag in the pool is its position, shifted past these. */
const enum Tag {
  Lower = 1,
  Number = 2,
}
const TAG_BITS = 2;

export class TwoSides {
  private pool?: TextPool;
  /** By position: the code of the node's label. */
  private labels: Int32Array;
  private nodes = 0;
  private anyNumber = false;
  private readonly sideNames: string[] = [];
  private nodesDone = false;
  private waiting = "";
  private file?: ScratchFile;
  private size = 0;
  private records?: Records;

  constructor(
    private readonly reading: Reading,
    private readonly about: Partial<Columns> = {},
  ) {
    this.labels = reading.run.memory.ints(64);
  }

  /** `label` stands for the id in the result. A node with no side is passed over. */
  addNode(id: Value, side: Value, label?: string): void {
    const { memory } = this.reading.run;
    const position = this.nodes++;
    if (position === this.labels.length) {
      memory.require(2 * this.labels.byteLength, "reading this many nodes");
      const grown = memory.ints(2 * position);
      grown.set(this.labels);
      memory.free(this.labels);
      this.labels = grown;
    }
    this.labels[position] = 0;
    if (textOf(id) === "" || textOf(side) === "") return;
    this.pool ??= new TextPool(memory);
    const code = this.codeOf(textOf(id));
    const tag = this.sideOf(side, id) | (typeof id === "string" ? 0 : Tag.Number);
    const earlier = this.pool.tag(code);
    if (earlier >= 0 && (earlier ^ tag) & (Tag.Number | Tag.Lower)) {
      const twice =
        (earlier ^ tag) & Tag.Number
          ? "is both a number and a text, which would be one vertex here"
          : "is on both sides";
      throw new BitrussError("INPUT", `the node ${quoted(textOf(id))} ${twice}`);
    }
    this.anyNumber ||= typeof id !== "string";
    this.pool.setTag(code, (position << TAG_BITS) | tag);
    this.labels[position] = label === undefined ? code : this.codeOf(label);
  }

  endNodes(): void {
    this.nodesDone = true;
  }

  addLink(link: NamedValues): void {
    if (this.nodesDone && this.size + this.waiting.length === 0) this.take(link);
    else {
      this.waiting += `${JSON.stringify(link)}\n`;
      if (this.waiting.length > WAITING_CHARACTERS) this.store();
    }
  }

  async finish(): Promise<void> {
    const { reading, file, pool } = this;
    const { run } = reading;
    const parse = (bytes: Buffer, end: number): number => {
      for (let at = 0; at < end; at = lineEnd(bytes, at) + 1)
        this.take(JSON.parse(bytes.toString("utf8", at, lineEnd(bytes, at))));
      return end;
    };
    if (file) {
      await parseLines(run, readRange({ fd: file.fd, size: this.size }), { parse });
      run.scratch.discard(file);
    }
    parse(Buffer.from(this.waiting), Buffer.byteLength(this.waiting));
    this.records?.finish();
    run.memory.free(this.labels, ...(pool?.pages ?? []));
    pool?.finish(() => {});
    reading.sided = this.nodesDone;
    if (!pool && this.records && this.nodesDone && !reading.options.columns)
      warn(reading, 'the nodes have no "bipartite" attribute, so sources are one side and targets the other');
  }

  private take(link: NamedValues): void {
    const text = new LabelText(this.pool?.pages ?? []);
    this.records ??= new Records(
      this.reading,
      this.about,
      this.pool && ((source, target) => this.orient(text, source, target)),
    );
    this.records.add(link);
  }

  private store(): void {
    const bytes = Buffer.from(this.waiting);
    this.file ??= this.reading.run.scratch.open();
    writeScratch(this.file, bytes, this.size);
    this.size += bytes.length;
    this.waiting = "";
  }

  /** Sides with names are upper and lower in the order in which they come. */
  private sideOf(side: Value, id: Value): number {
    const name = textOf(side);
    const known = SIDE_OF.get(name.toLowerCase());
    if (known === undefined && !this.sideNames.includes(name)) this.sideNames.push(name);
    else if (known !== undefined) this.sideNames[known] ??= String(known);
    const index = known ?? this.sideNames.indexOf(name);
    if (index > 1 || (known !== undefined && this.sideNames[known] !== String(known)))
      throw new BitrussError("INPUT", `node ${quoted(textOf(id))} is on a third side, ${quoted(name)}`);
    return index;
  }

  private codeOf(id: string): number {
    const bytes = Buffer.from(id);
    return (this.pool as TextPool).code(bytes, 0, bytes.length);
  }

  /** Where no node has a number as its id, a number is a position, as D3 and older networkx write it. */
  private tagOf(end: Value): number {
    const pool = this.pool as TextPool;
    const tag = pool.tag(this.codeOf(textOf(end)));
    if (tag >= 0 || this.anyNumber || typeof end === "string") return tag;
    const position = Number(textOf(end));
    return position < this.nodes && this.labels[position] < 0 ? pool.tag(this.labels[position]) : -1;
  }

  private orient(text: LabelText, source: Value, target: Value): Value[] {
    const tags = [source, target].map((end) => this.tagOf(end));
    if (tags.includes(-1) || ((tags[0] ^ tags[1]) & Tag.Lower) === 0) {
      const why = tags.includes(-1)
        ? 'has an end that is no node with a "bipartite" side'
        : "stays on one side";
      throw new BitrussError(
        "INPUT",
        `the link from ${quoted(textOf(source))} to ${quoted(textOf(target))} ${why}`,
      );
    }
    return (tags[0] & Tag.Lower ? tags.reverse() : tags).map((tag) => {
      text.locate(this.labels[tag >> TAG_BITS]);
      return tag & Tag.Number ? numberLiteral(text.label()) : text.label();
    });
  }
}
