// Turns a stream of JSON tokens into flat records: the elements of a top-level array, the elements of a top-level
// object's `nodes`, `links`, `edges` or `incidences`, or top-level objects themselves. What is deeper becomes JSON text.

import type { Token } from "stream-json/core/parser.js";
import { BitrussError } from "../../runtime/errors.js";
import { MAX_COLUMNS, MAX_LINE_BYTES } from "../../runtime/limits.js";
import { isLiteral, type Literal, numberLiteral, textOf, type Value } from "../../values/value.js";
import type { NamedValues } from "../rows/records.js";
import { tooLong } from "../text/lines.js";

export type Section = "records" | "nodes" | "links" | "incidences";

const SECTIONS = new Map<string, Section>([
  ["nodes", "nodes"],
  ["links", "links"],
  ["edges", "links"],
  ["incidences", "incidences"],
]);

export class JsonRecords {
  private depth = 0;
  private key = "";
  /** The top-level value, as a record, unless it turns out to hold records. */
  private top?: NamedValues;
  /** The array of records that is open, and the depth of its elements. */
  private section?: Section;
  private sectionDepth = 0;
  private record?: NamedValues;
  private hasLinks = false;
  private hasNodes = false;
  /** The field of a record that is open and nested. */
  private nested?: Literal;
  /** A comma must come before its next value. */
  private follows = false;
  /** Of the record that is open. */
  private characters = 0;

  constructor(
    private readonly emit: (section: Section, record: NamedValues) => void,
    private readonly sectionEnded: (section: Section) => void,
    /** Of a field that this does not ask for, what is nested is only its opening bracket. */
    private readonly spells: (key: string) => boolean,
  ) {}

  take(token: Token): void {
    if (this.nested) this.spell(this.nested, token);
    if (token.name === "keyValue") this.key = token.value;
    else if (token.name === "startObject" || token.name === "startArray")
      this.open(token.name === "startObject");
    else if (token.name === "endObject" || token.name === "endArray") this.close();
    else if ("value" in token)
      this.value(token.name === "numberValue" ? numberLiteral(token.value) : (token.value as Value));
  }

  private spell(nested: Literal, token: Token): void {
    const bracket = { startObject: "{", startArray: "[", endObject: "}", endArray: "]" }[
      token.name as string
    ];
    if (bracket === undefined && !("value" in token)) return;
    const value =
      "value" in token && (token.name === "numberValue" ? token.value : JSON.stringify(token.value));
    nested.text += `${this.follows && !token.name.startsWith("end") ? "," : ""}${bracket ?? value}${token.name === "keyValue" ? ":" : ""}`;
    this.follows = token.name !== "keyValue" && !token.name.startsWith("start");
    this.hold(String(value).length + 1);
  }

  /** A record is bound by the limit of a line, however many lines it has. */
  private hold(characters: number): void {
    this.characters += characters;
    if (this.characters > MAX_LINE_BYTES) throw tooLong();
  }

  private value(value: Value): void {
    const inSection = this.section !== undefined && this.depth === this.sectionDepth;
    if (this.depth === 0 || (inSection && this.section !== "nodes")) {
      throw new BitrussError("INPUT", "expected an edge, as a pair or an object, but found a single value");
    }
    const holder = this.section
      ? this.depth === this.sectionDepth + 1 && this.record
      : this.depth === 1 && this.top;
    if (!holder || holder.values.length === MAX_COLUMNS) return;
    if (holder.values.length === 0) this.characters = 0;
    this.hold(this.key.length + textOf(value).length);
    holder.names?.push(this.key);
    holder.values.push(value);
  }

  private open(isObject: boolean): void {
    const fresh = (): NamedValues => ({ names: isObject ? [] : undefined, values: [] });
    const named = this.depth === 1 && !isObject && !this.section && SECTIONS.get(this.key.toLowerCase());
    if (this.depth === 0 && isObject) this.top = fresh();
    else if (this.depth === 0 || named) {
      this.section = named || "records";
      this.sectionDepth = this.depth + 1;
      this.hasLinks ||= named === "links" || named === "incidences";
      this.hasNodes ||= named === "nodes";
    } else if (this.section && this.depth === this.sectionDepth) this.record = fresh();
    else if (!this.nested) {
      const nested: Literal = { literal: "json", text: isObject ? "{" : "[" };
      this.value(nested);
      if (this.depth === (this.section ? this.sectionDepth + 1 : 1) && this.spells(this.key))
        [this.nested, this.follows] = [nested, false];
    }
    this.depth++;
  }

  private close(): void {
    const { section, record, top } = this;
    this.depth--;
    if (this.depth === (section ? this.sectionDepth + 1 : 1)) this.nested = undefined;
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

  private emitTop(top: NamedValues): void {
    if (
      top.values.filter(
        (value) => typeof value === "string" || (isLiteral(value) && value.literal === "number"),
      ).length < 2
    ) {
      const expected = 'an array of edges, or an object with "links" or "edges"';
      throw new BitrussError(
        "INPUT",
        `expected ${expected}, but found an object with ${JSON.stringify(top.names?.slice(0, 10))}`,
      );
    }
    this.emit("records", top);
  }
}
