// A table as the bytes of an output format.

import { escapeLabel, listPieces, punctuation } from "./escape.js";
import type { Cell, OutputFormat, Table, TextStyle } from "./table.js";

const CHUNK_CHARACTERS = 1 << 16;

/** What writing a format adds to the heap, as measured: Parquet makes an object of every cell. */
export function encodingBytes(format: OutputFormat): number {
  return format === "parquet" ? 72 * 2 ** 20 : 0;
}

/** How many times over writing Parquet holds a list, and up to which size `encodingBytes` covers that. */
export const LIST_COPIES = 8;
export const COVERED_LIST_BYTES = 4 * 2 ** 20;

function* cellPieces(cell: Cell, style: TextStyle): Generator<string> {
  const json = style.format === "ndjson";
  if (cell === null) yield json ? "null" : "";
  else if (typeof cell === "string") yield escapeLabel(cell, style);
  else if (typeof cell !== "object") yield String(cell);
  else if (json) yield* listPieces(cell);
  else {
    yield '"';
    for (const piece of listPieces(cell)) yield piece.replaceAll('"', '""');
    yield '"';
  }
}

async function* rowText(table: Table, style: TextStyle): AsyncGenerator<Uint8Array> {
  const marks = punctuation(table.columns, style);
  let text = "";
  for await (const batch of table.rows()) {
    for (const row of batch) {
      for (const [column, cell] of row.entries()) {
        text += marks[column];
        for (const piece of cellPieces(cell, style)) {
          text += piece;
          if (text.length < CHUNK_CHARACTERS) continue;
          yield Buffer.from(text);
          text = "";
        }
      }
      text += marks[row.length];
    }
  }
  if (text !== "") yield Buffer.from(text);
}

/** A chunk is valid until the next is asked for. */
export async function* encode(
  table: Table,
  format: OutputFormat,
  rawLabels: boolean,
): AsyncGenerator<Uint8Array> {
  if (format === "parquet") return yield* (await import("./parquet.js")).encodeParquet(table);
  const style = { format, rawLabels };
  const names = table.columns.map(({ name }) => name).join(format === "csv" ? "," : "\t");
  // The header waits for the first rows, so that a run which fails before them has written nothing.
  let header = format === "ndjson" ? undefined : Buffer.from(`${names}\n`);
  for await (const chunk of table.text?.(style) ?? rowText(table, style)) {
    if (header) yield header;
    header = undefined;
    yield chunk;
  }
  if (header) yield header;
}
