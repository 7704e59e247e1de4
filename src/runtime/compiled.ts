// Calls a loop as WebAssembly if it can. The loop gets a shared array as its address, and so all of them must lie in
// one machine's memory. Records and the thread's own arrays are copied to the scratch space, and back afterwards.
// If that cannot be done, the same source runs as JavaScript.

import { type Layout, type Machine, machines, type Shape } from "./machine.js";

type Fields = Record<string, unknown>;
type Loop = (...args: never[]) => unknown;

/** The arguments of one call, as a machine takes them. Indexed loops keep it cheap before V8 has optimised it. */
class Call {
  possible = true;
  private readonly values: number[];
  private top: number;
  private readonly records: { record: Fields; layout: Layout; address: number }[] = [];
  private readonly copies: { own: Uint8Array; address: number }[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly name: string,
    args: unknown[],
  ) {
    this.top = machine.scratchStart;
    this.values = machine.signatures[name].map((shape, at) => this.pass(args[at], shape));
  }

  make(): number {
    const { copies, records, machine } = this;
    for (let at = 0; at < copies.length; at++) machine.frontBytes.set(copies[at].own, copies[at].address);
    const result = machine.loops[this.name](...this.values);
    for (let at = 0; at < copies.length; at++) {
      const { own, address } = copies[at];
      own.set(machine.frontBytes.subarray(address, address + own.length));
    }
    for (let at = 0; at < records.length; at++) this.takeBack(records[at]);
    return result;
  }

  private takeBack({ record, layout: { fields }, address }: Call["records"][0]): void {
    const { front } = this.machine;
    for (let at = 0; at < fields.length; at++) {
      const { name, offset, shape } = fields[at];
      if (shape === "int") record[name] = front.getInt32(address + offset, true);
      else if (shape === "real") record[name] = front.getFloat64(address + offset, true);
    }
  }

  private pass(value: unknown, shape: Shape): number {
    if (!this.possible) return 0;
    if (shape === "int" || shape === "real") return value as number;
    if (shape === "array") return this.passArray(value as ArrayBufferView);
    if (shape === "arrays") return this.passArrays(value as ArrayBufferView[]);
    return this.passRecord(value as Fields, shape);
  }

  private passArray({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    if (buffer === this.machine.buffer) return byteOffset;
    if (buffer instanceof SharedArrayBuffer) this.possible = false;
    const address = this.take(byteLength);
    if (this.possible) this.copies.push({ own: new Uint8Array(buffer, byteOffset, byteLength), address });
    return address;
  }

  private passArrays(views: ArrayBufferView[]): number {
    const { front } = this.machine;
    const address = this.take(4 * (views.length + 1));
    front.setInt32(address, views.length, true);
    for (let at = 0; at < views.length; at++)
      front.setInt32(address + 4 * (at + 1), this.pass(views[at], "array"), true);
    return address;
  }

  private passRecord(record: Fields, layout: Layout): number {
    const { front } = this.machine;
    const address = this.take(layout.bytes);
    for (let at = 0; at < layout.fields.length; at++) {
      const { name, offset, shape } = layout.fields[at];
      const value = this.pass(record[name], shape);
      if (shape === "real") front.setFloat64(address + offset, value, true);
      else front.setInt32(address + offset, value, true);
    }
    this.records.push({ record, layout, address });
    return address;
  }

  /** Scratch space. If there is none left the call is off, and what is written no longer matters. */
  private take(bytes: number): number {
    const address = (this.top + 7) & ~7;
    this.top = address + bytes;
    if (this.top > this.machine.front.byteLength) this.possible = false;
    return this.possible ? address : this.machine.scratchStart;
  }
}

function dispatch(name: string, loop: Loop, args: never[]): unknown {
  for (const reference of machines) {
    const machine = reference.deref();
    const call = machine && new Call(machine, name, args);
    if (call?.possible) return call.make();
  }
  return loop(...args);
}

/**
 * Takes functions of .loops.ts files, under their own names: the build looks for these calls.
 * A call costs a few microseconds, and so should do a good deal of work. What is copied must not be passed twice.
 */
export function compiled<Loops extends Record<string, Loop>>(loops: Loops): Loops {
  const dispatchers = Object.entries(loops).map(([name, loop]) => [
    name,
    (...args: never[]) => dispatch(name, loop, args),
  ]);
  return Object.fromEntries(dispatchers);
}
