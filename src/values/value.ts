// A row's values as JavaScript has them, not as bytes.

import { BitrussError } from "../runtime/errors.js";

/** A number, an object or a list as JSON spells it, so that no digit is lost. */
export interface Literal {
  literal: "number" | "json";
  text: string;
}

export type Label = string | number | bigint;

/** Undefined if the row has no such column. */
export type Value = string | number | bigint | boolean | Literal | null | undefined;

export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
export const LONE_SURROGATE = /\p{Surrogate}/u;

export function isLiteral(value: unknown): value is Literal {
  return typeof value === "object" && value !== null && "literal" in value;
}

export function numberLiteral(text: string): Literal {
  return { literal: "number", text };
}

/** Empty for null. */
export function textOf(value: Value): string {
  return isLiteral(value) ? value.text : String(value ?? "");
}

function jsonOf(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null || value instanceof Date)
    return JSON.stringify(value) ?? "null";
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, jsonOf).join()}]`;
  return `{${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}:${jsonOf(item)}`)
    .join()}}`;
}

/** From whatever a program, or a library, hands over. */
export function toValue(value: unknown): Value {
  if (value instanceof Date) return value.toJSON();
  return typeof value === "object" && value !== null
    ? { literal: "json", text: jsonOf(value) }
    : (value as Value);
}

function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (value === "") return "empty";
  if (isLiteral(value) && value.literal === "number") return value.text;
  return typeof value === "object" && value !== null ? "an object or a list" : String(value);
}

/** `field` says where the value is from. */
export function asLabel(value: unknown, field: string): Label {
  if (typeof value === "bigint") return value;
  if (isLiteral(value) && value.literal === "number") return value.text;
  if (typeof value === "string" && value !== "") {
    if (LONE_SURROGATE.test(value)) throw new BitrussError("INPUT", `${field} is not valid Unicode`);
    return value;
  }
  if (typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const lossy = Number.isFinite(value) ? ", too large for a floating-point number to keep its digits" : "";
  throw new BitrussError("INPUT", `${field} is ${describe(value)}${lossy}; an id must be a number or a text`);
}
