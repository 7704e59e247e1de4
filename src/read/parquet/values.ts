// The values of one Parquet page, in a form that needs no object for each. The library decodes all that is not
// a run of byte strings; its own way for those makes an array of each, and spells out every common prefix at once.

import type { DataReader, DecodedArray, Encoding, SchemaElement } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { byteStreamSplit, readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { asBuffer } from "../../runtime/as-buffer.js";
import { decoderOf } from "./logical-types.js";

/** Value `i` is `bytes` from `starts[i]` to `ends[i]`, after `prefixes[i]` bytes of the value before it. */
export interface ByteStrings {
  bytes: Buffer;
  starts: Int32Array;
  ends: Int32Array;
  prefixes?: Int32Array;
}

export type PageValues = ByteStrings | DecodedArray;

function deltas<Values extends Int32Array | BigInt64Array>(reader: DataReader, values: Values): Values {
  deltaBinaryUnpack(reader, values.length, values);
  return values;
}

/** `lengthOf` may move the reader past a length that stands before its value. */
function byteStrings(reader: DataReader, count: number, lengthOf: (index: number) => number): ByteStrings {
  const [starts, ends] = [new Int32Array(count), new Int32Array(count)];
  for (let index = 0; index < count; index++) {
    const length = lengthOf(index);
    starts[index] = reader.offset;
    reader.offset += length;
    ends[index] = reader.offset;
    if (!(length >= 0) || reader.offset > reader.view.byteLength) throw new Error("a value leaves its page");
  }
  return { bytes: asBuffer(reader.view), starts, ends };
}

function withLengths(reader: DataReader, count: number): ByteStrings {
  const lengths = deltas(reader, new Int32Array(count));
  return byteStrings(reader, count, (index) => lengths[index]);
}

export function decodeValues(
  reader: DataReader,
  encoding: Encoding,
  count: number,
  element: SchemaElement,
): PageValues {
  const { type = "BYTE_ARRAY", type_length: length } = element;
  if (count === 0) return [];
  switch (encoding) {
    case "PLAIN":
      if (type !== "BYTE_ARRAY") return readPlain(reader, type, count, length);
      return byteStrings(reader, count, () => {
        reader.offset += 4;
        return reader.view.getInt32(reader.offset - 4, true);
      });
    case "DELTA_LENGTH_BYTE_ARRAY":
      return withLengths(reader, count);
    case "DELTA_BYTE_ARRAY": {
      const prefixes = deltas(reader, new Int32Array(count));
      return { ...withLengths(reader, count), prefixes };
    }
    case "DELTA_BINARY_PACKED":
      if (type !== "INT32") return deltas(reader, new BigInt64Array(count));
      if (!decoderOf(element)) return deltas(reader, new Int32Array(count));
      // DuckDB writes the first value and the differences of such a column with more than 32 bits.
      return Int32Array.from(deltas(reader, new BigInt64Array(count)), (value) =>
        Number(BigInt.asIntN(32, value)),
      );
    case "BYTE_STREAM_SPLIT":
      return byteStreamSplit(reader, count, type, length);
    case "ALP":
      return alpDecode(reader, count, type);
    case "RLE": {
      const bits = new Uint8Array(count);
      readRleBitPackedHybrid(reader, 1, bits);
      return Array.from(bits, Boolean);
    }
    default:
      throw new Error(`the encoding ${encoding} is not supported`);
  }
}

/** The places in the dictionary that a page names. */
export function decodeIndexes(reader: DataReader, count: number): Int32Array {
  const indexes = new Int32Array(count);
  const width = count > 0 ? reader.view.getUint8(reader.offset++) : 0;
  if (width > 0) readRleBitPackedHybrid(reader, width, indexes, reader.view.byteLength - reader.offset);
  return indexes;
}
