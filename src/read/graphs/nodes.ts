// The nodes of a format that lists them apart from the links: their sides and their labels.

import { LabelText } from "../../edges/labels/labels.js";
import { TextPool } from "../../edges/labels/text-pool.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import type { Memory } from "../../runtime/memory/memory.js";
import { isLiteral, numberLiteral, textOf, type Value } from "../../values/value.js";

const SIDE_OF = new Map([
  ["0", 0],
  ["1", 1],
  ["0.0", 0],
  ["1.0", 1],
  ["false", 0],
  ["true", 1],
]);

/** A node's tag in the pool is its position, shifted past these. */
export const enum Tag {
  Upper = 1,
  Lower = 2,
  Sides = 3,
  Number = 4,
  /** The ends that it has been, where nodes have no sides. */
  Source = 8,
  Target = 16,
}
const TAG_BITS = 5;

function isNumberId(id: Value): boolean {
  return typeof id === "number" || (isLiteral(id) && id.literal === "number");
}

export class Nodes {
  count = 0;
  /** Some node has a side. */
  sided = false;
  /** Why the sides cannot be right. */
  fault?: BitrussError;
  /** The ids are n0, n1 and so on, as a writer makes them up. */
  numbered = true;
  private readonly pool: TextPool;
  private readonly text: LabelText;
  /** By position: the codes of the node's id and of its label. */
  private codes: Int32Array;
  private anyNumber = false;
  private readonly sideNames: string[] = [];

  constructor(private readonly memory: Memory) {
    this.pool = new TextPool(memory);
    this.text = new LabelText(this.pool.pages);
    this.codes = memory.ints(64);
  }

  /** `label` stands for the id in the result. Returns the code of the id. */
  add(id: Value, side?: Value, label?: string): number {
    const { memory, pool } = this;
    const position = this.count++;
    if (position >> (31 - TAG_BITS)) throw new BitrussError("LIMIT", `there are more than ${position} nodes`);
    if (2 * position === this.codes.length) {
      memory.require(2 * this.codes.byteLength, "reading this many nodes");
      const grown = memory.ints(2 * this.codes.length);
      grown.set(this.codes);
      memory.free(this.codes);
      this.codes = grown;
    }
    const code = this.codeOf(textOf(id));
    const tag = (textOf(side) === "" ? 0 : this.sideOf(side, id)) | (isNumberId(id) ? Tag.Number : 0);
    const differences = pool.tag(code) < 0 || textOf(id) === "" ? 0 : pool.tag(code) ^ tag;
    if (differences & Tag.Number)
      throw new BitrussError(
        "INPUT",
        `the node ${quoted(textOf(id))} is both a number and a text, which would be one vertex here`,
      );
    if (differences & Tag.Sides)
      this.fault ??= new BitrussError("INPUT", `the node ${quoted(textOf(id))} is on both sides`);
    this.anyNumber ||= isNumberId(id);
    this.numbered &&= id === `n${position}` && label === undefined;
    pool.setTag(code, (position << TAG_BITS) | tag);
    this.codes.set([code, label === undefined ? code : this.codeOf(label)], 2 * position);
    return code;
  }

  /** The code of a link's end. Where no node has a number as its id, a number is a position, as D3 and older networkx write it. */
  find(end: Value): number {
    const code = this.codeOf(textOf(end));
    if (this.pool.tag(code) >= 0) return code;
    const position = isNumberId(end) && !this.anyNumber ? Number(textOf(end)) : -1;
    const isNamed =
      Number.isInteger(position) &&
      position >= 0 &&
      position < this.count &&
      this.labelOf(this.codes[2 * position]) !== "";
    return isNamed ? this.codes[2 * position] : this.add(end);
  }

  /** Adds these bits to a node's tag, and returns that. */
  mark(code: number, bits = 0): number {
    this.pool.setTag(code, this.pool.tag(code) | bits);
    return this.pool.tag(code);
  }

  labelOf(code: number): Value {
    const tag = this.pool.tag(code);
    const label = this.codes[2 * (tag >> TAG_BITS) + 1];
    this.text.locate(label);
    return tag & Tag.Number && label === code ? numberLiteral(this.text.label()) : this.text.label();
  }

  free(): void {
    this.memory.free(this.codes, ...this.pool.pages);
    this.pool.finish(() => {});
  }

  /** Sides with names are upper and lower in the order in which they come. */
  private sideOf(side: Value, id: Value): number {
    const name = textOf(side);
    const { sideNames } = this;
    const known = SIDE_OF.get(name.toLowerCase());
    if (known === undefined && !sideNames.includes(name) && sideNames.length < 2) sideNames.push(name);
    else if (known !== undefined) sideNames[known] ??= String(known);
    const index = sideNames.indexOf(known === undefined ? name : String(known));
    if (index < 0)
      this.fault ??= new BitrussError(
        "INPUT",
        `node ${quoted(textOf(id))} is on a third side, ${quoted(name)}`,
      );
    this.sided = true;
    return index === 0 ? Tag.Upper : Tag.Lower;
  }

  private codeOf(id: string): number {
    const bytes = Buffer.from(id);
    return this.pool.code(bytes, 0, bytes.length);
  }
}

/** The attribute that --node-labels names, which every node must have. */
export function nodeLabel(label: Value, id: Value, attribute: string): string {
  if (textOf(label) !== "") return textOf(label);
  throw new BitrussError(
    "INPUT",
    `node ${quoted(textOf(id))} has no ${quoted(attribute)}; see --node-labels`,
  );
}
