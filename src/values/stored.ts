// Between a value and the form in which a typed format stores it, with every digit: a decimal without its point, a date
// as days since 1970, a time or a timestamp as a count of its unit, and text as bytes.

import { isUtf8 } from "node:buffer";
import { asBuffer } from "../runtime/as-buffer.js";
import { BitrussError } from "../runtime/errors.js";
import { shortestFloat32 } from "./numbers.js";
import type { ColumnType } from "./types.js";
import { asLabel, type Label, numberLiteral, textOf, type Value } from "./value.js";

export type Stored = number | bigint | boolean | Uint8Array;

const DAY_MS = 86_400_000;

/** Without its zone. Nothing if it is beyond the 275,000 years of a `Date`. */
function timestampText(ticks: bigint, digits: number): string | undefined {
  const perMs = 10n ** BigInt(digits - 3);
  const rest = ((ticks % perMs) + perMs) % perMs;
  const text = new Date(Number((ticks - rest) / perMs)).toJSON()?.slice(0, -1);
  return text && rest > 0n ? text + String(rest).padStart(digits - 3, "0") : text;
}

function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** `field` says where it is from, for an error. Bytes that are no text become hexadecimal. */
export function storedToValue(type: ColumnType, stored: Stored, field: string): Value {
  if (stored instanceof Uint8Array) {
    const bytes = asBuffer(stored);
    if (type.kind === "uuid")
      return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    if (isUtf8(bytes)) return bytes.toString();
    if (type.kind === "text") throw new BitrussError("INPUT", `${field} is not valid UTF-8`);
    return `0x${bytes.toString("hex")}`;
  }
  if (type.kind === "decimal") return numberLiteral(decimalText(BigInt(stored), type.scale));
  if (type.kind === "real" && type.bits === 32) return shortestFloat32(stored as number);
  if (type.kind === "time") return timestampText(BigInt(stored), type.digits)?.split("T")[1] ?? stored;
  if (type.kind === "date") return timestampText(BigInt(stored) * BigInt(DAY_MS), 3)?.split("T")[0] ?? stored;
  if (type.kind !== "timestamp") return stored;
  return timestampText(BigInt(stored), type.digits)?.concat(type.utc ? "Z" : "") ?? stored;
}

/** As a label. A decimal's scale is no part of its value. */
export function typedLabel(type: ColumnType, value: Value, field: string): Label {
  if (type.kind === "real" && type.bits === 32 && Math.abs(value as number) >= 2 ** 24)
    throw new BitrussError(
      "INPUT",
      `${field} has the id ${value} as a 32-bit float, which rounds ids of this size; store them as integers`,
    );
  if (type.kind !== "decimal" || type.scale <= 0 || value === null) return asLabel(value, field);
  const [whole, fraction] = textOf(value).split(".");
  const last = [...fraction].findLastIndex((digit) => digit !== "0");
  return last < 0 ? whole : `${whole}.${fraction.slice(0, last + 1)}`;
}

/** Undoes `storedToValue`, from the value's text. Text stays a string. */
export function textToStored(type: ColumnType, text: string): Stored | string {
  if (type.kind === "time" && text.includes(":")) {
    const ticks = textToStored({ ...type, kind: "timestamp" }, `1970-01-01T${text}`);
    return type.digits === 3 ? Number(ticks) : ticks;
  }
  if (type.kind === "timestamp" && text.includes("T")) {
    const [upToMillis, rest] = [text.slice(0, text.indexOf(".") + 4), /\.\d{3}(\d*)/.exec(text)?.[1] ?? ""];
    return BigInt(Date.parse(`${upToMillis}Z`)) * 10n ** BigInt(type.digits - 3) + BigInt(rest);
  }
  switch (type.kind) {
    case "decimal":
      return BigInt(text.replace(".", ""));
    case "date":
      return text.includes("-", 1) ? Date.parse(`${text}T00:00:00Z`) / DAY_MS : Number(text);
    case "time":
      return type.digits === 3 ? Number(text) : BigInt(text);
    case "integer":
      return type.bits > 32 ? BigInt(text) : Number(text);
    case "timestamp":
      return BigInt(text);
    case "real":
      return Number(text);
    default:
      return type.kind === "boolean" ? text === "true" : text;
  }
}
