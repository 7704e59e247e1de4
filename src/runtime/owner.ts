// What only the owner of the process may do. The command fills this in; as a library it stays empty, and the host's
// collector and V8 flags are left alone.

interface Owner {
  /** Called between the slices of the main thread's work. */
  limitGarbage?(): void;
  setV8Flag?(flag: string): void;
}

export const owner: Owner = {};
