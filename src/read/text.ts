// Tells the text formats apart by their first lines, and reads one.

import { type Bytes, peek } from "./bytes.js";
import { Char } from "./char.js";
import { DelimitedParser } from "./delimited.js";
import { decode } from "./encoding.js";
import { detectLayout } from "./layout.js";
import { parseLines } from "./lines.js";
import { BANNER, readMatrixMarket } from "./matrix-market.js";
import { NdjsonParser } from "./ndjson.js";
import type { InputFormat, Reading } from "./options.js";
import { refuseBinary, refuseForeignText } from "./signatures.js";

/** Detection sees exactly this much, so that it does not depend on how the bytes arrive. */
const SAMPLE_BYTES = 1 << 16;

function isRecordLine(line: string): boolean {
  try {
    const value = JSON.parse(line.replace(/([:,[]\s*)(NaN|-?Infinity)\b/g, "$1null"));
    if (Array.isArray(value)) return value.length > 0 && typeof value[0] !== "object";
    return !Object.entries(value).some(
      ([key, field]) => /^(nodes|links|edges)$/i.test(key) && Array.isArray(field),
    );
  } catch {
    return false;
  }
}

function formatOf(head: Buffer): InputFormat {
  const text = head.toString().trimStart();
  if (BANNER.test(text)) return "mtx";
  // JSON has no comments, but under one it must be refused as JSON, and not be split at its commas.
  if (/^((#|%|\/\/|\/\*|```).*[\r\n]+)+(\{\s*"|\[\s*[[{])/.test(text.slice(0, 4096))) return "json";
  if (!/^(\{\s*(["}]|$)|\[\s*([[\]{"]|$|-?\d[\d.]*\s*(,|$)))/.test(text)) return "edges";
  const [first, ...others] = text.split(/[\r\n]+/, 2);
  // A lone object is a record only if it looks like one; the JSON reader says what it expected.
  const lone = !others[0]?.trim() && /:\s*[[{]/.test(first);
  return isRecordLine(first) && !lone ? "ndjson" : "json";
}

function wholeLines(head: Buffer): Buffer {
  if (head.length < SAMPLE_BYTES) return Buffer.concat([head, Buffer.from("\n")]);
  const end = Math.max(head.lastIndexOf(Char.Newline), head.lastIndexOf(Char.Return)) + 1;
  return end > 0 ? head.subarray(0, end) : Buffer.concat([head, Buffer.from("\n")]);
}

/** Holds back a failure of the stream until the text before it has been parsed, so that it gets its line number. */
async function sample(text: Bytes): Promise<{ head: Buffer; bytes: Bytes }> {
  let failure: { error: unknown } | undefined;
  async function* untilFailure(): Bytes {
    try {
      yield* text;
    } catch (error) {
      failure = { error };
    }
  }
  const { head, bytes } = await peek(untilFailure(), SAMPLE_BYTES);
  async function* thenFailure(): Bytes {
    yield* bytes;
    if (failure) throw failure.error;
  }
  return { head, bytes: thenFailure() };
}

export async function readText(reading: Reading, encoded: Bytes): Promise<void> {
  const { run, options, report } = reading;
  const { head, bytes } = await sample(decode(reading, encoded));
  refuseBinary(head);
  if (options.from === undefined) refuseForeignText(head);
  const format = options.from ?? (options.delimiter === undefined ? formatOf(head) : "edges");
  report.format = format;
  if (format === "mtx") return readMatrixMarket(reading, head, bytes);
  if (format === "json") return (await import("./json.js")).readJson(reading, bytes);
  if (format === "ndjson") return parseLines(run, bytes, new NdjsonParser(reading));
  return parseLines(run, bytes, new DelimitedParser(reading, detectLayout(reading, wholeLines(head))));
}
