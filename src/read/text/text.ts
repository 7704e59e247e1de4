// A file as UTF-8 text, with its first lines set apart for detection.

import { type Bytes, peek } from "../bytes.js";
import type { Reading } from "../options.js";
import { Char } from "./char.js";
import { decode } from "./encoding.js";

/** Detection sees exactly this much, so that it does not depend on how the bytes arrive. */
export const SAMPLE_BYTES = 1 << 16;

export interface Text {
  head: Buffer;
  /** The whole text, the head included. */
  bytes: Bytes;
}

/** The head without a last line that is cut short. It ends with a line end. */
export function wholeLines(head: Buffer): Buffer {
  if (head.length < SAMPLE_BYTES) return Buffer.concat([head, Buffer.from("\n")]);
  const end = Math.max(head.lastIndexOf(Char.Newline), head.lastIndexOf(Char.Return)) + 1;
  return end > 0 ? head.subarray(0, end) : Buffer.concat([head, Buffer.from("\n")]);
}

/** Holds back a failure of the stream until the text before it has been parsed, so that it gets its line number. */
export async function openText(reading: Reading, encoded: Bytes): Promise<Text> {
  let failure: { error: unknown } | undefined;
  async function* untilFailure(): Bytes {
    try {
      yield* decode(reading, encoded);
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

/** The text from its first line that is not empty, and that none of these marks opens. */
export function afterComments(text: string, marks: string[]): string {
  let rest = text.trimStart();
  while (marks.some((mark) => rest.startsWith(mark))) rest = rest.slice(rest.search(/[\r\n]|$/)).trimStart();
  return rest;
}
