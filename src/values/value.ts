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

export function booleanOf(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
}

/** A nested value, from the JSON of its parts. Without names it is a list. */
export function nestedValue(parts: Value[], names?: string[]): Literal {
  const texts = parts.map((part) => (isLiteral(part) ? part.text : jsonOf(part)));
  const members = names?.map((name, at) => `${JSON.stringify(name)}:${texts[at]}`);
  return { literal: "json", text: members ? `{${members.join()}}` : `[${texts.join()}]` };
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

export function missingId(found: string): BitrussError {
  return new BitrussError(
    "INPUT",
    `${found}, and an edge needs two ids; --missing skip leaves such rows out`,
  );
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
  const absent = value === undefined || value === null || value === "" || Number.isNaN(value);
  if (absent) throw missingId(`${field} is ${describe(value)}`);
  const lossy = Number.isFinite(value) ? ", too large for a floating-point number to keep its digits" : "";
  throw new BitrussError("INPUT", `${field} is ${describe(value)}${lossy}; an id must be a number or a text`);
}
