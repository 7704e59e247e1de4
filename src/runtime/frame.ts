// Where the arguments of a compiled loop go in the scratch space: every parameter, and every field of the records
// among them, in one flat list. Walking the records themselves would take recursion, which V8 spends tens of
// milliseconds optimising on every thread.

/** The type of a loop's parameter, as the build describes it. */
export type Shape = "int" | "real" | "array" | "arrays" | Layout;

interface Layout {
  bytes: number;
  fields: { name: string; offset: number; shape: Shape }[];
}

export interface Slot {
  /** The value is `key` of this record. Record 0 is the list of arguments. */
  holder: number;
  key: string | number;
  kind: Exclude<Shape, Layout> | "record";
  offset: number;
  /** For a record: where its fields lie. It is the next holder. */
  target: number;
}

export interface Frame {
  /** A record comes before its fields. */
  slots: Slot[];
  parameters: Slot[];
  /** The records' numbers, which the loop may change. */
  results: Slot[];
  bytes: number;
}

export function frameOf(signature: Shape[]): Frame {
  const slots: Slot[] = [];
  let bytes = 8 * signature.length;
  let records = 0;
  function add(holder: number, key: string | number, offset: number, shape: Shape): void {
    const target = bytes;
    slots.push({ holder, key, kind: typeof shape === "string" ? shape : "record", offset, target });
    if (typeof shape === "string") return;
    bytes += (shape.bytes + 7) & ~7;
    const record = ++records;
    for (const field of shape.fields) add(record, field.name, target + field.offset, field.shape);
  }
  for (let at = 0; at < signature.length; at++) add(0, at, 8 * at, signature[at]);
  const parameters = slots.filter(({ holder }) => holder === 0);
  const results = slots.filter(({ holder, kind }) => holder > 0 && (kind === "int" || kind === "real"));
  return { slots, parameters, results, bytes };
}
