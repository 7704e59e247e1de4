// The module is written by the build: see scripts/write-callers.mjs.

import type { Call } from "./call.js";

/**
 * For each compiled loop, by its name: lays its records out in the scratch space, runs it, and copies their numbers
 * back. If the call turns out not to be possible, the loop is not run.
 */
export const callers: Record<string, (call: Call, args: unknown[]) => unknown>;
