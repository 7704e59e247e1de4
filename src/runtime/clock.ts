/** Milliseconds since the process began. `performance.now` would first have to be loaded. */
export function now(): number {
  return 1000 * process.uptime();
}
