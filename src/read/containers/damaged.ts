import { BitrussError, messageOf } from "../../runtime/errors.js";

export function truncated(container: string): BitrussError {
  return new BitrussError(
    "INPUT",
    `the ${container} data is truncated (unexpected end of file); fetch it again`,
  );
}

/** An error of our own, from further up the stream, passes through. */
export function corrupt(container: string, cause: unknown): BitrussError {
  if (cause instanceof BitrussError) return cause;
  if (/unexpected end/i.test(messageOf(cause))) return truncated(container);
  return new BitrussError("INPUT", `the ${container} data is corrupt (${messageOf(cause)})`, { cause });
}

export function noWebAssembly(container: string, advice: string): BitrussError {
  const why = "which is switched off (--jitless) or has no address space (ulimit -v)";
  return new BitrussError("INPUT", `reading ${container} needs WebAssembly, ${why}; ${advice}`);
}

export function requireWebAssembly(container: string, advice: string): void {
  if (typeof WebAssembly === "undefined") throw noWebAssembly(container, advice);
}
