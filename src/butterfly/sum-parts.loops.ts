// Threads count into arrays of their own, which are added up afterwards.

function addTo(total: Int32Array, other: Int32Array, from: number, to: number): void {
  for (let at = from; at < to; at++) total[at] += other[at];
}

/** Adds a range of the others into the first array. */
export function sumParts(parts: Int32Array[], from: number, to: number): void {
  for (let part = 1; part < parts.length; part++) addTo(parts[0], parts[part], from, to);
}
