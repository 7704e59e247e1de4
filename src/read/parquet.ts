// Reads Parquet a row group at a time, and only the columns that are needed.

import { isUtf8 } from "node:buffer";
import {
  type AsyncBuffer,
  type DecodedArray,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { asBuffer } from "../runtime/as-buffer.js";
import { BitrussError, messageOf, quoted } from "../runtime/errors.js";
import { readAt, type Seekable } from "./bytes.js";
import { choose, namedEnds } from "./columns.js";
import type { Reading } from "./options.js";
import { asBitruss, asLabel } from "./values.js";

/** What the decoder holds for a value, beside its bytes. */
const BYTES_PER_VALUE = 48;
/** Earlier row groups that wait for the collector. */
const GARBAGE_BYTES = 32 * 2 ** 20;
/** Rows between two pauses. */
const STRETCH_ROWS = 4096;

function damaged(cause: unknown): never {
  if (cause instanceof BitrussError) throw cause;
  throw new BitrussError("INPUT", `the Parquet data is truncated or corrupt (${messageOf(cause)})`, {
    cause,
  });
}

function slicesOf(file: Seekable): AsyncBuffer {
  return {
    byteLength: file.size,
    async slice(start, end = file.size) {
      if (!(start >= 0 && start <= end && end <= file.size)) throw new Error("a part lies outside the file");
      const buffer = new ArrayBuffer(end - start);
      await readAt(file, start, Buffer.from(buffer));
      return buffer;
    },
  };
}

/** The library would round whole decimals, which is how warehouses export ids, and mend text; so it gives bytes. */
function valueReader(element: SchemaElement): (value: unknown) => unknown {
  const decimal = element.converted_type === "DECIMAL" || element.logical_type?.type === "DECIMAL";
  const whole = decimal && !element.scale;
  const text = element.converted_type === "UTF8" || element.logical_type?.type === "STRING";
  if (whole || text) Object.assign(element, { converted_type: undefined, logical_type: undefined });
  return (value) => {
    if (value instanceof Date) return value.toJSON();
    if (!(value instanceof Uint8Array)) return value;
    const bytes = asBuffer(value);
    if (whole) return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString("hex")}`));
    if (isUtf8(bytes)) return bytes.toString();
    throw new BitrussError("INPUT", `column ${quoted(element.name)} holds binary data, not text`);
  };
}

async function readGroup(
  file: AsyncBuffer,
  metadata: FileMetaData,
  columns: string[],
  rowStart: number,
  rowEnd: number,
): Promise<unknown[][]> {
  const values = columns.map((): unknown[] => new Array(rowEnd - rowStart));
  const onChunk = (chunk: { columnName: string; columnData: DecodedArray; rowStart: number }): void => {
    const column = values[columns.indexOf(chunk.columnName)];
    for (let i = 0; i < chunk.columnData.length; i++)
      column[chunk.rowStart - rowStart + i] = chunk.columnData[i];
  };
  await parquetRead({ file, metadata, columns, rowStart, rowEnd, compressors, utf8: false, onChunk });
  return values;
}

export async function readParquet(reading: Reading, seekable: Seekable): Promise<void> {
  const { run, sink, options } = reading;
  const file = slicesOf(seekable);
  const metadata = await parquetMetadataAsync(file).catch(damaged);
  const elements = await Promise.resolve(metadata)
    .then(() => parquetSchema(metadata).children.map((child) => child.element))
    .catch(damaged);
  const names = elements.map((element) => element.name);
  const first = names.length > 2 && /^(__index_level_\d+__|Unnamed: 0|)$/.test(names[0]) ? 1 : 0;
  const { ends, number } = choose(reading, names, namedEnds(names, options.columns) ?? [first, first + 1]);
  const indexes = [...ends, number].filter((index) => index >= 0);
  if (Math.max(...indexes) >= names.length) {
    throw new BitrussError("INPUT", `there is no column ${Math.max(...indexes) + 1}; see --columns`);
  }
  const columns = indexes.map((index) => names[index]);
  const fields = columns.map((name) => `column ${quoted(name)}`);
  const readers = indexes.map((index) => valueReader(elements[index]));

  const allRows = Number(metadata.num_rows);
  let start = 0;
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    if (!(rows >= 0)) damaged("a row group has no size");
    const chunks = group.columns.filter((chunk) =>
      columns.includes(chunk.meta_data?.path_in_schema?.[0] ?? ""),
    );
    const stored = chunks.reduce((sum, chunk) => sum + Number(chunk.meta_data?.total_uncompressed_size), 0);
    const advice = "raise --memory, or write the file with smaller row groups";
    run.memory.setAside(
      GARBAGE_BYTES + 3 * (stored || 0) + BYTES_PER_VALUE * columns.length * rows,
      "a Parquet row group",
      advice,
    );
    const values = await readGroup(file, metadata, columns, start, start + rows).catch(damaged);
    for (let row = 0; row < rows; row++) {
      if (row % STRETCH_ROWS === 0) {
        seekable.reached?.((start + Math.min(rows, row + STRETCH_ROWS)) / allRows);
        await run.team.breathe();
      }
      try {
        const upper = asLabel(readers[0](values[0][row]), fields[0]);
        const lower = asLabel(readers[1](values[1][row]), fields[1]);
        sink.addLabels(upper, lower, number < 0 ? 0 : asBitruss(readers[2](values[2][row])));
      } catch (error) {
        if (!(error instanceof BitrussError) || error.code !== "INPUT") throw error;
        throw new BitrussError("INPUT", `row ${start + row + 1}: ${error.reason}`);
      }
    }
    start += rows;
  }
  if (start !== allRows) damaged("the row groups do not add up to its rows");
}
