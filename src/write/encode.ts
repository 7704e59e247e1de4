// A table as the bytes of an output format.

import { asBuffer } from "../runtime/as-buffer.js";
import { isVerbatim } from "../values/own-files.js";
import { cellText, escapeLabel, listPieces, punctuation } from "./escape.js";
import { isList, type OutputFormat, ROW_GARBAGE_BYTES, type Table, type TextStyle } from "./table.js";

const CHUNK_CHARACTERS = 1 << 16;

/** What writing a format adds to the heap, as measured: Parquet makes an object of every cell. */
export function encodingBytes(format: OutputFormat): number {
  return format === "parquet"
    ? 72 * 2 ** 20
    : format === "json" || format === "graphml"
      ? ROW_GARBAGE_BYTES
      : 0;
}

/** How many times over writing Parquet holds a list, and up to which size `encodingBytes` covers that. */
export const LIST_COPIES = 8;
export const COVERED_LIST_BYTES = 4 * 2 ** 20;

async function* rowText(table: Table, style: TextStyle): AsyncGenerator<Uint8Array> {
  const marks = punctuation(table.columns, style);
  const quote = style.format === "ndjson" ? "" : '"';
  let text = "";
  const take = (): Buffer => {
    const bytes = Buffer.from(text);
    text = "";
    return bytes;
  };
  for await (const batch of table.rows()) {
    for (const row of batch) {
      for (let column = 0; column < row.length; column++) {
        const cell = row[column];
        if (!isList(cell)) {
          text += marks[column] + cellText(cell, style);
          continue;
        }
        text += marks[column] + quote;
        for (const piece of listPieces(cell)) {
          text += quote ? piece.replaceAll('"', '""') : piece;
          if (text.length >= CHUNK_CHARACTERS) yield take();
        }
        text += quote;
      }
      text += marks[row.length];
      if (text.length >= CHUNK_CHARACTERS) yield take();
    }
  }
  if (text !== "") yield take();
}

/** NDJSON as one array, still a row to a line. Each line end waits for the next row, to go after a comma. */
async function* asArray(lines: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let waiting = "[\n";
  for await (const chunk of lines) {
    const text = asBuffer(chunk).toString("latin1");
    yield Buffer.from(waiting + text.replace(/\n$/, "").replaceAll("\n", ",\n"), "latin1");
    waiting = text.endsWith("\n") ? ",\n" : "";
  }
  yield Buffer.from(waiting === "[\n" ? "[]\n" : "\n]\n");
}

async function headerOf(table: Table, style: TextStyle): Promise<Buffer> {
  const names = table.columns.map(({ name }) => escapeLabel(name, style));
  const line = (): string => `${names.join(style.format === "csv" ? "," : "\t")}\n`;
  if (!isVerbatim(line()) && names[0][0] !== '"' && (await table.hasOddLabels?.()))
    names[0] = `"${names[0]}"`;
  return Buffer.from(line());
}

/** A chunk is valid until the next is asked for. */
export async function* encode(
  table: Table,
  format: OutputFormat,
  rawLabels: boolean,
): AsyncGenerator<Uint8Array> {
  if (format === "bitruss") return yield* (table as Required<Table>).saved();
  if (format === "parquet") return yield* (await import("./parquet.js")).encodeParquet(table);
  if (format === "graphml")
    return yield* (await import("./graphml.js")).encodeGraphml((table as Required<Table>).graph());
  if (format === "json") return yield* asArray(encode(table, "ndjson", rawLabels));
  const style = { format, rawLabels };
  const written = (format !== "ndjson" && table.asSpelled?.()) || table;
  // The header waits for the first rows, so that a run which fails before them has written nothing.
  let header = format === "ndjson" ? undefined : await headerOf(written, style);
  for await (const chunk of written.text?.(style) ?? rowText(written, style)) {
    if (header) yield header;
    header = undefined;
    yield chunk;
  }
  if (header) yield header;
}
