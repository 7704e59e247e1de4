// Every input format: how it is recognised, and how it is read. They are tried in this order, and one that needs a
// library is loaded only when a file calls for it.

import type { Bytes, Seekable } from "./bytes.js";
import { readDelimited } from "./delimited/delimited.js";
import { refuseBinary, refuseForeignBytes, refuseForeignText } from "./foreign.js";
import { readNdjson } from "./json/ndjson.js";
import { isJson, isNdjson } from "./json/recognise.js";
import { BANNER, readMatrixMarket } from "./layouts/matrix-market.js";
import type { InputFormat, Reading } from "./options.js";
import { openText, type Text } from "./text/text.js";

/** A format that is read from its end, or in any order. */
interface BinaryFormat {
  /** Matches the file's first bytes, in hexadecimal. */
  signature: RegExp;
  readFile(reading: Reading, file: Seekable): Promise<void>;
}

interface StreamFormat {
  signature: RegExp;
  readBytes(reading: Reading, bytes: Bytes): Promise<void>;
}

type Format = BinaryFormat | StreamFormat | TextFormat;

const lists = () => import("./layouts/lists.js");
const xml = async (reading: Reading, text: Text): Promise<void> =>
  (await import("./graphs/xml.js")).readXml(reading, text);
const hasRoot =
  (name: string) =>
  (head: string): boolean =>
    new RegExp(
      `^(<\\?[^>]*>\\s*|<!--[^]*?-->\\s*|<!DOCTYPE[^[>]*(\\[[^\\]]*\\])?\\s*>\\s*){0,8}<(\\w+:)?${name}[\\s>]`,
      "i",
    ).test(head.slice(0, 8192));

interface TextFormat {
  /** Given the start of the text. Absent if the format is read only when it is asked for. */
  recognises?(head: string): boolean;
  readText(reading: Reading, text: Text): Promise<void>;
}

const FORMATS: Record<InputFormat, Format> = {
  parquet: {
    signature: /^50415231(15|00)/,
    readFile: async (reading, file) => (await import("./parquet/parquet.js")).readParquet(reading, file),
  },
  arrow: {
    // The file, or the stream.
    signature: /^(4152524f573100|ffffffff.{6}00)/,
    readBytes: async (reading, bytes) => (await import("./arrow/arrow.js")).readArrow(reading, bytes),
  },
  graphml: { recognises: hasRoot("graphml"), readText: xml },
  gexf: { recognises: hasRoot("gexf"), readText: xml },
  pajek: {
    recognises: (head) =>
      /^(%.*[\r\n]+\s*)*\*(vertices\s+\d|network\b|(arcs|edges)(list)?\s*[\r\n])/i.test(head),
    readText: async (reading, text) => (await import("./graphs/pajek.js")).readPajek(reading, text),
  },
  netflix: {
    recognises: (head) => /^\d+:[\r\n]+\d+[,\r\n]/.test(head),
    readText: async (reading, text) => (await lists()).readBlocks(reading, text),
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
  adjacency: { readText: async (reading, text) => (await lists()).readAdjacency(reading, text) },
  baskets: { readText: async (reading, text) => (await lists()).readBaskets(reading, text) },
  "edge-index": { readText: async (reading, text) => (await lists()).readEdgeIndex(reading, text) },
  matrix: {
    readText: async (reading, text) => (await import("./layouts/matrix.js")).readMatrix(reading, text),
  },
};

export const INPUT_FORMATS = Object.keys(FORMATS) as InputFormat[];

function recognised(test: (format: Format) => unknown): InputFormat | undefined {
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
  if (format && "signature" in format) {
    report.format = known;
    return "readFile" in format ? format.readFile(reading, await file()) : format.readBytes(reading, bytes);
  }
  refuseForeignBytes(start);
  const text = await openText(reading, bytes);
  refuseBinary(text.head);
  const head = text.head.toString().trimStart();
  const detected = recognised((each) => "readText" in each && each.recognises?.(head));
  if (known === undefined && detected !== "graphml" && detected !== "gexf") refuseForeignText(text.head);
  const name = known ?? (options.delimiter === undefined ? (detected as InputFormat) : "edges");
  report.format = name;
  return (FORMATS[name] as TextFormat).readText(reading, text);
}
