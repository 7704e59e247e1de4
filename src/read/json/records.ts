// Turns a stream of JSON tokens into flat records: the elements of a top-level array, the elements of a top-level
// object's `nodes`, `links` or `edges`, or top-level objects themselves. Nothing deeper is kept.

import type { Token } from "stream-json/core/parser.js";
import { BitrussError } from "../../runtime/errors.js";

export interface JsonRecord {
  /** Absent for an array. */
  names?: string[];
  /** Numbers come as their text, and anything nested as an empty object. */
  values: unknown[];
}

type Section = "records" | "nodes" | "links";

const SECTIONS = new Map<string, Section>([
  ["nodes", "nodes"],
  ["links", "links"],
  ["edges", "links"],
]);
const MOST_FIELDS = 4096;

export class JsonRecords {
  private depth = 0;
  private key = "";
  /** The top-level value, as a record, unless it turns out to hold records. */
  private top?: JsonRecord;
  /** The array of records that is open, and the depth of its elements. */
  private section?: Section;
  private sectionDepth = 0;
  private record?: JsonRecord;
  private hasLinks = false;
  private hasNodes = false;

  constructor(
    private readonly emit: (section: Section, record: JsonRecord) => void,
    private readonly sectionEnded: (section: Section) => void,
  ) {}

  take(token: Token): void {
    if (token.name === "keyValue") this.key = token.value;
    else if (token.name === "startObject" || token.name === "startArray")
      this.open(token.name === "startObject");
    else if (token.name === "endObject" || token.name === "endArray") this.close();
    else if ("value" in token) this.value(token.value);
  }

  private value(value: unknown): void {
    const inSection = this.section !== undefined && this.depth === this.sectionDepth;
    if (this.depth === 0 || (inSection && this.section !== "nodes")) {
      throw new BitrussError("INPUT", "expected an edge, as a pair or an object, but found a single value");
    }
    const holder = this.section
      ? this.depth === this.sectionDepth + 1 && this.record
      : this.depth === 1 && this.top;
    if (!holder || holder.values.length === MOST_FIELDS) return;
    holder.names?.push(this.key);
    holder.values.push(value);
  }

  private open(isObject: boolean): void {
    const fresh = (): JsonRecord => ({ names: isObject ? [] : undefined, values: [] });
    const named = this.depth === 1 && !isObject && !this.section && SECTIONS.get(this.key.toLowerCase());
    if (this.depth === 0 && isObject) this.top = fresh();
    else if (this.depth === 0 || named) {
      this.section = named || "records";
      this.sectionDepth = this.depth + 1;
      this.hasLinks ||= named === "links";
      this.hasNodes ||= named === "nodes";
    } else if (this.section && this.depth === this.sectionDepth) this.record = fresh();
    else this.value({});
    this.depth++;
  }

  private close(): void {
    const { section, record, top } = this;
    this.depth--;
    if (section && record && this.depth === this.sectionDepth) {
      this.record = undefined;
      this.emit(section, record);
    } else if (section && this.depth < this.sectionDepth) {
      this.section = undefined;
      this.sectionEnded(section);
    } else if (top && this.depth === 0) {
      if (this.hasNodes && !this.hasLinks)
        throw new BitrussError("INPUT", 'there are "nodes", but no "links" or "edges"');
      if (!this.hasLinks) this.emitTop(top);
      this.top = undefined;
    }
  }

  private emitTop(top: JsonRecord): void {
    if (top.values.filter((value) => typeof value === "string").length < 2) {
      const expected = 'an array of edges, or an object with "links" or "edges"';
      throw new BitrussError(
        "INPUT",
        `expected ${expected}, but found an object with ${JSON.stringify(top.names?.slice(0, 10))}`,
      );
    }
    this.emit("records", top);
  }
}
