// Turns text of any supported encoding into valid UTF-8 without a byte-order mark.
// Without a mark, ASCII passes through undecided, and the first other bytes settle UTF-8 or Windows-1252.

import { isAscii, isUtf8 } from "node:buffer";
import { BitrussError } from "../../runtime/errors.js";
import { type Bytes, peek, rejoin } from "../bytes.js";
import { foreign } from "../foreign.js";
import { type Reading, warn } from "../options.js";

const LOOK_AHEAD = 1024;
const NEWLINE = 10;

function markedEncoding(head: Buffer): string | undefined {
  const hex = head.toString("hex", 0, 4);
  if (hex === "fffe0000" || hex === "0000feff") throw foreign("UTF-32 text", "save it as UTF-8");
  if (hex.startsWith("efbbbf")) return "utf-8";
  if (hex.startsWith("fffe")) return "utf-16le";
  if (hex.startsWith("feff")) return "utf-16be";
  // Unmarked UTF-16 of mostly Latin text has a zero in every other byte.
  const latin = (zero: number): boolean => {
    let count = 0;
    for (let at = 0; at + 1 < head.length; at += 2) if (!head[at + zero] && head[at + 1 - zero] > 8) count++;
    return head.length >= 6 && count > 0.3 * head.length;
  };
  return latin(1) ? "utf-16le" : latin(0) ? "utf-16be" : undefined;
}

function invalid(encoding: string): BitrussError {
  return new BitrussError("INPUT", `the text is not valid ${encoding.toUpperCase()}; name its --encoding`);
}

async function* transcode(bytes: Bytes, encoding: string): Bytes {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk?: Uint8Array): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw invalid(encoding);
    }
  };
  for await (const chunk of bytes) yield decode(chunk);
  yield decode();
}

/** The length without a last character that is not yet whole. */
function wholeLength(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? bytes.length - back : bytes.length;
    if (byte < 0x80) break;
  }
  return bytes.length;
}

async function* validated(bytes: Bytes): Bytes {
  let held: Uint8Array = Buffer.alloc(0);
  for await (const next of bytes) {
    const chunk = held.length > 0 ? Buffer.concat([held, next]) : next;
    const whole = chunk.subarray(0, wholeLength(chunk));
    held = Buffer.from(chunk.subarray(whole.length));
    if (isUtf8(whole)) {
      yield whole;
      continue;
    }
    // The lines before the bad one go through, so that the parser knows its number.
    let good = 0;
    for (let end = whole.indexOf(NEWLINE); end >= 0 && isUtf8(whole.subarray(good, end)); ) {
      good = end + 1;
      end = whole.indexOf(NEWLINE, good);
    }
    yield whole.subarray(0, good);
    throw invalid("utf-8");
  }
  if (held.length > 0) throw invalid("utf-8");
}

async function* undecided(reading: Reading, bytes: Bytes): Bytes {
  const source = bytes[Symbol.asyncIterator]();
  for (let step = await source.next(); !step.done; step = await source.next()) {
    const chunk = step.value;
    if (isAscii(chunk)) {
      yield chunk;
      continue;
    }
    const first = chunk.findIndex((byte) => byte > 127);
    yield chunk.subarray(0, first);
    const { head, bytes: rest } = await peek(rejoin([chunk.subarray(first)], source), LOOK_AHEAD);
    // Legacy text hardly ever holds a UTF-8 sequence, so a mix of both is damaged UTF-8, and is refused.
    const text = head.toString();
    const bad = text.split("\ufffd").length - 1;
    const good = text.replace(/[\0-\x7f\ufffd]/g, "").length;
    if (isUtf8(head.length < LOOK_AHEAD ? head : head.subarray(0, wholeLength(head))) || good >= bad) {
      return yield* validated(rest);
    }
    reading.report.encoding = "windows-1252";
    return yield* transcode(rest, "windows-1252");
  }
}

export async function* decode(reading: Reading, source: Bytes): Bytes {
  const { head, bytes } = await peek(source, 256);
  const named = reading.options.encoding && new TextDecoder(reading.options.encoding).encoding;
  const marked = markedEncoding(head);
  // "utf-16" alone names no byte order.
  const encoding = !named || (named.startsWith("utf-16") && marked?.startsWith("utf-16")) ? marked : named;
  reading.report.encoding = encoding ?? "utf-8";
  if (encoding === undefined) {
    yield* undecided(reading, bytes);
    if (reading.report.encoding === "utf-8") return;
    warn(reading, "the text is not UTF-8, so it was read as Windows-1252; --encoding names another");
  } else if (encoding !== "utf-8") yield* transcode(bytes, encoding);
  else {
    let skip = marked === "utf-8" ? 3 : 0;
    for await (const chunk of validated(bytes)) {
      yield chunk.subarray(skip);
      skip = 0;
    }
  }
}
