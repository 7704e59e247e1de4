// A worker thread's entry point: runs one task at a time, to its end.

import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { BitrussError, type ErrorCode, messageOf } from "../errors.js";
import { takeUncompiledMs } from "../wasm/compiled.js";
import { WasmInstance, type WasmParts } from "../wasm/instance.js";
import { Gate, loadTask } from "./task.js";
import { unpackViews } from "./views.js";

export interface Request {
  url: string;
  name: string;
  args: unknown;
  /** The run's memories that this worker has not had yet. */
  wasms: WasmParts[];
}

export type Reply = { result: unknown; uncompiledMs?: number } | { code: ErrorCode; message: string };

export interface WorkerData {
  gate: Int32Array;
  replies: Int32Array;
  thread: number;
}

const { gate, replies, thread } = workerData as WorkerData;
const wasms: WasmInstance[] = [];

async function loadUnlessClosing(url: string, name: string): ReturnType<typeof loadTask> {
  Atomics.store(gate, Gate.Loading, 1);
  try {
    if (Atomics.load(gate, Gate.Closing) === 1) throw new Error("the run has ended");
    return await loadTask(url, name);
  } finally {
    Atomics.store(gate, Gate.Loading, 0);
  }
}

async function answer({ url, name, args, wasms: parts }: Request): Promise<Reply> {
  try {
    wasms.push(...parts.map((each) => new WasmInstance(each, thread)));
    const steps = (await loadUnlessClosing(url, name)).steps(unpackViews(args, wasms) as never);
    let step = steps.next();
    while (!step.done) step = steps.next();
    return { result: step.value, uncompiledMs: takeUncompiledMs() };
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
