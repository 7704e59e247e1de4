// Reads NDJSON: on each line an object, or an array. The first line settles which two fields are the edge.

import type { Interner } from "../../edges/labels/interner.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import { bindColumns, indexOfName } from "../columns.js";
import type { Reading } from "../options.js";
import { Char } from "../text/char.js";
import { afterLineEnd, type LineParser, parseLines } from "../text/lines.js";
import type { Text } from "../text/text.js";
import { asBitruss, asLabel } from "../values.js";
import { JsonMembers, Member } from "./members.js";

interface Wanted {
  /** Where it was on the last line. */
  index: number;
  /** Absent in arrays. */
  name?: string;
  key: Buffer;
}

export function readNdjson(reading: Reading, { bytes }: Text): Promise<void> {
  return parseLines(reading.run, bytes, new NdjsonParser(reading));
}

class NdjsonParser implements LineParser {
  line = 1;
  private readonly json = new JsonMembers();
  private wanted?: Wanted[];

  constructor(private readonly reading: Reading) {}

  parse(bytes: Buffer, end: number): number {
    const { json } = this;
    const { sink } = this.reading;
    for (let at = 0; at < end; this.line++) {
      at = afterLineEnd(bytes, json.scan(bytes, at), end);
      if (json.count < 0) continue;
      this.wanted ??= this.choose();
      const { wanted } = this;
      const upper = this.code(bytes, sink.upper, wanted[0]);
      const lower = this.code(bytes, sink.lower, wanted[1]);
      sink.add(upper, lower, wanted.length > 2 ? this.number(bytes, wanted[2]) : 0);
    }
    return end;
  }

  private names(): string[] {
    return Array.from({ length: this.json.count }, (_, index) => this.json.key(index));
  }

  private choose(): Wanted[] {
    const names = this.json.isObject ? this.names() : undefined;
    const { ends, number } = bindColumns(this.reading, { names, unordered: true });
    return [...ends, number]
      .filter((index) => index >= 0)
      .map((index) => ({ index, name: names?.[index], key: Buffer.from(names?.[index] ?? "") }));
  }

  /** The field's place in `members`. */
  private find(wanted: Wanted): number {
    const { json } = this;
    const { name } = wanted;
    if (json.isObject !== (name !== undefined))
      throw new BitrussError("INPUT", "objects and arrays are mixed");
    if (name !== undefined && (wanted.index >= json.count || !json.hasKey(wanted.index, wanted.key))) {
      wanted.index = 0;
      while (wanted.index < json.count && !json.hasKey(wanted.index, wanted.key)) wanted.index++;
      if (wanted.index === json.count) wanted.index = indexOfName(this.names(), name);
    }
    if (wanted.index >= 0 && wanted.index < json.count) return Member.Words * wanted.index;
    throw new BitrussError("INPUT", `${describe(wanted)} is missing; see --columns`);
  }

  private code(bytes: Buffer, side: Interner, wanted: Wanted): number {
    const at = this.find(wanted);
    const { members } = this.json;
    const start = members[at + Member.Start];
    const end = members[at + Member.End];
    if (members[at + Member.Plain] && start < end) return side.code(bytes, start, end);
    return side.codeOf(asLabel(this.json.value(wanted.index), describe(wanted)));
  }

  private number(bytes: Buffer, wanted: Wanted): number {
    const slot = this.find(wanted);
    const start = this.json.members[slot + Member.Start];
    const end = this.json.members[slot + Member.End];
    let value = 0;
    let at = start;
    for (; at < end && (bytes[at] - Char.Zero) >>> 0 < 10; at++) value = value * 10 + bytes[at] - Char.Zero;
    return at === end && end > start && end - start < 9 ? value : asBitruss(this.json.value(wanted.index));
  }
}

function describe({ name, index }: Wanted): string {
  return name === undefined ? `element ${index + 1}` : `field ${quoted(name)}`;
}
