// Calls a loop as WebAssembly if it can. The loop gets a shared array as its address, and so all of them must lie in
// one machine's memory. Records and the thread's own arrays are copied to the scratch space, and back afterwards.
// If that cannot be done, the same source runs as JavaScript.

import { type Frame, frameOf, type Slot } from "./frame.js";
import { type Machine, machines } from "./machine.js";

type Fields = Record<string | number, unknown>;
type Loop = (...args: never[]) => unknown;

/** The arguments of one call, as a machine takes them. Indexed loops keep it cheap before V8 has optimised it. */
class Call {
  possible = true;
  private top: number;
  private readonly holders: Fields[];
  private readonly copies: { own: Uint8Array; address: number }[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly frame: Frame,
    args: unknown,
  ) {
    const { words, reals, buffer, scratchStart } = machine;
    const { slots } = frame;
    const holders = [args as Fields];
    this.holders = holders;
    this.top = scratchStart + frame.bytes;
    for (let at = 0; at < slots.length; at++) {
      const { holder, key, kind, offset, target } = slots[at];
      const value = holders[holder][key];
      const word = (scratchStart + offset) >> 2;
      if (kind === "int") words[word] = value as number;
      else if (kind === "real") reals[word >> 1] = value as number;
      else if (kind === "record") {
        holders.push(value as Fields);
        words[word] = scratchStart + target;
      } else if (kind === "arrays") words[word] = this.passArrays(value as ArrayBufferView[]);
      else if ((value as ArrayBufferView).buffer === buffer)
        words[word] = (value as ArrayBufferView).byteOffset;
      else words[word] = this.passCopy(value as ArrayBufferView);
    }
  }

  make(loop: (...args: number[]) => number): number {
    const { copies, holders } = this;
    const { bytes } = this.machine;
    const { parameters, results } = this.frame;
    for (let at = 0; at < copies.length; at++) bytes.set(copies[at].own, copies[at].address);
    const values: number[] = [];
    for (let at = 0; at < parameters.length; at++) values.push(this.read(parameters[at]));
    const result = loop(...values);
    for (let at = 0; at < copies.length; at++) {
      const { own, address } = copies[at];
      own.set(bytes.subarray(address, address + own.length));
    }
    for (let at = 0; at < results.length; at++)
      holders[results[at].holder][results[at].key] = this.read(results[at]);
    return result;
  }

  private read({ kind, offset }: Slot): number {
    const { words, reals, scratchStart } = this.machine;
    return kind === "real" ? reals[(scratchStart + offset) >> 3] : words[(scratchStart + offset) >> 2];
  }

  private passCopy({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    if (buffer instanceof SharedArrayBuffer) this.possible = false;
    const address = this.take(byteLength);
    if (this.possible) this.copies.push({ own: new Uint8Array(buffer, byteOffset, byteLength), address });
    return address;
  }

  private passArrays(views: ArrayBufferView[]): number {
    const { words, buffer } = this.machine;
    const address = this.take(4 * (views.length + 1));
    words[address >> 2] = views.length;
    for (let at = 0; at < views.length; at++) {
      const view = views[at];
      words[(address >> 2) + 1 + at] = view.buffer === buffer ? view.byteOffset : this.passCopy(view);
    }
    return address;
  }

  /** Scratch space. If there is none left the call is off, and what is written no longer matters. */
  private take(bytes: number): number {
    const address = (this.top + 7) & ~7;
    this.top = address + bytes;
    if (this.top > this.machine.bytes.length) this.possible = false;
    return this.possible ? address : this.machine.scratchStart;
  }
}

function dispatcher(name: string, loop: Loop): Loop {
  let frame: Frame | undefined;
  return (...args) => {
    for (const reference of machines) {
      const machine = reference.deref();
      if (!machine) continue;
      frame ??= frameOf(machine.signatures[name]);
      const call = new Call(machine, frame, args);
      if (call.possible) return call.make(machine.loops[name]);
    }
    return loop(...args);
  };
}

/**
 * Takes functions of .loops.ts files, under their own names: the build looks for these calls.
 * A call costs a few microseconds, and so should do a good deal of work. What is copied must not be passed twice.
 */
export function compiled<Loops extends Record<string, Loop>>(loops: Loops): Loops {
  const dispatchers = Object.entries(loops).map(([name, loop]) => [name, dispatcher(name, loop)]);
  return Object.fromEntries(dispatchers);
}
