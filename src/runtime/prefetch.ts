// JavaScript has no prefetch instruction. Reading a loop's next targets in a tight loop of their own does the
// same job, since those cache misses overlap. The sum of what was read goes here, so that it is not optimised away.

const sink = new Int32Array(1);

export function keep(sum: number): void {
  sink[0] = sum;
}
