// The arrays of one call of a compiled loop. It gets a shared array as its address, and so all of them must lie in the
// WebAssembly memory. The thread's own arrays are copied to the scratch space, and back afterwards.

import type { WasmInstance } from "./instance.js";

export class Call {
  possible = true;
  private top = 0;
  private readonly copies: { own: Uint8Array; address: number }[] = [];

  constructor(private readonly wasm: WasmInstance) {}

  /** Keeps the front of the scratch space for the records. */
  reserve(bytes: number): WasmInstance {
    this.top = this.wasm.scratchStart + bytes;
    return this.wasm;
  }

  passArray(view: ArrayBufferView): number {
    const address = view.buffer === this.wasm.buffer ? view.byteOffset : this.passCopy(view);
    if (address % this.wasm.unit !== 0) this.possible = false;
    return address / this.wasm.unit;
  }

  passArrays(views: ArrayBufferView[]): number {
    const { words } = this.wasm;
    const address = this.take(4 * (views.length + 1));
    words[address >> 2] = views.length;
    for (let at = 0; at < views.length; at++) words[(address >> 2) + 1 + at] = this.passArray(views[at]);
    return address;
  }

  /** False if the call is not possible. */
  begin(): boolean {
    const { copies, possible } = this;
    for (let at = 0; possible && at < copies.length; at++)
      this.wasm.bytes.set(copies[at].own, copies[at].address);
    return possible;
  }

  end(): void {
    const { copies } = this;
    for (let at = 0; at < copies.length; at++) {
      const { own, address } = copies[at];
      own.set(this.wasm.bytes.subarray(address, address + own.length));
    }
  }

  private passCopy({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    if (buffer instanceof SharedArrayBuffer) this.possible = false;
    const address = this.take(byteLength);
    if (this.possible) this.copies.push({ own: new Uint8Array(buffer, byteOffset, byteLength), address });
    return address;
  }

  /** Scratch space. If there is none left the call is off, and what is written no longer matters. */
  private take(bytes: number): number {
    const address = (this.top + 7) & ~7;
    this.top = address + bytes;
    if (this.top > this.wasm.bytes.length) this.possible = false;
    return this.possible ? address : this.wasm.scratchStart;
  }
}
