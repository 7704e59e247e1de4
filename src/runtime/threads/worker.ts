// A worker thread's entry point: runs one task at a time, to its end.

import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { BitrussError, type ErrorCode, messageOf } from "../errors.js";
import { WasmInstance, type WasmParts } from "../wasm/instance.js";
import { Gate, loadTask } from "./task.js";
import { unpackViews } from "./views.js";

export interface Request {
  url: string;
  name: string;
  args: unknown;
}

export type Reply = { result: unknown } | { code: ErrorCode; message: string };

export interface WorkerData {
  gate: Int32Array;
  replies: Int32Array;
  thread: number;
  wasm?: WasmParts;
}

const { gate, replies, thread, wasm: parts } = workerData as WorkerData;
const wasm = parts && new WasmInstance(parts, thread);

async function loadUnlessClosing(url: string, name: string): ReturnType<typeof loadTask> {
  Atomics.store(gate, Gate.Loading, 1);
  try {
    if (Atomics.load(gate, Gate.Closing) === 1) throw new Error("the run has ended");
    return await loadTask(url, name);
  } finally {
    Atomics.store(gate, Gate.Loading, 0);
  }
}

async function answer({ url, name, args }: Request): Promise<Reply> {
  try {
    const steps = (await loadUnlessClosing(url, name)).steps(unpackViews(args, wasm) as never);
    let step = steps.next();
    while (!step.done) step = steps.next();
    return { result: step.value };
  } catch (error) {
    if (error instanceof BitrussError) return { code: error.code, message: error.message };
    return { code: "WORKER", message: `a worker thread failed: ${messageOf(error)}` };
  }
}

const port = parentPort as MessagePort;

function send(reply: Reply): void {
  port.postMessage(reply);
  Atomics.add(replies, 0, 1);
}

port.on("message", async (request: Request) => send(await answer(request)));
Atomics.store(gate, Gate.Loading, 0);
send({ result: "ready" });
