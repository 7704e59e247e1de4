// Calls a loop as WebAssembly if some instance can take its arrays (see call.ts). Otherwise the same source runs as
// JavaScript.

import { Call } from "./call.js";
import { callers } from "./callers.js";
import { instances } from "./instance.js";

type Loop = (...args: never[]) => unknown;

let uncompiledMs = 0;

/** The time that this thread has spent in loops as JavaScript, since it was last asked. */
export function takeUncompiledMs(): number {
  const ms = uncompiledMs;
  uncompiledMs = 0;
  return ms;
}

function dispatcher(name: string, loop: Loop): Loop {
  const caller = callers[name];
  return (...args) => {
    for (const reference of instances) {
      const wasm = reference.deref();
      if (!wasm) continue;
      const call = new Call(wasm);
      const result = caller(call, args);
      if (!call.possible) continue;
      call.end();
      return result;
    }
    const began = performance.now();
    const result = loop(...args);
    uncompiledMs += performance.now() - began;
    return result;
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
