// Files that must not outlast the process, even if its program calls `process.exit` in the middle of a run.

import { rmSync } from "node:fs";

const paths = new Set<string>();

function removeAll(): void {
  for (const path of paths) {
    try {
      rmSync(path);
    } catch {
      // The process is ending, and nobody could be told.
    }
  }
}

/** Until the returned function is called. The process has a listener only while there is such a file. */
export function removeAtExit(path: string): () => void {
  if (paths.size === 0) process.on("exit", removeAll);
  paths.add(path);
  return () => {
    if (paths.delete(path) && paths.size === 0) process.off("exit", removeAll);
  };
}
