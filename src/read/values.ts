// Checks the values of an edge that a reader has as JavaScript values, not as bytes.

import { BitrussError, quoted } from "../runtime/errors.js";
import { MAX_EDGES } from "../runtime/limits.js";

const LONE_SURROGATE = /\p{Surrogate}/u;

function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (value === "") return "empty";
  return typeof value === "object" && value !== null ? "an object or a list" : String(value);
}

/** `field` says where the value is from. */
export function asLabel(value: unknown, field: string): string | number | bigint {
  if (typeof value === "bigint") return value;
  if (typeof value === "string" && value !== "") {
    if (LONE_SURROGATE.test(value)) throw new BitrussError("INPUT", `${field} is not valid Unicode`);
    return value;
  }
  if (typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const lossy = Number.isFinite(value) ? ", too large for a floating-point number to keep its digits" : "";
  throw new BitrussError("INPUT", `${field} is ${describe(value)}${lossy}; an id must be a number or a text`);
}

export function asBitruss(value: unknown): number {
  const number = /^\d+$/.test(String(value)) ? Number(value) : -1;
  if (number >= 0 && number < MAX_EDGES) return number;
  const advice = "--recompute ignores that column";
  throw new BitrussError("INPUT", `${quoted(describe(value))} is not a bitruss number; ${advice}`);
}
