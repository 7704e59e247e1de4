/** A seed for each process, so that no file can be made to collide in the tables. No result depends on it. */
export const SEED: number = (Math.random() * 2 ** 32) | 0;
