// Every input format: how it is recognised, and how it is read. They are tried in this order, and one that needs a
// library is loaded only when a file calls for it.

import type { Bytes, Seekable } from "./bytes.js";
import { readDelimited } from "./delimited/delimited.js";
import { refuseBinary, refuseForeignBytes, refuseForeignText } from "./foreign.js";
import { readNdjson } from "./json/ndjson.js";
import { isJson, isNdjson } from "./json/recognise.js";
import { BANNER, readMatrixMarket } from "./matrix-market.js";
import type { InputFormat, Reading } from "./options.js";
import type { Text } from "./text/text.js";
import { openText } from "./text/text.js";

/** A format that is read from its end, or in any order. */
interface BinaryFormat {
  /** Matches the file's first bytes, in hexadecimal. */
  signature: RegExp;
  readFile(reading: Reading, file: Seekable): Promise<void>;
}

interface TextFormat {
  /** Given the start of the text. Absent if the format is read only when it is asked for. */
  recognises?(head: string): boolean;
  readText(reading: Reading, text: Text): Promise<void>;
}

const FORMATS: Record<InputFormat, BinaryFormat | TextFormat> = {
  parquet: {
    signature: /^50415231(15|00)/,
    readFile: async (reading, file) => (await import("./parquet/parquet.js")).readParquet(reading, file),
  },
  mtx: { recognises: (head) => BANNER.test(head), readText: readMatrixMarket },
  ndjson: { recognises: isNdjson, readText: readNdjson },
  json: {
    recognises: isJson,
    readText: async (reading, text) => (await import("./json/json.js")).readJson(reading, text),
  },
  edges: { recognises: () => true, readText: readDelimited },
  csv: { readText: readDelimited },
  tsv: { readText: readDelimited },
};

export const INPUT_FORMATS = Object.keys(FORMATS) as InputFormat[];

function recognised(test: (format: BinaryFormat | TextFormat) => unknown): InputFormat | undefined {
  return INPUT_FORMATS.find((name) => test(FORMATS[name]));
}

/** Reads what is left when a file's containers have been taken off. `start` is its first bytes. */
export async function readFormat(
  reading: Reading,
  start: Buffer,
  bytes: Bytes,
  file: () => Promise<Seekable>,
): Promise<void> {
  const { options, report } = reading;
  const hex = start.toString("hex", 0, 16);
  const known = recognised((format) => "signature" in format && format.signature.test(hex)) ?? options.from;
  const format = known && FORMATS[known];
  if (format && "readFile" in format) {
    report.format = known;
    return format.readFile(reading, await file());
  }
  refuseForeignBytes(start);
  const text = await openText(reading, bytes);
  refuseBinary(text.head);
  if (known === undefined) refuseForeignText(text.head);
  const head = text.head.toString().trimStart();
  const detected = recognised((each) => "readText" in each && each.recognises?.(head));
  const name = known ?? (options.delimiter === undefined ? (detected as InputFormat) : "edges");
  report.format = name;
  return (FORMATS[name] as TextFormat).readText(reading, text);
}
