import { isMainThread } from "node:worker_threads";
import { defineTask } from "../../build/src/runtime/threads/task.js";

/** Does nothing on the main thread. */
export const misbehave = defineTask(import.meta.url, function* misbehave({ how }) {
  yield;
  if (isMainThread) return;
  if (how === "exit") process.exit(3);
  throw new Error("out of order");
});

/** On a worker, marks the array and returns true. */
export const mark = defineTask(import.meta.url, function* mark({ array }) {
  yield;
  if (!isMainThread) array[0] = 1;
  return !isMainThread;
});
