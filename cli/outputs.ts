// Refuses, before any work, outputs that would destroy each other, an input or a checkpoint.

import { existsSync, fstatSync, statSync } from "node:fs";
import { join } from "node:path";
import { BitrussError } from "../src/runtime/errors.js";
import { collide, descriptorOutput, isSameFile, resolveOutput } from "../src/runtime/files/output-path.js";

interface Paths {
  output?: string;
  summary?: string;
  checkpoint?: string;
}

function refuse(reason: string, file?: string): never {
  throw new BitrussError("USAGE", reason, { file });
}

/** `files` are the inputs. The result may replace one of them, as with `sort`, since it is written last. */
export function checkOutputs(files: string[], { output = "-", summary, checkpoint }: Paths): void {
  const result = output === "-" ? descriptorOutput(1) : resolveOutput(output);
  const outputs = [result];
  if (summary !== undefined) {
    const target = resolveOutput(summary);
    outputs.push(target);
    if (collide(result, target)) refuse("--summary names the file that the result goes to", summary);
    const inputs = files.map((file) =>
      file === "-" ? fstatSync(0) : existsSync(file) ? statSync(file) : undefined,
    );
    if (inputs.some((stats) => isSameFile(stats, target.stats))) refuse("--summary names an input", summary);
  }
  if (checkpoint === undefined || !existsSync(checkpoint) || !statSync(checkpoint).isDirectory()) return;
  for (const path of ["edges.bin", "state.bin"].map((name) => join(checkpoint, name))) {
    if (outputs.some((each) => collide(each, resolveOutput(path))))
      refuse("an output names the checkpoint", path);
  }
}
