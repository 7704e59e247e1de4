// Finds the members of the JSON object or array on one line, as places in its bytes. `JSON.parse` would round
// ids past 2^53 and make objects for every edge; here it only checks what is nested or escaped.

import { BitrussError } from "../../runtime/errors.js";
import { MAX_DEPTH } from "../../runtime/limits.js";
import { JSON_NUMBER } from "../../values/numbers.js";
import { numberLiteral, type Value } from "../../values/value.js";
import { Char } from "../text/char.js";

export const enum Member {
  KeyStart = 0,
  KeyEnd = 1,
  /** Of a plain value, without its quotes; of any other, with them. */
  Start = 2,
  End = 3,
  /** 1 for a number, or a string without escapes: its bytes are its label. */
  Plain = 4,
  Words = 5,
}

const enum Json {
  Comma = 44,
  Colon = 58,
  OpenArray = 91,
  Backslash = 92,
  OpenObject = 123,
  /** From an opening bracket to its closing one. */
  ToClose = 2,
}

const CHECKED_BYTES = 1 << 16;

/** Python writes NaN and Infinity, which do no harm in fields that are not read. */
const WORD = /^(true|false|null|NaN|-?Infinity)$/;

export function invalidJson(detail: string): BitrussError {
  return new BitrussError("INPUT", `this is not valid JSON (${detail})`);
}

export function tooDeep(): BitrussError {
  return new BitrussError("LIMIT", `the JSON is nested deeper than the limit of ${MAX_DEPTH} levels`);
}

export class JsonMembers {
  count = 0;
  isObject = false;
  members = new Int32Array(Member.Words * 16);
  private bytes: Buffer = Buffer.alloc(0);
  private escaped = false;

  /** Scans the line at `from`; returns the place of its line end. An empty line has a `count` of -1. */
  scan(bytes: Buffer, from: number): number {
    this.bytes = bytes;
    let at = this.skip(from);
    const open = bytes[at];
    this.count = -1;
    if (open === Char.Newline || open === Char.Return) return at;
    if (open !== Json.OpenObject && open !== Json.OpenArray)
      throw invalidJson("expected an object or an array");
    this.isObject = open === Json.OpenObject;
    this.count = 0;
    at = this.skip(at + 1);
    if (bytes[at] !== open + Json.ToClose) {
      for (at = this.member(at); bytes[at] === Json.Comma; ) at = this.member(this.skip(at + 1));
      if (bytes[at] !== open + Json.ToClose) throw invalidJson("expected a comma or a closing bracket");
    }
    at = this.skip(at + 1);
    if (bytes[at] !== Char.Newline && bytes[at] !== Char.Return) throw invalidJson("text follows the value");
    return at;
  }

  key(index: number): string {
    const at = Member.Words * index;
    return this.parsed(
      this.members[at + Member.KeyStart] - 1,
      this.members[at + Member.KeyEnd] + 1,
    ) as string;
  }

  hasKey(index: number, key: Uint8Array): boolean {
    const { bytes, members } = this;
    const start = members[Member.Words * index + Member.KeyStart];
    if (members[Member.Words * index + Member.KeyEnd] - start !== key.length) return false;
    for (let i = 0; i < key.length; i++) if (bytes[start + i] !== key[i]) return false;
    return true;
  }

  value(index: number): Value {
    const [start, end, plain] = this.members.subarray(Member.Words * index + Member.Start);
    const text = this.bytes.toString("utf8", start, end);
    if (plain) return this.bytes[start - 1] === Char.Quote ? text : numberLiteral(text);
    if (/^[[{]/.test(text)) return { literal: "json", text };
    return /^[-NI]/.test(text) ? Number(text) : JSON.parse(text);
  }

  private skip(from: number): number {
    let at = from;
    while (this.bytes[at] === Char.Space || this.bytes[at] === Char.Tab) at++;
    return at;
  }

  private parsed(start: number, end: number): unknown {
    try {
      return JSON.parse(this.bytes.toString("utf8", start, end));
    } catch {
      throw invalidJson("a string or a nested value is malformed");
    }
  }

  private member(from: number): number {
    const { bytes } = this;
    const slot = Member.Words * this.count++;
    if (slot === this.members.length) {
      const grown = new Int32Array(2 * slot);
      grown.set(this.members);
      this.members = grown;
    }
    const { members } = this;
    let at = from;
    if (this.isObject) {
      if (bytes[at] !== Char.Quote) throw invalidJson("expected the name of a field");
      members[slot + Member.KeyStart] = at + 1;
      at = this.string(at);
      members[slot + Member.KeyEnd] = at - 1;
      at = this.skip(at);
      if (bytes[at] !== Json.Colon) throw invalidJson("expected a colon");
      at = this.skip(at + 1);
    }
    const first = bytes[at];
    let end: number;
    let plain = 0;
    if (first === Char.Quote) {
      end = this.string(at);
      if (this.escaped) this.parsed(at, end);
      else plain = 1;
    } else if (first === Json.OpenObject || first === Json.OpenArray) end = this.nested(at);
    else {
      for (end = at; (bytes[end] - Char.Zero) >>> 0 < 10; ) end++;
      const whole = end > at && (first !== Char.Zero || end === at + 1) && !this.inWord(end);
      while (this.inWord(end)) end++;
      plain = whole || this.isNumber(at, end) ? 1 : 0;
    }
    const quotes = first === Char.Quote ? plain : 0;
    members[slot + Member.Start] = at + quotes;
    members[slot + Member.End] = end - quotes;
    members[slot + Member.Plain] = plain;
    return this.skip(end);
  }

  private inWord(at: number): boolean {
    const byte = this.bytes[at];
    return byte > Char.Space && byte !== Json.Comma && (byte | 32) !== Json.OpenObject + Json.ToClose;
  }

  private isNumber(start: number, end: number): boolean {
    const text = this.bytes.toString("latin1", start, end);
    if (JSON_NUMBER.test(text)) return true;
    if (WORD.test(text)) return false;
    throw invalidJson("expected a value");
  }

  /** Returns the place after the closing quote. */
  private string(open: number): number {
    const { bytes } = this;
    this.escaped = false;
    for (let at = open + 1; ; at++) {
      const byte = bytes[at];
      if (byte === Char.Quote) return at + 1;
      if (byte < Char.Space) throw invalidJson("a string is not closed, or holds a control character");
      if (byte !== Json.Backslash) continue;
      this.escaped = true;
      if (bytes[at + 1] >= Char.Space) at++;
    }
  }

  private nested(open: number): number {
    const { bytes } = this;
    let at = open;
    let depth = 1;
    do {
      const byte = bytes[at];
      if (byte === Char.Newline || byte === Char.Return) throw invalidJson("a bracket is not closed");
      at = byte === Char.Quote ? this.string(at) : at + 1;
      // Square and curly brackets differ in one bit.
      if ((byte | 32) === Json.OpenObject && ++depth > MAX_DEPTH) throw tooDeep();
      if ((byte | 32) === Json.OpenObject + Json.ToClose) depth--;
    } while (depth > 1);
    // Checking makes objects, many times the size of their text.
    if (at - open <= CHECKED_BYTES) this.parsed(open, at);
    return at;
  }
}
