// Node-link JSON, as NetworkX and D3 write it. Links may run either way, and the nodes' `bipartite` attribute gives
// the sides. Links that come before the nodes wait in a scratch file.

import { TextPool } from "../../edges/labels/text-pool.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { type ScratchFile, writeScratch } from "../../runtime/files/scratch-file.js";
import { readRange } from "../bytes.js";
import { indexOfName } from "../columns.js";
import { type Reading, warn } from "../options.js";
import { lineEnd, parseLines } from "../text/lines.js";
import type { JsonRecord } from "./records.js";

export type Link = [source: string, target: string, number: number];

const SIDES = new Map<unknown, number>([
  ["0", 0],
  ["1", 1],
  [false, 0],
  [true, 1],
]);
const WAITING_LINKS = 4096;

export class NodeLink {
  /** Each node's side is its tag. */
  private sides?: TextPool;
  private nodesDone = false;
  private waiting: string[] = [];
  private file?: ScratchFile;
  private size = 0;

  constructor(private readonly reading: Reading) {}

  addNode({ names = [], values }: JsonRecord): void {
    const [id, side] = ["id", "bipartite"].map((name) => values[indexOfName(names, name)]);
    if (typeof id !== "string" || side === undefined) return;
    if (!SIDES.has(side)) {
      throw new BitrussError("INPUT", `node ${quoted(id)} has a "bipartite" that is neither 0 nor 1`);
    }
    this.sides ??= new TextPool(this.reading.run.memory);
    this.sides.setTag(codeOf(this.sides, id), SIDES.get(side) as number);
  }

  endNodes(): void {
    this.nodesDone = true;
  }

  addLink(link: Link): void {
    if (this.nodesDone) this.orient(link);
    else if (this.waiting.push(JSON.stringify(link)) === WAITING_LINKS) this.store();
  }

  async finish(): Promise<void> {
    const { reading, file } = this;
    const { run } = reading;
    const replay = (line: string): void => this.orient(JSON.parse(line));
    if (file) {
      const parse = (bytes: Buffer, end: number): number => {
        for (let at = 0; at < end; at = lineEnd(bytes, at) + 1)
          replay(bytes.toString("utf8", at, lineEnd(bytes, at)));
        return end;
      };
      await parseLines(run, readRange({ fd: file.fd, size: this.size }), { parse });
      run.scratch.discard(file);
    }
    this.waiting.forEach(replay);
    if (this.sides) {
      this.sides.finish(() => {});
      run.memory.free(...this.sides.pages);
    } else if (this.nodesDone && !reading.options.columns) {
      warn(reading, 'the nodes have no "bipartite" attribute, so sources are one side and targets the other');
    }
  }

  private store(): void {
    const bytes = Buffer.from(`${this.waiting.join("\n")}\n`);
    this.file ??= this.reading.run.scratch.open();
    writeScratch(this.file, bytes, this.size);
    this.size += bytes.length;
    this.waiting = [];
  }

  private orient([source, target, number]: Link): void {
    const { sides } = this;
    const [from, to] = sides ? [source, target].map((id) => sides.tag(codeOf(sides, id))) : [0, 1];
    if (from === to || from < 0 || to < 0) {
      const why =
        from < 0 || to < 0 ? 'has an end that is no node with a "bipartite" side' : "stays on one side";
      throw new BitrussError("INPUT", `the link from ${quoted(source)} to ${quoted(target)} ${why}`);
    }
    if (from === 0) this.reading.sink.addLabels(source, target, number);
    else this.reading.sink.addLabels(target, source, number);
  }
}

function codeOf(pool: TextPool, id: string): number {
  const bytes = Buffer.from(id);
  return pool.code(bytes, 0, bytes.length);
}
