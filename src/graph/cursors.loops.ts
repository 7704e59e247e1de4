/** Gives some keys the places from `first` on, and each thread its stretch of them; returns the next place. */
export function placeKeys(
  counts: Int32Array[],
  starts: Int32Array,
  from: number,
  to: number,
  first: number,
): number {
  let place = first;
  for (let key = from; key < to; key++) {
    starts[key] = place;
    for (let part = 0; part < counts.length; part++) {
      const own = counts[part];
      const count = own[key];
      own[key] = place;
      place += count;
    }
  }
  return place;
}

export function sumKeys(counts: Int32Array[], from: number, to: number): number {
  let sum = 0;
  for (let part = 0; part < counts.length; part++) {
    const own = counts[part];
    for (let key = from; key < to; key++) sum += own[key];
  }
  return sum;
}
