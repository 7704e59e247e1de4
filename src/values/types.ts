// The types that a column can have. Every format's own types are read into these, and written from them.

export type ColumnType =
  | { kind: "integer"; bits: number; signed: boolean }
  | { kind: "real"; bits: 32 | 64 }
  | { kind: "decimal"; precision: number; scale: number }
  /** `digits` are those after the seconds. A time is one of any day. */
  | { kind: "time" | "timestamp"; digits: 3 | 6 | 9; utc: boolean }
  | { kind: "date" | "boolean" | "text" | "bytes" | "uuid" }
  | { kind: "list"; item: ColumnType };

export const INTEGER: ColumnType = { kind: "integer", bits: 64, signed: true };
export const REAL: ColumnType = { kind: "real", bits: 64 };
export const BOOLEAN: ColumnType = { kind: "boolean" };
export const TEXT: ColumnType = { kind: "text" };
