// For formats that list nodes apart from links. If a node says which side it is on, a link may run either way; if not,
// sources are one side and targets the other. Links that come before the nodes wait in a scratch file.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { type ScratchFile, writeScratch } from "../../runtime/files/scratch-file.js";
import { textOf, type Value } from "../../values/value.js";
import { readRange } from "../bytes.js";
import type { Columns } from "../columns/columns.js";
import { ambiguous, type Reading } from "../options.js";
import { type NamedValues, Records } from "../rows/records.js";
import { lineEnd, parseLines } from "../text/lines.js";
import { Nodes, Tag } from "./nodes.js";

const WAITING_CHARACTERS = 1 << 18;

export class TwoSides {
  readonly nodes: Nodes;
  private nodesDone = false;
  private waiting = "";
  private file?: ScratchFile;
  private size = 0;
  private records?: Records;

  constructor(
    private readonly reading: Reading,
    private readonly about: Partial<Columns> = {},
  ) {
    this.nodes = new Nodes(reading.run.memory);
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

  /** For sides from an attribute that may mean something else. They hold only if every link that waits joins the two. */
  async testSides(): Promise<void> {
    const { nodes } = this;
    await this.eachWaiting(({ values: [source, target] }) => {
      nodes.sided &&= !nodes.fault && this.crosses([nodes.find(source), nodes.find(target)]);
    });
  }

  async finish(): Promise<void> {
    const { reading, nodes, file } = this;
    const { shards, run } = reading;
    if (nodes.numbered && nodes.count > 0 && ++shards.numberedNodes > 1)
      throw ambiguous(
        "each file numbers its own nodes from n0, so these ids do not say which nodes are the same",
        "name the attribute that does with --node-labels",
      );
    if (nodes.sided && nodes.fault) throw nodes.fault;
    await this.eachWaiting((link) => this.take(link));
    if (file) run.scratch.discard(file);
    this.records?.finish();
    reading.sided ||= this.nodesDone;
    nodes.free();
  }

  private async eachWaiting(visit: (link: NamedValues) => void): Promise<void> {
    const parse = (bytes: Buffer, end: number): number => {
      for (let at = 0; at < end; at = lineEnd(bytes, at) + 1)
        visit(JSON.parse(bytes.toString("utf8", at, lineEnd(bytes, at))));
      return end;
    };
    if (this.file)
      await parseLines(this.reading.run, readRange({ fd: this.file.fd, size: this.size }), { parse });
    parse(Buffer.from(this.waiting), Buffer.byteLength(this.waiting));
  }

  private take(link: NamedValues): void {
    const declared = this.nodes.count > 0;
    this.records ??= new Records(
      this.reading,
      { ...this.about, exact: declared },
      declared || this.about.fixed ? (source, target) => this.orient(source, target) : undefined,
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

  private crosses(ends: number[]): boolean {
    const [a, b] = ends.map((code) => this.nodes.mark(code) & Tag.Sides);
    return (a ^ b) === Tag.Sides;
  }

  private orient(source: Value, target: Value): Value[] {
    const { nodes } = this;
    const ends = [nodes.find(source), nodes.find(target)];
    if (nodes.sided) {
      if (nodes.fault) throw nodes.fault;
      if (!this.crosses(ends)) {
        const sideless = ends.some((code) => (nodes.mark(code) & Tag.Sides) === 0);
        const why = sideless ? 'has an end that is no node with a "bipartite" side' : "stays on one side";
        throw new BitrussError(
          "INPUT",
          `the link from ${quoted(textOf(source))} to ${quoted(textOf(target))} ${why}`,
        );
      }
      if (nodes.mark(ends[0]) & Tag.Lower) ends.reverse();
    } else if (!this.reading.options.columns) {
      const both = [
        nodes.mark(ends[0], Tag.Source) & Tag.Target,
        nodes.mark(ends[1], Tag.Target) & Tag.Source,
      ];
      if (both[0] || both[1])
        throw ambiguous(
          `the node ${quoted(textOf(both[0] ? source : target))} is a source and a target, and no "bipartite" attribute gives its side`,
          "add one, or give --columns source,target if each end is a side of its own",
        );
    }
    return ends.map((code) => nodes.labelOf(code));
  }
}
