// Decomposes a file with a checkpoint, and kills its own process on reaching a phase.

import { decompose } from "../../build/pipelines/index.js";
import { TUNING } from "../../build/src/runtime/tuning.js";

const [path, checkpoint, moment] = process.argv.slice(2);
const onProgress = ({ phase }) => phase === moment && process.kill(process.pid, "SIGKILL");
const options = { checkpoint, onProgress, threads: 2, [TUNING]: { iterationBytes: 1, threadWork: 0 } };
// Densest rows come as iterations end, so a middling one marks the middle of the peel.
let first;
for await (const { bitruss } of decompose(path, {
  ...options,
  order: moment === "iteration" ? "densest" : "input",
})) {
  first ??= bitruss;
  if (moment === "iteration" && bitruss < first / 3) process.kill(process.pid, "SIGKILL");
}
