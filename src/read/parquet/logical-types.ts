// What a stored Parquet value means, as text with every digit. The library would round decimals and timestamps.

import { isUtf8 } from "node:buffer";
import type { SchemaElement } from "hyparquet";
import { DEFAULT_PARSERS, parseFloat16 } from "hyparquet/src/convert.js";
import { asBuffer } from "../../runtime/as-buffer.js";

export type Stored = number | bigint | boolean | Uint8Array;

const DAY_MS = 86_400_000;
const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
/** An INT96 is a Julian day above the nanoseconds of that day. */
const JULIAN_1970 = 2_440_588n;

/** The digits that a timestamp has after its seconds; nothing for another type. */
function timestampDigits({ type, converted_type, logical_type }: SchemaElement): number | undefined {
  if (logical_type?.type === "TIMESTAMP") return DIGITS[logical_type.unit];
  if (converted_type?.startsWith("TIMESTAMP_")) return DIGITS[converted_type.slice(10) as "MILLIS"];
  return type === "INT96" ? DIGITS.NANOS : undefined;
}

export function decimalScale({ converted_type, logical_type, scale = 0 }: SchemaElement): number | undefined {
  if (logical_type?.type === "DECIMAL") return logical_type.scale;
  return converted_type === "DECIMAL" ? scale : undefined;
}

function isTyped({ converted_type, logical_type }: SchemaElement, name: string): boolean {
  return converted_type === name || logical_type?.type === name;
}

export function isText(element: SchemaElement): boolean {
  return ["UTF8", "STRING", "ENUM", "JSON"].some((name) => isTyped(element, name));
}

function timestampText(ticks: bigint, digits: number): string {
  const perMs = 10n ** BigInt(digits - DIGITS.MILLIS);
  const rest = ((ticks % perMs) + perMs) % perMs;
  const text: string | null = new Date(Number((ticks - rest) / perMs)).toJSON();
  if (text === null) return String(ticks);
  return rest === 0n ? text : `${text.slice(0, -1)}${String(rest).padStart(digits - DIGITS.MILLIS, "0")}Z`;
}

function decimalText(value: Stored, scale: number): string {
  const unscaled =
    value instanceof Uint8Array
      ? BigInt.asIntN(8 * value.length, BigInt(`0x0${asBuffer(value).toString("hex")}`))
      : BigInt(value);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

/** Bytes that are no text are written in hexadecimal. */
export function binaryText(bytes: Uint8Array): string {
  return isUtf8(bytes) ? asBuffer(bytes).toString() : `0x${asBuffer(bytes).toString("hex")}`;
}

/** Absent if the stored value is what it means. */
export function meaningOf(element: SchemaElement): ((value: Stored) => string | number | bigint) | undefined {
  const { type, converted_type, logical_type } = element;
  const [scale, digits] = [decimalScale(element), timestampDigits(element)];
  if (scale !== undefined) return (value) => decimalText(value, scale);
  if (type === "INT96") {
    const perDay = BigInt(DAY_MS) * 1_000_000n;
    return (value) =>
      timestampText(
        ((BigInt(value as bigint) >> 64n) - JULIAN_1970) * perDay + BigInt.asIntN(64, value as bigint),
        DIGITS.NANOS,
      );
  }
  if (digits !== undefined) return (value) => timestampText(value as bigint, digits);
  if (isTyped(element, "DATE"))
    return (value) => timestampText(BigInt(value as number) * BigInt(DAY_MS), DIGITS.MILLIS);
  if (isTyped(element, "UUID")) return (value) => DEFAULT_PARSERS.uuidFromBytes(value as Uint8Array);
  if (isTyped(element, "FLOAT16")) return (value) => parseFloat16(value as Uint8Array) as number;
  if (converted_type?.startsWith("UINT_") || (logical_type?.type === "INTEGER" && !logical_type.isSigned))
    return (value) => (typeof value === "bigint" ? BigInt.asUintN(64, value) : (value as number) >>> 0);
  return undefined;
}
