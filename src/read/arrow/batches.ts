// One column of a record batch, unpacked and handed to the library. The other columns are only counted past.

import { CompressionType, type DataType, Type, UnionMode, Version } from "@uwdata/flechette";
import { createTable } from "@uwdata/flechette/src/decode/table-from-ipc.js";
import { decompressZstd } from "hyparquet-compressors";
import { asBuffer } from "../../runtime/as-buffer.js";
import { decodeLz4Frame } from "./lz4.js";
import type { RecordBatch } from "./messages.js";
import { childrenOf, storedType } from "./types.js";

export interface Values {
  length: number;
  at(row: number): unknown;
}

/** Places among a batch's nodes, its buffers, and its counts of further buffers. */
interface Place {
  node: number;
  region: number;
  variadic: number;
}

const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const ALIGN = 8;
/** By type, where that is not two: its own buffers. */
const BUFFERS: Record<number, number | undefined> = {
  [Type.Null]: 0,
  [Type.RunEndEncoded]: 0,
  [Type.Struct]: 1,
  [Type.FixedSizeList]: 1,
  [Type.Binary]: 3,
  [Type.Utf8]: 3,
  [Type.LargeBinary]: 3,
  [Type.LargeUtf8]: 3,
  [Type.ListView]: 3,
  [Type.LargeListView]: 3,
};

function skip(place: Place, type: DataType, batch: RecordBatch, version: number): void {
  place.node++;
  if (type.typeId === Type.Union)
    place.region += 1 + Number(type.mode === UnionMode.Dense) + Number(version < Version.V5);
  else place.region += BUFFERS[type.typeId] ?? 2;
  if (type.typeId === Type.BinaryView || type.typeId === Type.Utf8View)
    place.region += batch.variadic[place.variadic++];
  for (const child of childrenOf(type)) skip(place, child.type, batch, version);
}

function unpacked(
  { body, compression }: RecordBatch,
  offset: number,
  length: number,
  hold: (bytes: number) => void,
): Uint8Array {
  if (offset < 0 || offset + length > body.length) throw new Error("a buffer leaves its message");
  const stored = asBuffer(body.subarray(offset, offset + length));
  if (!compression || length === 0) return stored;
  const [size, packed] = [Number(stored.readBigInt64LE(0)), stored.subarray(8)];
  hold(2 * Math.max(0, size));
  if (size < 0) return packed;
  return compression.codec === CompressionType.ZSTD
    ? decompressZstd(packed, new Uint8Array(size))
    : decodeLz4Frame(packed, size);
}

/** The stored values of the `wanted` columns, by column. `hold` is called with bytes that are about to be taken. */
export function columnsOfBatch(
  batch: RecordBatch,
  types: DataType[],
  wanted: ReadonlySet<number>,
  version: number,
  hold: (bytes: number) => void,
): Values[] {
  const place = { node: 0, region: 0, variadic: 0 };
  const columns: Values[] = [];
  for (const [column, type] of types.entries()) {
    const from = { ...place };
    skip(place, type, batch, version);
    if (!wanted.has(column)) continue;
    const buffers = batch.regions
      .slice(from.region, place.region)
      .map(({ offset, length }) => unpacked(batch, offset, length, hold));
    let size = 0;
    const regions = buffers.map(({ length }) => {
      const region = { offset: size, length };
      size += ALIGN * Math.ceil(length / ALIGN);
      return region;
    });
    hold(size);
    const body = new Uint8Array(size);
    for (const [at, buffer] of buffers.entries()) body.set(buffer, regions[at].offset);
    const [nodes, variadic] = [
      batch.nodes.slice(from.node, place.node),
      batch.variadic.slice(from.variadic, place.variadic),
    ];
    const schema = { version, fields: [{ name: "", type: storedType(type) }] };
    const records = [{ length: batch.length, nodes, regions, variadic, body }];
    if (nodes[0].length !== batch.length) throw new Error("the columns differ in length");
    columns[column] = createTable({ schema, dictionaries: [], records }, EXACT).children[0].data[0] ?? [];
  }
  return columns;
}
