// A task is a piece of work that any thread can run: a generator over plain data and shared arrays.
// It yields every millisecond or so, which lets the main thread run it without blocking the event loop.

export type Steps<Result> = Generator<void, Result, void>;

export interface Task<Args, Result> {
  /** The module that defines the task, for a worker to import. */
  url: string;
  name: string;
  steps(args: Args): Steps<Result>;
}

/** What a task gets when several threads run it together. */
export interface Share {
  /** Which of the threads this is, from 0; it picks the thread's private arrays. */
  part: number;
  /** The next unclaimed chunk. */
  cursor: Int32Array;
  chunks: number;
}

const tasks = new Map<string, Task<never, unknown>>();

export function defineTask<Args, Result>(
  url: string,
  steps: (args: Args) => Steps<Result>,
): Task<Args, Result> {
  const task = { url, name: steps.name, steps };
  tasks.set(`${url}#${steps.name}`, task);
  return task;
}

export async function loadTask(url: string, name: string): Promise<Task<never, unknown>> {
  const key = `${url}#${name}`;
  if (!tasks.has(key)) await import(url);
  return tasks.get(key) as Task<never, unknown>;
}

/** Works through the chunks that no other thread has claimed. */
export function* claimChunks({ cursor, chunks }: Share, work: (chunk: number) => void): Steps<void> {
  for (let chunk = Atomics.add(cursor, 0, 1); chunk < chunks; chunk = Atomics.add(cursor, 0, 1)) {
    work(chunk);
    yield;
  }
}

/** Items in a chunk of `claimRanges`, unless it is given another `length`. */
const RANGE_ITEMS = 1 << 14;

/** As `claimChunks`, where the chunks are ranges of `items`. */
export function claimRanges(
  share: Share,
  items: number,
  work: (from: number, to: number, chunk: number) => void,
  length = RANGE_ITEMS,
): Steps<void> {
  return claimChunks(share, (chunk) => work(chunk * length, Math.min(items, (chunk + 1) * length), chunk));
}

export function rangesIn(items: number, length = RANGE_ITEMS): number {
  return Math.ceil(items / length);
}

/** Works through `from` to `to` in order, in ranges short enough to yield between. */
export function* inRanges(
  from: number,
  to: number,
  work: (from: number, to: number) => void,
  length = 1 << 16,
): Steps<void> {
  for (let start = from; start < to; start += length) {
    work(start, Math.min(start + length, to));
    yield;
  }
}

export function* clear(array: Int32Array): Steps<void> {
  yield* inRanges(0, array.length, (from, to) => array.fill(0, from, to));
}

/** Flags that a worker shares with its team. A worker that is ended while it loads a module leaves that module's file open. */
export const enum Gate {
  Loading = 0,
  Closing = 1,
  Words = 2,
}
