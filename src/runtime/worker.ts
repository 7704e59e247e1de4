// A worker thread's entry point: runs one kernel at a time, to its end.

import { type MessagePort, parentPort } from "node:worker_threads";
import { BitrussError, type ErrorCode, messageOf } from "./errors.js";
import { loadKernel } from "./kernel.js";
import { unpackViews } from "./views.js";

export interface Request {
  url: string;
  name: string;
  args: unknown;
}

export type Reply = { result: unknown } | { code: ErrorCode; message: string };

async function answer({ url, name, args }: Request): Promise<Reply> {
  try {
    const steps = (await loadKernel(url, name)).steps(unpackViews(args) as never);
    let step = steps.next();
    while (!step.done) step = steps.next();
    return { result: step.value };
  } catch (error) {
    if (error instanceof BitrussError) return { code: error.code, message: error.message };
    return { code: "WORKER", message: `a worker thread failed: ${messageOf(error)}` };
  }
}

const port = parentPort as MessagePort;
port.on("message", async (request: Request) => port.postMessage(await answer(request)));
port.postMessage({ result: "ready" } satisfies Reply);
