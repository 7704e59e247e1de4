// Parquet's types as ours. The library's own conversions would round decimals and timestamps.

import type { SchemaElement } from "hyparquet";
import { parseFloat16 } from "hyparquet/src/convert.js";
import { asBuffer } from "../../runtime/as-buffer.js";
import type { Stored } from "../../values/stored.js";
import { BOOLEAN, type ColumnType, REAL, TEXT } from "../../values/types.js";

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const;
/** An INT96 is a Julian day above the nanoseconds of that day. */
const JULIAN_1970 = 2_440_588n;
const DAY_NANOS = 86_400n * 10n ** 9n;

/** Of a column that is not nested. */
export function typeOf(element: SchemaElement): ColumnType {
  const { type, logical_type: logical, precision = 38, scale = 0 } = element;
  if (logical?.type === "DECIMAL")
    return { kind: "decimal", precision: logical.precision, scale: logical.scale };
  if (logical?.type === "INTEGER")
    return { kind: "integer", bits: logical.bitWidth, signed: logical.isSigned };
  if (logical?.type === "TIME" || logical?.type === "TIMESTAMP")
    return {
      kind: logical.type === "TIME" ? "time" : "timestamp",
      digits: DIGITS[logical.unit],
      utc: logical.isAdjustedToUTC,
    };
  const [name, detail] = (logical?.type ?? element.converted_type ?? "").split("_");
  if (name === "TIME" || name === "TIMESTAMP")
    return { kind: name === "TIME" ? "time" : "timestamp", digits: DIGITS[detail as "MILLIS"], utc: true };
  if (name === "INT" || name === "UINT")
    return { kind: "integer", bits: Number(detail), signed: name === "INT" };
  if (name === "DECIMAL") return { kind: "decimal", precision, scale };
  if (name === "DATE" || name === "UUID") return { kind: name === "DATE" ? "date" : "uuid" };
  if (["UTF8", "STRING", "ENUM", "JSON"].includes(name)) return TEXT;
  if (type === "INT96") return { kind: "timestamp", digits: 9, utc: true };
  if (type === "INT32" || type === "INT64")
    return { kind: "integer", bits: type === "INT32" ? 32 : 64, signed: true };
  if (type === "FLOAT" || name === "FLOAT16") return { kind: "real", bits: 32 };
  return type === "DOUBLE" ? REAL : type === "BOOLEAN" ? BOOLEAN : { kind: "bytes" };
}

/** The way from what a page holds to the stored form of its type; absent if they are the same. */
export function decoderOf(element: SchemaElement): ((value: Stored) => Stored) | undefined {
  const type = typeOf(element);
  if (element.type === "INT96")
    return (value) =>
      ((BigInt(value as bigint) >> 64n) - JULIAN_1970) * DAY_NANOS + BigInt.asIntN(64, value as bigint);
  if (element.logical_type?.type === "FLOAT16") return (value) => parseFloat16(value as Uint8Array) as number;
  if (type.kind === "integer" && !type.signed)
    return (value) => (typeof value === "bigint" ? BigInt.asUintN(64, value) : (value as number) >>> 0);
  if (type.kind !== "decimal") return undefined;
  return (value) =>
    value instanceof Uint8Array
      ? BigInt.asIntN(8 * value.length, BigInt(`0x0${asBuffer(value).toString("hex")}`))
      : value;
}
