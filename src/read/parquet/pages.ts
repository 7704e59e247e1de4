// The pages of one flat column in one row group, read and checked one at a time.

import { crc32 } from "node:zlib";
import type { ColumnMetaData, Compressors, DataReader, PageHeader, SchemaElement } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { MAX_LINE_BYTES } from "../../runtime/limits.js";
import { readAt, type Seekable } from "../bytes.js";
import { decodeIndexes, decodeValues, type PageValues } from "./values.js";

export interface Page {
  rows: number;
  /** By row: 0 for a null, which has no value. Absent if there is none. */
  defined?: Uint8Array;
  /** The page's own, or the dictionary if there are `indexes`. */
  values: PageValues;
  indexes?: Int32Array;
}

export interface Chunk {
  file: Seekable;
  meta: ColumnMetaData;
  element: SchemaElement;
  compressors?: Compressors;
  /** Called before a page is read, with the bytes that the column will then hold. */
  require(bytes: number): void;
}

const HEADER_BYTES = 1 << 10;
/** What decoding holds for a value, beside its bytes, and how many times it holds those. */
const BYTES_PER_VALUE = 16;
const COPIES = 2;

function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** Writers differ in what they store for no bytes. */
function unpacked(...[stored, size, ...how]: Parameters<typeof decompressPage>): DataReader {
  return readerOf(size === 0 ? new Uint8Array(0) : decompressPage(stored, size, ...how));
}

/** A header's length is not stored, and its statistics may be long. */
async function readHeader(file: Seekable, position: number): Promise<[PageHeader, number]> {
  for (let length = HEADER_BYTES; ; length *= 8) {
    const reader = readerOf(await readAt(file, position, Buffer.allocUnsafeSlow(length)));
    try {
      const header = parquetHeader(reader);
      if (reader.offset < reader.view.byteLength) return [header, reader.offset];
    } catch {
      // It may only have been cut short.
    }
    if (reader.view.byteLength < length || length > MAX_LINE_BYTES) throw new Error("a page has no header");
  }
}

function decodePage(chunk: Chunk, header: PageHeader, stored: Buffer, dictionary?: PageValues): Page {
  const { meta, element, compressors } = chunk;
  const second = header.data_page_header_v2;
  const about = second ?? header.data_page_header;
  if (!about) throw new Error("a page is of no known kind");
  // In the second version of the format, the levels are not compressed.
  const levelBytes = second ? second.definition_levels_byte_length + second.repetition_levels_byte_length : 0;
  const size = header.uncompressed_page_size - levelBytes;
  const codec = second?.is_compressed === false ? "UNCOMPRESSED" : meta.codec;
  const reader = unpacked(stored.subarray(levelBytes), size, codec, compressors);
  const rows = about.num_values;
  let defined: Uint8Array | undefined;
  if (element.repetition_type !== "REQUIRED") {
    defined = new Uint8Array(rows);
    const levels = second ? readerOf(stored.subarray(second.repetition_levels_byte_length)) : reader;
    readRleBitPackedHybrid(levels, 1, defined, second?.definition_levels_byte_length);
    if (!defined.includes(0)) defined = undefined;
  }
  const count = defined ? defined.reduce((sum, level) => sum + Math.sign(level), 0) : rows;
  if (!about.encoding.endsWith("_DICTIONARY"))
    return { rows, defined, values: decodeValues(reader, about.encoding, count, element) };
  const values = dictionary ?? [];
  const indexes = decodeIndexes(reader, count);
  const entries = "starts" in values ? values.starts.length : values.length;
  for (let at = 0; at < count; at++)
    if (indexes[at] >>> 0 >= entries) throw new Error("a value is not in its dictionary");
  return { rows, defined, values, indexes };
}

export async function* pagesOf(chunk: Chunk): AsyncGenerator<Page, void> {
  const { file, meta, element, compressors } = chunk;
  let position = Number(meta.dictionary_page_offset || meta.data_page_offset);
  const end = Math.min(file.size, position + Number(meta.total_compressed_size));
  let dictionary: PageValues | undefined;
  let dictionaryBytes = 0;
  while (position < end) {
    const [header, headerBytes] = await readHeader(file, position);
    const { compressed_page_size: length, uncompressed_page_size: size, crc } = header;
    const count =
      (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ??
      0;
    position += headerBytes + length;
    if (!(length >= 0 && size >= 0 && count >= 0 && position <= file.size))
      throw new Error("a page leaves the file");
    if (header.type === "INDEX_PAGE") continue;
    const bytes = COPIES * (length + size) + BYTES_PER_VALUE * count;
    chunk.require(dictionaryBytes + bytes);
    const stored = await readAt(file, position - length, Buffer.allocUnsafeSlow(length));
    if (crc !== undefined && crc >>> 0 !== crc32(stored)) throw new Error("a page fails its checksum");
    if (header.type === "DICTIONARY_PAGE") {
      dictionary = decodeValues(unpacked(stored, size, meta.codec, compressors), "PLAIN", count, element);
      dictionaryBytes = bytes;
    } else if (count > 0) yield decodePage(chunk, header, stored, dictionary);
  }
}
