import { isMainThread } from "node:worker_threads";
import { defineKernel } from "../../build/src/runtime/kernel.js";

/** Does nothing on the main thread. */
export const misbehave = defineKernel(import.meta.url, function* misbehave({ how }) {
  yield;
  if (isMainThread) return;
  if (how === "exit") process.exit(3);
  throw new Error("out of order");
});

/** On a worker, marks the array and returns true. */
export const mark = defineKernel(import.meta.url, function* mark({ array }) {
  yield;
  if (!isMainThread) array[0] = 1;
  return !isMainThread;
});
