// What a stored Parquet value means, as text with every digit. The library would round decimals and timestamps.

import { isUtf8 } from "node:buffer";
import type { SchemaElement } from "hyparquet";
import { DEFAULT_PARSERS, parseFloat16 } from "hyparquet/src/convert.js";
import { asBuffer } from "../../runtime/as-buffer.js";
import type { Value } from "../rows/values.js";
import { asLabel, numberLiteral } from "../rows/values.js";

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

function decimalScale({ converted_type, logical_type, scale = 0 }: SchemaElement): number | undefined {
  if (logical_type?.type === "DECIMAL") return logical_type.scale;
  return converted_type === "DECIMAL" ? scale : undefined;
}

function isTyped({ converted_type, logical_type }: SchemaElement, name: string): boolean {
  return converted_type === name || logical_type?.type === name;
}

export function isText(element: SchemaElement): boolean {
  return ["UTF8", "STRING", "ENUM", "JSON"].some((name) => isTyped(element, name));
}

export function isUnsigned({ converted_type, logical_type }: SchemaElement): boolean {
  return converted_type?.startsWith("UINT_") || (logical_type?.type === "INTEGER" && !logical_type.isSigned);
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
  const { type } = element;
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
  if (isUnsigned(element))
    return (value) => (typeof value === "bigint" ? BigInt.asUintN(64, value) : (value as number) >>> 0);
  return undefined;
}

/** `meant` is a stored value, or its meaning if it has one. */
export function labelOf(element: SchemaElement, meant: unknown, field: string): string | number | bigint {
  // A decimal's scale is no part of its value.
  return asLabel(
    typeof meant === "string" && decimalScale(element) ? meant.replace(/\.?0*$/, "") : meant,
    field,
  );
}

/** As a value that is compared or kept: a decimal is a number, a date has no time, and a local time no zone. */
export function typedValue(element: SchemaElement, meant: string | number | bigint | boolean): Value {
  const { logical_type: logical } = element;
  if (typeof meant !== "string") return meant;
  if (decimalScale(element) !== undefined) return numberLiteral(meant);
  if (isTyped(element, "DATE")) return meant.replace(/T.*/, "");
  return logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC ? meant.replace(/Z$/, "") : meant;
}

/** The type in which the values of such a column are written again; nothing if they become text. */
export function keptType(element: SchemaElement): SchemaElement | undefined {
  const { type, type_length, converted_type, logical_type, precision } = element;
  const scale = decimalScale(element);
  if (type === "INT96")
    return {
      name: "",
      type: "INT64",
      logical_type: { type: "TIMESTAMP", unit: "NANOS", isAdjustedToUTC: true },
    };
  if (isTyped(element, "FLOAT16")) return { name: "", type: "FLOAT" };
  // The writer spells the newer form of an integer's type wrongly.
  if (logical_type?.type === "INTEGER")
    return {
      name: "",
      type,
      converted_type: `${logical_type.isSigned ? "" : "U"}INT_${logical_type.bitWidth as 8}`,
    };
  const known = scale !== undefined || isTyped(element, "UUID") || !type?.endsWith("BYTE_ARRAY");
  if (!known || element.num_children || element.repetition_type === "REPEATED") return undefined;
  return {
    name: "",
    type,
    type_length,
    converted_type: scale === undefined ? converted_type : "DECIMAL",
    logical_type,
    precision,
    scale,
  };
}

/** Undoes `typedValue`, given as text, for a column of `keptType`. */
export function storedValue(element: SchemaElement, text: string): Stored | string {
  const digits = timestampDigits(element);
  if (decimalScale(element) !== undefined) return BigInt(text.replace(".", ""));
  if (digits !== undefined && text.includes("T")) {
    const [, upToMillis, rest] = /^(.*\.\d{3})(\d*)/.exec(text) as string[];
    return BigInt(Date.parse(`${upToMillis}Z`)) * 10n ** BigInt(digits - DIGITS.MILLIS) + BigInt(rest);
  }
  if (isTyped(element, "DATE"))
    return /^-?\d+$/.test(text) ? Number(text) / DAY_MS : Date.parse(`${text}T00:00:00Z`) / DAY_MS;
  if (element.type === "BOOLEAN") return text === "true";
  if (element.type === "INT64") return BigInt(text);
  return element.type?.endsWith("BYTE_ARRAY") ? text : Number(text);
}

/** The columns in which pandas has stored its index, from the metadata that it adds to a file. */
export function pandasIndex(metadata = "{}"): string[] {
  try {
    return JSON.parse(metadata).index_columns.filter((column: unknown) => typeof column === "string");
  } catch {
    return [];
  }
}
