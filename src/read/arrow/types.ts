// Arrow's types as ours. The library is asked only for stored forms, since it would round decimals and timestamps, and
// pass over text that is not UTF-8.

import { type DataType, type Field, TimeUnit, Type } from "@uwdata/flechette";
import { type Stored, storedToValue } from "../../values/stored.js";
import { BOOLEAN, type ColumnType, INTEGER, TEXT } from "../../values/types.js";
import { nestedValue, textOf, toValue, type Value } from "../../values/value.js";

const DAY_MS = 86_400_000;
/** By Arrow's time unit. Seconds become milliseconds. */
const DIGITS = [3, 3, 6, 9] as const;
const AS_BYTES: Record<number, number | undefined> = {
  [Type.Utf8]: Type.Binary,
  [Type.LargeUtf8]: Type.LargeBinary,
  [Type.Utf8View]: Type.BinaryView,
};

export function childrenOf(type: DataType): Field[] {
  return "children" in type ? type.children : [];
}

/** Nothing if it is nested. */
export function typeOf(type: DataType): ColumnType | undefined {
  switch (type.typeId) {
    case Type.Dictionary:
      return typeOf(type.dictionary);
    case Type.RunEndEncoded:
      return typeOf(type.children[1].type);
    case Type.Bool:
      return BOOLEAN;
    case Type.Int:
      return { kind: "integer", bits: type.bitWidth, signed: type.signed };
    case Type.Duration:
      return INTEGER;
    case Type.Float:
      return { kind: "real", bits: type.precision === 2 ? 64 : 32 };
    case Type.Decimal:
      return { kind: "decimal", precision: type.precision, scale: type.scale };
    case Type.Date:
      return { kind: "date" };
    case Type.Time:
      return { kind: "time", digits: DIGITS[type.unit], utc: false };
    case Type.Timestamp:
      return { kind: "timestamp", digits: DIGITS[type.unit], utc: !!type.timezone };
    default:
      if (AS_BYTES[type.typeId]) return TEXT;
      return "children" in type || type.typeId === Type.Interval ? undefined : { kind: "bytes" };
  }
}

/** With bytes for text, indexes for a dictionary's values, and positions for the names of fields. */
export function storedType(type: DataType): DataType {
  if (type.typeId === Type.Dictionary) return type.indices;
  // The library does not say of which member a union's value is, so it must read those itself.
  if (type.typeId === Type.Union) return type;
  const children = childrenOf(type).map((child, at) => ({
    ...child,
    name: String(at),
    type: storedType(child.type),
  }));
  return { ...type, typeId: AS_BYTES[type.typeId] ?? type.typeId, children } as DataType;
}

export type Decoder = (stored: unknown) => Value;

/** From a value of the stored type. `lookUp` gives a dictionary's stored value; `field` is for errors. */
export function decoderOf(
  type: DataType,
  field: string,
  lookUp: (id: number, index: number) => unknown,
): Decoder {
  const inner = (of: DataType): Decoder => decoderOf(of, field, lookUp);
  const children = childrenOf(type).map((child) => inner(child.type));
  const flat = typeOf(type);
  let decode: (stored: never) => Value = toValue;
  if (type.typeId === Type.Dictionary) {
    const ofEntry = inner(type.dictionary);
    decode = (index) => ofEntry(lookUp(type.id, Number(index)));
  } else if (type.typeId === Type.RunEndEncoded) decode = children[1];
  else if (type.typeId === Type.Struct) {
    const names = type.children.map(({ name }) => name);
    decode = (parts) =>
      nestedValue(
        children.map((child, at) => child(parts[at])),
        names,
      );
  } else if (type.typeId === Type.Map) {
    const [ofKey, ofValue] = childrenOf(type.children[0].type).map((child) => inner(child.type));
    decode = (entries: unknown[][]) =>
      nestedValue(
        entries.map(([, value]) => ofValue(value)),
        entries.map(([key]) => textOf(ofKey(key))),
      );
  } else if (children.length > 0 && type.typeId !== Type.Union)
    decode = (items: Iterable<unknown>) => nestedValue(Array.from(items, children[0]));
  else if (type.typeId === Type.Date)
    decode = (ms) => storedToValue({ kind: "date" }, Math.floor(ms / DAY_MS), field);
  else if (flat) {
    const inSeconds = "digits" in flat && "unit" in type && type.unit === TimeUnit.SECOND;
    decode = (stored: Stored) =>
      storedToValue(flat, inSeconds ? BigInt(stored as bigint) * 1000n : stored, field);
  }
  return (stored) => (stored === null || stored === undefined ? null : decode(stored as never));
}
