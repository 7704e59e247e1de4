// Reads Parquet a page at a time, and only the columns that are needed.

import { gunzipSync } from "node:zlib";
import {
  type AsyncBuffer,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetReadObjects,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { BitrussError, messageOf, quoted } from "../../runtime/errors.js";
import { MIB } from "../../runtime/memory/sizes.js";
import type { Run } from "../../runtime/run.js";
import type { Value } from "../../values/value.js";
import { readAt, refuseJoined, type Seekable } from "../bytes.js";
import { pandasIndex } from "../columns/columns.js";
import { noWebAssembly } from "../containers/damaged.js";
import type { Reading } from "../options.js";
import { type Cells, FIRST_ROWS, Rows } from "../rows/rows.js";
import { ColumnCursor } from "./cursor.js";
import { typeOf } from "./logical-types.js";
import { nestedDecoder, storedMetadata } from "./nested.js";

/** Earlier pages that wait for the collector. */
const GARBAGE_BYTES = 24 * MIB;
/** What the footer takes on the heap, for each of its bytes. */
const FOOTER_GROWTH = 12;
/** What nested values take on the heap, for each byte that they are stored in. */
const NESTED_GROWTH = 40;
/** Rows between two pauses. */
const STRETCH_ROWS = 1024;

function damaged(cause: unknown): never {
  if (cause instanceof BitrussError) throw cause;
  throw new BitrussError("INPUT", `the Parquet data is truncated or corrupt (${messageOf(cause)})`, {
    cause,
  });
}

function slicesOf({ memory }: Run, file: Seekable): AsyncBuffer {
  return {
    byteLength: file.size,
    async slice(start, end = file.size) {
      if (!(start >= 0 && start <= end && end <= file.size)) throw new Error("a part lies outside the file");
      memory.setAside(FOOTER_GROWTH * (end - start - MIB), "this Parquet file's table of contents");
      const buffer = new ArrayBuffer(end - start);
      await readAt(file, start, Buffer.from(buffer));
      return buffer;
    },
  };
}

/** Without WebAssembly, the library's own slower Snappy still serves. */
function loadCompressors(): Promise<Compressors | undefined> {
  return import("hyparquet-compressors").then(
    // The library's own gzip does not check its checksum.
    ({ compressors }) => ({
      ...compressors,
      GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size + 1 }),
    }),
    () => undefined,
  );
}

async function openRowGroup(
  { memory }: Run,
  file: Seekable,
  group: RowGroup,
  cursors: ColumnCursor[],
): Promise<void> {
  const compressors = await loadCompressors();
  const held = cursors.map(() => 0);
  for (const [index, cursor] of cursors.entries()) {
    const { element } = cursor;
    const meta = group.columns.find(
      (chunk) => chunk.meta_data?.path_in_schema[0] === String(cursor.column),
    )?.meta_data;
    if (!meta) damaged("a row group lacks a column");
    if (!compressors && meta.codec !== "SNAPPY" && meta.codec !== "UNCOMPRESSED")
      throw noWebAssembly(`Parquet with ${meta.codec}`, "write it with Snappy");
    const require = (bytes: number): void => {
      held[index] = bytes;
      const advice = "raise --memory, or write the file with smaller pages";
      memory.setAside(
        held.reduce((sum, each) => sum + each, GARBAGE_BYTES),
        "reading Parquet",
        advice,
      );
    };
    cursor.open({ file, meta, element, compressors, require });
  }
}

/** Calls `visit` with the cursors on each row in turn, up to `most`. `enter` comes before each row group. */
async function scanRowGroups(
  run: Run,
  file: Seekable,
  groups: RowGroup[],
  cursors: ColumnCursor[],
  enter: (group: RowGroup, firstRow: number) => Promise<void>,
  visit: (row: number) => void,
  most = Number.POSITIVE_INFINITY,
): Promise<void> {
  const allRows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  let row = 0;
  for (const group of groups) {
    if (row >= most || Number(group.num_rows) === 0) continue;
    await openRowGroup(run, file, group, cursors);
    await enter(group, row);
    for (const end = Math.min(most, row + Number(group.num_rows)); row < end; ) {
      for (const cursor of cursors) if (cursor.left === 0) await cursor.turnPage().catch(damaged);
      const stop = Math.min(end, row + STRETCH_ROWS, ...cursors.map(({ left }) => row + left));
      file.reached?.(stop / allRows);
      try {
        for (; row < stop; row++) {
          for (const cursor of cursors) cursor.advance();
          visit(row);
        }
      } catch (error) {
        if (!(error instanceof BitrussError) || error.code !== "INPUT") throw error;
        throw new BitrussError("INPUT", `row ${row + 1}: ${error.reason}`);
      }
      await run.team.breathe();
    }
  }
}

/** The tree of the columns, and the table of contents as `storedMetadata` makes it. */
async function readFooter(run: Run, file: Seekable): Promise<[SchemaTree, FileMetaData]> {
  const metadata = await parquetMetadataAsync(slicesOf(run, file), { geoparquet: false });
  const end = metadata.row_groups
    .flatMap(({ columns }) => columns)
    .reduce(
      (last, { meta_data: meta }) =>
        Math.max(
          last,
          Number(meta?.dictionary_page_offset || meta?.data_page_offset) +
            Number(meta?.total_compressed_size),
        ),
      0,
    );
  await refuseJoined(file, "Parquet", "PAR1PAR1", file.size - metadata.metadata_length - end);
  const root = parquetSchema(metadata);
  return [root, storedMetadata(metadata, root)];
}

export async function readParquet(reading: Reading, file: Seekable): Promise<void> {
  const { run } = reading;
  const [root, metadata] = await readFooter(run, file).catch(damaged);
  const elements = root.children.map((child) => child.element);
  const groups = metadata.row_groups;
  const sizes = groups.map((group) => Number(group.num_rows));
  if (
    sizes.some((rows) => rows < 0) ||
    // Early writers left the total at 0.
    ![0, sizes.reduce((sum, rows) => sum + rows, 0)].includes(Number(metadata.num_rows))
  )
    damaged("the row groups do not add up to its rows");
  const names = elements.map((element) => element.name);
  const index = pandasIndex(metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value);
  const types = elements.map((each) =>
    each.num_children || each.repetition_type === "REPEATED" ? undefined : typeOf(each),
  );
  const rows = new Rows(reading, { names, index, types });
  const cursors: ColumnCursor[] = [];
  const nested: string[] = [];
  const decoders: ((stored: unknown) => Value)[] = [];
  for (const column of rows.needed) {
    const element = elements[column];
    if (!element) throw new BitrussError("INPUT", `there is no column ${column + 1}; see --columns`);
    if (types[column]) cursors[column] = new ColumnCursor(element, column);
    else if (column === rows.ends[0] || (column === rows.ends[1] && !reading.options.split))
      throw new BitrussError(
        "INPUT",
        `column ${quoted(element.name)} holds objects or lists; an id must be a number or a text, a field inside is named as a.b, and a list needs --split`,
      );
    else {
      nested.push(String(column));
      decoders[column] = nestedDecoder(root.children[column], `column ${quoted(element.name)}`);
    }
  }

  // The library reads nested columns, a whole row group at a time.
  let objects: Record<string, unknown>[] = [];
  let [rowStart, at] = [0, 0];
  const enter = async (group: RowGroup, firstRow: number): Promise<void> => {
    if (nested.length === 0) return;
    const chunks = group.columns.filter(({ meta_data }) =>
      nested.includes(meta_data?.path_in_schema[0] ?? ""),
    );
    const bytes = chunks.reduce(
      (sum, { meta_data: meta }) => sum + Number(meta?.total_uncompressed_size) + Number(meta?.num_values),
      0,
    );
    run.memory.setAside(
      NESTED_GROWTH * bytes,
      "reading lists or objects from Parquet",
      "raise --memory, or write the file with smaller row groups",
    );
    rowStart = firstRow;
    const range = { rowStart, rowEnd: rowStart + Number(group.num_rows) };
    objects = await parquetReadObjects({
      file: slicesOf(run, file),
      metadata,
      columns: nested,
      utf8: false,
      compressors: await loadCompressors(),
      ...range,
    }).catch(damaged);
  };
  const cells: Cells = {
    code: (column, side) => cursors[column].code(side),
    value: (column) =>
      cursors[column] ? cursors[column].value() : decoders[column](objects[at - rowStart]?.[column]),
  };
  const scan = (take: (cells: Cells) => void, most?: number): Promise<void> => {
    const visit = (row: number): void => {
      at = row;
      take(cells);
    };
    return scanRowGroups(run, file, groups, cursors.filter(Boolean), enter, visit, most);
  };
  if (rows.learns) await scan((first) => rows.learn(first), FIRST_ROWS);
  await scan((each) => rows.add(each));
}
