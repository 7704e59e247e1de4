// A saved graph's records, by vertex, row and group. A side is 0 for the upper and 1 for the lower.

import { bucketOf, spellingOf } from "../edges/labels/label-index.js";
import { MAX_LABEL_BYTES } from "../runtime/limits.js";
import type { Contents, Section } from "./format.js";
import { type OpenFile, Pages } from "./pages.js";
import { Detail, Group, Neighbour, SavedRow } from "./records.js";

/** What is copied at a time: a whole number of rows, and of neighbours. */
const PIECE_WORDS = 6 * 1024;

export class SavedGraph {
  readonly pages: Pages;
  readonly contents: Contents;
  readonly groups: number;
  /** Holds the label that was spelled last. */
  private readonly spelled = new Int32Array(MAX_LABEL_BYTES / 4 + 1);
  private readonly spelledBytes = Buffer.from(this.spelled.buffer);

  /** `reserve` is told the bytes that an answer is about to take. */
  constructor(
    readonly file: OpenFile,
    cacheBytes: number,
    readonly reserve: (bytes: number) => void = () => {},
  ) {
    this.pages = new Pages(file, cacheBytes);
    this.contents = this.pages.contents;
    this.groups = this.contents.groups[1] / Group.Words;
  }

  /** Its label's bytes, until the next call; or the small integer that it is. */
  spell(side: number, vertex: number): Buffer | number {
    const { codes, text } = this.contents.sides[side];
    const code = this.pages.word(codes, vertex);
    if (code >= 0) return code;
    const length = this.pages.word(text, ~code);
    this.pages.copy(text, ~code + 1, this.spelled.subarray(0, (length + 3) >> 2));
    return this.spelledBytes.subarray(0, length);
  }

  /** As the output has it. */
  label(side: number, vertex: number, numeric = this.contents.sides[side].numeric): number | string {
    const spelled = this.spell(side, vertex);
    return numeric ? Number(String(spelled)) : String(spelled);
  }

  /** -1 if no vertex has the label. */
  find(side: number, label: string): number {
    const { buckets, bucketVertices, vertices } = this.contents.sides[side];
    const [from, to] = this.range(buckets, bucketOf(spellingOf(label), vertices));
    for (let at = from; at < to; at++) {
      const vertex = this.pages.word(bucketVertices, at);
      if (this.label(side, vertex, false) === label) return vertex;
    }
    return -1;
  }

  degree(side: number, vertex: number): number {
    const [from, to] = this.range(this.contents.sides[side].listStarts, vertex);
    return to - from;
  }

  /** Its list of `Neighbour`s, in input order, a piece at a time. */
  neighbours(side: number, vertex: number): Generator<Int32Array> {
    const { listStarts, lists } = this.contents.sides[side];
    const [from, to] = this.range(listStarts, vertex);
    return this.pieces(lists, Neighbour.Words * from, Neighbour.Words * to);
  }

  /** The sum of its edges' supports, in two words, and the innermost groups that hold it. */
  details(side: number, vertex: number): { supports: Int32Array; innermost: Int32Array } {
    const { detailStarts, details } = this.contents.sides[side];
    const [from, to] = this.range(detailStarts, vertex);
    const words =
      to > from ? this.pages.copy(details, from, new Int32Array(to - from)) : new Int32Array(Detail.Groups);
    return {
      supports: words.subarray(Detail.Supports, Detail.Groups),
      innermost: words.subarray(Detail.Groups),
    };
  }

  ofRow(row: number, field: SavedRow): number {
    return this.pages.word(this.contents.rows, SavedRow.Words * row + field);
  }

  numberOf(row: number): number {
    const group = this.ofRow(row, SavedRow.Group);
    return group < 0 ? 0 : this.ofGroup(group, Group.Level);
  }

  ofGroup(group: number, field: Group, side = 0): number {
    return this.pages.word(this.contents.groups, Group.Words * group + field + side);
  }

  /** A piece is valid until the next is asked for. */
  *pieces(section: Section, from = 0, to = section[1]): Generator<Int32Array> {
    const piece = new Int32Array(Math.min(PIECE_WORDS, to - from));
    for (let at = from; at < to; at += piece.length)
      yield this.pages.copy(section, at, piece.subarray(0, to - at));
  }

  /** For an answer. */
  ints(length: number): Int32Array {
    this.reserve(4 * length);
    return new Int32Array(length);
  }

  private range(starts: Section, at: number): [number, number] {
    return [this.pages.word(starts, at), this.pages.word(starts, at + 1)];
  }
}
