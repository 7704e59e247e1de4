// Hands a parser whole lines, however the bytes arrive. A line ends with LF, CR LF or CR.

import { BitrussError, placed } from "../../runtime/errors.js";
import { MAX_LINE_BYTES } from "../../runtime/limits.js";
import { formatSize } from "../../runtime/memory/sizes.js";
import type { Run } from "../../runtime/run.js";
import type { Bytes } from "../bytes.js";
import { Char } from "./char.js";

export interface LineParser {
  /** The number of the line being read, from 1. */
  line?: number;
  /** Reads `bytes` up to `end`, which follows a line end. Returns where a row starts that goes on past it, or `end`. */
  parse(bytes: Buffer, end: number): number;
}

/** The place after the line end at `at`. */
export function afterLineEnd(bytes: Buffer, at: number, end: number): number {
  return bytes[at] === Char.Return && at + 1 < end && bytes[at + 1] === Char.Newline ? at + 2 : at + 1;
}

export function lineEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] !== Char.Newline && bytes[at] !== Char.Return) at++;
  return at;
}

export function openQuote(): BitrussError {
  const advice =
    'if quotes are just characters here, give --quotes none, and if \\" stands for one, --quotes backslash';
  return new BitrussError("INPUT", `a quote is never closed; ${advice}`);
}

export function tooLong(): BitrussError {
  const reason = `the line or record is longer than the limit of ${formatSize(MAX_LINE_BYTES)}, or a quote is never closed`;
  return new BitrussError("LIMIT", reason);
}

export async function parseLines(run: Run, text: Bytes, parser: LineParser): Promise<void> {
  const { parseBytes } = run.tuning;
  let buffer = Buffer.alloc(0);
  let filled = 0;
  const parse = (end: number): void => {
    const used = parser.parse(buffer, end);
    buffer.copyWithin(0, used, filled);
    filled -= used;
  };
  const here = (error: unknown): unknown => placed(error, { line: parser.line });
  const take = (piece: Uint8Array): void => {
    const searched = Math.max(0, filled - 1);
    // It grows as it must, so that a small file costs little. A line end may be added at last.
    const needed = filled + piece.length + 1;
    if (needed > buffer.length)
      buffer = Buffer.concat([buffer], Math.min(2 * needed + 64, MAX_LINE_BYTES + 2));
    buffer.set(piece, filled);
    filled += piece.length;
    // A last CR waits, since an LF may follow.
    let end = buffer[filled - 1] === Char.Return ? filled - 1 : filled;
    while (end > searched && buffer[end - 1] !== Char.Newline && buffer[end - 1] !== Char.Return) end--;
    if (end > searched) parse(end);
    if (filled > MAX_LINE_BYTES) throw tooLong();
  };
  try {
    for await (const chunk of text) {
      for (let at = 0; at < chunk.length; ) {
        const piece = chunk.subarray(at, at + Math.min(parseBytes, MAX_LINE_BYTES + 1 - filled));
        at += piece.length;
        take(piece);
        await run.team.breathe();
      }
    }
    if (filled === 0) return;
    buffer[filled++] = Char.Newline;
    parse(filled);
    if (filled > 0) throw openQuote();
  } catch (error) {
    throw here(error);
  }
}
