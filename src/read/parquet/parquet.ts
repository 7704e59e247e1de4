// Reads Parquet a page at a time, and only the columns that are needed.

import {
  type AsyncBuffer,
  type Compressors,
  parquetMetadataAsync,
  parquetSchema,
  type RowGroup,
} from "hyparquet";
import { BitrussError, messageOf, quoted } from "../../runtime/errors.js";
import { MIB } from "../../runtime/memory/sizes.js";
import type { Run } from "../../runtime/run.js";
import type { Seekable } from "../bytes.js";
import { readAt } from "../bytes.js";
import { bindColumns } from "../columns.js";
import { noWebAssembly } from "../containers/damaged.js";
import type { Reading } from "../options.js";
import { asBitruss } from "../values.js";
import { ColumnCursor } from "./cursor.js";

/** Earlier pages that wait for the collector. */
const GARBAGE_BYTES = 24 * MIB;
/** What the footer takes on the heap, for each of its bytes. */
const FOOTER_GROWTH = 12;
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
    ({ compressors }) => compressors,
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
      (chunk) => chunk.meta_data?.path_in_schema?.[0] === element.name,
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

/** Calls `visit` with the cursors on each row in turn, until it returns false. */
async function scanRowGroups(
  run: Run,
  file: Seekable,
  groups: RowGroup[],
  cursors: ColumnCursor[],
  visit: () => unknown,
): Promise<void> {
  const allRows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  let row = 0;
  for (const group of groups) {
    await openRowGroup(run, file, group, cursors);
    for (const end = row + Number(group.num_rows); row < end; ) {
      for (const cursor of cursors) if (cursor.left === 0) await cursor.turnPage().catch(damaged);
      const stop = Math.min(end, row + STRETCH_ROWS, ...cursors.map(({ left }) => row + left));
      file.reached?.(stop / allRows);
      try {
        for (; row < stop; row++) {
          for (const cursor of cursors) cursor.advance();
          if (visit() === false) return;
        }
      } catch (error) {
        if (!(error instanceof BitrussError) || error.code !== "INPUT") throw error;
        throw new BitrussError("INPUT", `row ${row + 1}: ${error.reason}`);
      }
      await run.team.breathe();
    }
  }
}

export async function readParquet(reading: Reading, file: Seekable): Promise<void> {
  const { run, sink } = reading;
  const metadata = await parquetMetadataAsync(slicesOf(run, file)).catch(damaged);
  const elements = await Promise.resolve(metadata)
    .then(() => parquetSchema(metadata).children.map((child) => child.element))
    .catch(damaged);
  const groups = metadata.row_groups;
  const sizes = groups.map((group) => Number(group.num_rows));
  if (
    sizes.some((rows) => rows < 0) ||
    sizes.reduce((sum, rows) => sum + rows, 0) !== Number(metadata.num_rows)
  )
    damaged("the row groups do not add up to its rows");
  const names = elements.map((element) => element.name);
  const { ends, number } = bindColumns(reading, { names });
  const cursors = [...ends, number]
    .filter((index) => index >= 0)
    .map((index) => {
      const element = elements[index];
      if (!element) throw new BitrussError("INPUT", `there is no column ${index + 1}; see --columns`);
      if (element.num_children || element.repetition_type === "REPEATED")
        throw new BitrussError(
          "INPUT",
          `column ${quoted(element.name)} holds objects or lists; an id must be a number or a text`,
        );
      return new ColumnCursor(element);
    });
  const [upper, lower, given] = cursors;
  await scanRowGroups(run, file, groups, cursors, () =>
    sink.add(upper.code(sink.upper), lower.code(sink.lower), given ? asBitruss(given.value()) : 0),
  );
}
