// Calls a loop as WebAssembly if it can. The loop gets a shared array as its address, and so all of them must lie in
// one machine's memory. Records and the thread's own arrays are copied to the scratch space, and back afterwards.
// If that cannot be done, the same source runs as JavaScript.

import { asBuffer } from "./as-buffer.js";
import type { Layout, Machine, Shape } from "./machine.js";

type Fields = Record<string, unknown>;

/** The machines of the runs that are under way on this thread. */
export const machines = new Set<Machine>();

class Call {
  private top: number;
  private possible = true;
  private readonly records: { record: Fields; layout: Layout; address: number }[] = [];
  private readonly copies: { view: ArrayBufferView; address: number }[] = [];

  constructor(private readonly machine: Machine) {
    this.top = machine.scratchStart;
  }

  /** The arguments as the loop takes them, or nothing if it cannot. */
  prepare(args: unknown[], shapes: Shape[]): number[] | undefined {
    const values = shapes.map((shape, at) => this.pass(args[at], shape));
    if (!this.possible) return undefined;
    for (const { view, address } of this.copies) this.copyOf(view, address).set(asBuffer(view));
    return values;
  }

  copyBack(): void {
    const { front } = this.machine;
    for (const { view, address } of this.copies) asBuffer(view).set(this.copyOf(view, address));
    for (const { record, layout, address } of this.records) {
      for (const { name, offset, shape } of layout.fields) {
        if (shape === "int") record[name] = front.getInt32(address + offset, true);
        else if (shape === "real") record[name] = front.getFloat64(address + offset, true);
      }
    }
  }

  private copyOf(view: ArrayBufferView, address: number): Uint8Array {
    return new Uint8Array(this.machine.buffer, address, view.byteLength);
  }

  private pass(value: unknown, shape: Shape): number {
    if (shape === "int" || shape === "real") return value as number;
    if (shape === "array") return this.passArray(value as ArrayBufferView);
    if (shape === "arrays") return this.passArrays(value as ArrayBufferView[]);
    return this.passRecord(value as Fields, shape);
  }

  private passArray(view: ArrayBufferView): number {
    if (view.buffer === this.machine.buffer) return view.byteOffset;
    if (view.buffer instanceof SharedArrayBuffer) this.possible = false;
    const known = this.copies.find((copy) => copy.view === view);
    if (known) return known.address;
    const address = this.take(view.byteLength);
    this.copies.push({ view, address });
    return address;
  }

  private passArrays(views: ArrayBufferView[]): number {
    const address = this.take(4 * (views.length + 1));
    this.machine.front.setInt32(address, views.length, true);
    for (let at = 0; at < views.length && this.possible; at++) {
      this.machine.front.setInt32(address + 4 * (at + 1), this.passArray(views[at]), true);
    }
    return address;
  }

  private passRecord(record: Fields, layout: Layout): number {
    const { front } = this.machine;
    const address = this.take(layout.bytes);
    for (const { name, offset, shape } of layout.fields) {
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

type Loop = (...args: never[]) => unknown;

function dispatcher(name: string, loop: Loop): Loop {
  return (...args) => {
    for (const machine of machines) {
      const call = new Call(machine);
      const values = call.prepare(args, machine.signatures[name]);
      if (!values) continue;
      const result = machine.loops[name](...values);
      call.copyBack();
      return result;
    }
    return loop(...args);
  };
}

/**
 * Takes functions of .loops.ts files, under their own names: the build looks for these calls.
 * A call costs a few microseconds, and so should do a good deal of work.
 */
export function compiled<Loops extends Record<string, Loop>>(loops: Loops): Loops {
  const dispatchers = Object.entries(loops).map(([name, loop]) => [name, dispatcher(name, loop)]);
  return Object.fromEntries(dispatchers);
}
