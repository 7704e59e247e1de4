// Every input format: how it is recognised, and how it is read. They are tried in this order, and one that needs a
// library is loaded only when a file calls for it.

import { damaged } from "../saved/format.js";
import type { Bytes, Seekable } from "./bytes.js";
import { readDelimited } from "./delimited/delimited.js";
import { refuseBinary, refuseForeignBytes, refuseForeignText } from "./foreign.js";
import { readNdjson } from "./json/ndjson.js";
import { isJson, isNdjson } from "./json/recognise.js";
import { BANNER, readMatrixMarket } from "./layouts/matrix-market.js";
import type { InputFormat, Reading } from "./options.js";
import { afterComments, openText, type Text } from "./text/text.js";

interface BinaryFormat {
  /** Matches the file's first bytes, in hexadecimal. */
  signature: RegExp;
  /** `file` is for a format that is read from its end, or in any order. */
  readBytes(reading: Reading, bytes: Bytes, file: () => Promise<Seekable>, start: Buffer): Promise<void>;
}

type Format = BinaryFormat | TextFormat;

const lists = () => import("./layouts/lists.js");
const xml = async (reading: Reading, text: Text): Promise<void> =>
  (await import("./graphs/xml.js")).readXml(reading, text);

/** The name of an XML document's first element, after any declarations and comments. */
function rootOf(head: string): string | undefined {
  let rest = head;
  while (/^<[?!]/.test(rest)) {
    const subset = rest.slice(0, rest.indexOf(">")).includes("[");
    const closing = rest.startsWith("<!--") ? "-->" : subset ? "]" : ">";
    if (!rest.includes(closing)) return undefined;
    rest = rest.slice(rest.indexOf(">", rest.indexOf(closing)) + 1 || rest.length).trimStart();
  }
  return /^<(?:\w+:)?(\w+)[\s>]/.exec(rest)?.[1].toLowerCase();
}

interface TextFormat {
  /** Given the start of the text. Absent if the format is read only when it is asked for. */
  recognises?(head: string): boolean;
  readText(reading: Reading, text: Text): Promise<void>;
}

const FORMATS: Record<InputFormat, Format> = {
  bitruss: {
    signature: /^8942495452555353/,
    readBytes: async (reading, _, file) => (await import("./saved.js")).readSaved(reading, await file()),
  },
  parquet: {
    signature: /^50415231(15|00)/,
    readBytes: async (reading, _, file) =>
      (await import("./parquet/parquet.js")).readParquet(reading, await file()),
  },
  arrow: {
    // The file, or the stream.
    signature: /^(4152524f573100|ffffffff.{6}00)/,
    readBytes: async (reading, bytes, file, start) =>
      (await import("./arrow/arrow.js")).readArrow(reading, start[0] === 0xff ? bytes : await file()),
  },
  graphml: { recognises: (head) => rootOf(head) === "graphml", readText: xml },
  gexf: { recognises: (head) => rootOf(head) === "gexf", readText: xml },
  pajek: {
    recognises: (head) =>
      /^\*(vertices\s+\d|network\b|(arcs|edges)(list)?[ \t]*[\r\n])/i.test(afterComments(head, ["%"])),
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
  if (start.length === 0 && report.file.endsWith(".bitruss")) throw damaged(report.file, "at its start");
  const hex = start.toString("hex", 0, 16);
  const known = recognised((format) => "signature" in format && format.signature.test(hex)) ?? options.from;
  const format = known && FORMATS[known];
  if (format && "signature" in format) {
    report.format = known;
    return format.readBytes(reading, bytes, file, start);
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
