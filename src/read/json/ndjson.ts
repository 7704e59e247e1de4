// Reads NDJSON: on each line an object, or an array. The first lines settle which two fields are the edge.

import type { Interner } from "../../edges/labels/interner.js";
import { integerCode, UNKNOWN } from "../../edges/labels/text-pool.loops.js";
import { MAX_COLUMNS } from "../../runtime/limits.js";
import { asLabel, missingId, type Value } from "../../values/value.js";
import type { Reading } from "../options.js";
import { columnsOf, describeField, mixedRecords, type NamedValues, Places } from "../rows/records.js";
import { type Cells, FIRST_ROWS, Rows } from "../rows/rows.js";
import { Char } from "../text/char.js";
import { afterLineEnd, type LineParser, parseLines } from "../text/lines.js";
import { type Text, wholeLines } from "../text/text.js";
import { JsonMembers, Member } from "./members.js";

export function readNdjson(reading: Reading, { head, bytes }: Text): Promise<void> {
  return parseLines(reading.run, bytes, new NdjsonParser(reading, wholeLines(head)));
}

const FEW_FIELDS = 16;

function recordOf(json: JsonMembers): NamedValues {
  const fields = [...Array(Math.min(json.count, MAX_COLUMNS)).keys()];
  return {
    names: json.isObject ? fields.map((index) => json.key(index)) : undefined,
    values: fields.map((index) => json.value(index)),
  };
}

function sampleOf(head: Buffer): NamedValues[] {
  const json = new JsonMembers();
  const sample: NamedValues[] = [];
  try {
    for (let at = 0; at < head.length && sample.length < FIRST_ROWS; ) {
      at = afterLineEnd(head, json.scan(head, at), head.length);
      if (json.count >= 0) sample.push(recordOf(json));
    }
  } catch {
    // The line is cut short here, or the parser will report it.
  }
  return sample;
}

class NdjsonParser implements LineParser, Cells {
  line = 1;
  private readonly json = new JsonMembers();
  private bytes: Buffer = Buffer.alloc(0);
  private rows?: Rows;
  private names?: string[];
  private keys: Buffer[] = [];
  /** By column: where its field was on the last line that had it. */
  private readonly places: number[] = [];
  private placed?: { line: number; places: Places };

  constructor(
    private readonly reading: Reading,
    private readonly head: Buffer,
  ) {}

  parse(bytes: Buffer, end: number): number {
    const { json } = this;
    this.bytes = bytes;
    for (let at = 0; at < end; this.line++) {
      at = afterLineEnd(bytes, json.scan(bytes, at), end);
      if (json.count < 0) continue;
      this.rows ??= this.bind();
      if (json.isObject !== (this.names !== undefined)) throw mixedRecords();
      this.rows.add(this);
    }
    return end;
  }

  code(column: number, side: Interner): number {
    const index = this.find(column);
    if (index < 0) throw missingId(`${describeField(this.names, column)} is missing (see --columns)`);
    const { members } = this.json;
    const at = Member.Words * index;
    const start = members[at + Member.Start];
    const end = members[at + Member.End];
    if (members[at + Member.Plain] && start < end) return side.code(this.bytes, start, end);
    return side.codeOf(asLabel(this.json.value(index), describeField(this.names, column)));
  }

  value(column: number): Value {
    const index = this.find(column);
    if (index < 0) return undefined;
    const { members } = this.json;
    const start = members[Member.Words * index + Member.Start];
    const small =
      this.bytes[start - 1] === Char.Quote
        ? UNKNOWN
        : integerCode(this.bytes, start, members[Member.Words * index + Member.End]);
    return small === UNKNOWN ? this.json.value(index) : small;
  }

  others(): [string, Value][] {
    const { json, names } = this;
    const known = new Set((this.rows as Rows).needed.map((column) => this.find(column)));
    const rest = [...Array(json.count).keys()].filter((index) => !known.has(index));
    return rest.map((index) => [names ? json.key(index) : `column${index + 1}`, json.value(index)]);
  }

  private bind(): Rows {
    const sample = [recordOf(this.json), ...sampleOf(this.head)];
    const columns = columnsOf(sample);
    this.names = columns.names;
    this.keys = columns.names?.map((name) => Buffer.from(name)) ?? [];
    const rows = new Rows(this.reading, columns);
    for (const { names, values } of sample)
      if (rows.learns)
        rows.learn({ value: (column) => values[names ? names.indexOf(this.names?.[column] ?? "") : column] });
    return rows;
  }

  /** The place of a column among the line's members, or -1. */
  private find(column: number): number {
    const { json, names, places } = this;
    if (!names) return column < json.count ? column : -1;
    const key = this.keys[column];
    if (places[column] < json.count && json.hasKey(places[column], key)) return places[column];
    // A few fields are searched as bytes; many are indexed once for their line.
    for (let index = 0; json.count <= FEW_FIELDS && index < json.count; index++) {
      places[column] = index;
      if (json.hasKey(index, key)) return index;
    }
    if (this.placed?.line !== this.line)
      this.placed = {
        line: this.line,
        places: new Places(Array.from({ length: json.count }, (_, at) => json.key(at))),
      };
    const index = this.placed.places.of(names[column]);
    if (index >= 0) places[column] = index;
    return index;
  }
}
