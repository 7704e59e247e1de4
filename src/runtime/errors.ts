import { getSystemErrorMap } from "node:util";

/** What went wrong, for programs to branch on. Messages are for people and may change. */
export type ErrorCode = "USAGE" | "INPUT" | "LIMIT" | "MEMORY" | "IO" | "CHECKPOINT" | "WORKER" | "ABORTED";

interface Place {
  file?: string;
  line?: number;
}

/** The one error type of the library. Its message names the file and the line where they are known. */
export class BitrussError extends Error {
  readonly code: ErrorCode;
  /** The message without the place. */
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;

  constructor(code: ErrorCode, reason: string, { file, line, cause }: Place & { cause?: unknown } = {}) {
    const place = [file, line === undefined ? "" : `line ${line}`].filter(Boolean).join(", ");
    super(place === "" ? reason : `${place}: ${reason}`, cause === undefined ? undefined : { cause });
    this.name = code === "ABORTED" ? "AbortError" : "BitrussError";
    this.code = code;
    this.reason = reason;
    this.file = file;
    this.line = line;
  }
}

/** Fills in the parts of an input error's place that the stage which threw it could not know. */
export function placed(error: unknown, place: Place): unknown {
  if (!(error instanceof BitrussError) || (error.code !== "INPUT" && error.code !== "LIMIT")) return error;
  const { file = place.file, line = place.line, cause } = error;
  return new BitrussError(error.code, error.reason, { file, line, cause });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function abortedBy(signal?: AbortSignal): BitrussError {
  return new BitrussError("ABORTED", "the run was aborted", { cause: signal?.reason });
}

export function isClosedPipe(error: unknown): boolean {
  return error instanceof BitrussError && (error.cause as NodeJS.ErrnoException)?.code === "EPIPE";
}

/** Loading a module and starting a thread open files too, so this can come from anywhere. */
export function isOutOfDescriptors(error: unknown): boolean {
  return !(error instanceof BitrussError) && /\bE[MN]FILE\b/.test(messageOf(error));
}

/** Node.js calls a package missing if it cannot open its manifest. */
export function loadingError(cause: unknown): unknown {
  if ((cause as NodeJS.ErrnoException)?.code !== "ERR_MODULE_NOT_FOUND")
    return isOutOfDescriptors(cause) ? outOfDescriptors(cause) : cause;
  return new BitrussError("IO", `${messageOf(cause)}; install again, or raise ulimit -n`, { cause });
}

export function outOfDescriptors(cause: unknown): BitrussError {
  return new BitrussError("IO", "too many files are open; raise the limit with ulimit -n", { cause });
}

/** Puts a failed system call in plain words. `advice` names the flag that mends it. */
export function ioError(cause: unknown, action: string, file: string, advice?: string): BitrussError {
  if (cause instanceof BitrussError) return cause;
  const { code, errno = 0 } = cause as NodeJS.ErrnoException;
  const full = code === "ENOSPC" || code === "EDQUOT";
  if (isOutOfDescriptors(cause)) return outOfDescriptors(cause);
  const why = full
    ? "the disk is full (no space left on device)"
    : (getSystemErrorMap().get(errno)?.[1] ?? messageOf(cause));
  return new BitrussError("IO", `cannot ${action}: ${why}${advice ? `; ${advice}` : ""}`, { file, cause });
}

/** Shows a piece of the user's text inside a message: quoted, escaped and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Messages name the command's flags, which are the options' names in kebab case. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
