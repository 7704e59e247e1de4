// Turns text into valid UTF-8 without a byte-order mark. Its encoding is that of --encoding, else that of its mark, else UTF-8.

import { isUtf8 } from "node:buffer";
import { BitrussError } from "../../runtime/errors.js";
import { type Bytes, peek } from "../bytes.js";
import type { InputReport, ReadOptions } from "../options.js";

const NEWLINE = 10;
const MARKS = { efbbbf: "utf-8", fffe: "utf-16le", feff: "utf-16be" };

function invalid(encoding: string): BitrussError {
  return new BitrussError("INPUT", `the text is not valid ${encoding.toUpperCase()}; name its --encoding`);
}

async function* transcode(bytes: Bytes, encoding: string): Bytes {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let last: Uint8Array | undefined;
  try {
    for await (last of bytes) yield Buffer.from(decoder.decode(last, { stream: true }));
    last = undefined;
    decoder.decode();
  } catch (error) {
    if (error instanceof BitrussError) throw error;
    // The text before the bad bytes goes through, so that the parser knows their line.
    yield Buffer.from(
      new TextDecoder(encoding)
        .decode(last)
        .replace(/^\ufffd/, "")
        .split("\ufffd")[0],
    );
    throw invalid(encoding);
  }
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

export async function* decode(
  { options, report }: { options: Pick<ReadOptions, "encoding">; report: Pick<InputReport, "encoding"> },
  source: Bytes,
): Bytes {
  const { head, bytes } = await peek(source, 3);
  const named = options.encoding && new TextDecoder(options.encoding).encoding;
  const marked = Object.entries(MARKS).find(([mark]) => head.toString("hex").startsWith(mark))?.[1];
  // "utf-16" alone names no byte order.
  report.encoding = named === "utf-16le" && marked === "utf-16be" ? marked : named || marked || "utf-8";
  if (report.encoding !== "utf-8") return yield* transcode(bytes, report.encoding);
  let skip = marked === "utf-8" ? 3 : 0;
  for await (const chunk of validated(bytes)) {
    yield chunk.subarray(skip);
    skip = 0;
  }
}
