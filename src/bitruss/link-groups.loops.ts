import { Link } from "./bloom.js";
import { Tally } from "./weak-edges.loops.js";

/**
 * Open edges whose ids differ only in the last `shift` bits make a group. Until it is sorted, a link has those bits
 * of its edge below its twin's id.
 */
export interface Groups {
  linkStart: Int32Array;
  edges: number;
  shift: number;
}

function firstEdge(groups: Groups, group: number): number {
  return Math.max(1, Math.min(groups.edges + 1, group << groups.shift));
}

/** The most words of links that any of the first `count` groups has. */
export function largestGroup(groups: Groups, count: number): number {
  const { linkStart } = groups;
  let most = 0;
  for (let group = 0; group < count; group++)
    most = Math.max(most, linkStart[firstEdge(groups, group + 1)] - linkStart[firstEdge(groups, group)]);
  return most;
}

/** Overwrites the front of each thread's tallies with the places where it writes each group's links. */
export function placeGroups(groups: Groups, tallies: Int32Array[], from: number, to: number): void {
  for (let group = from; group < to; group++) {
    const first = firstEdge(groups, group);
    const end = firstEdge(groups, group + 1);
    let place = groups.linkStart[first];
    for (let part = 0; part < tallies.length; part++) {
      const own = tallies[part];
      own[group] = place;
      for (let edge = first; edge < end; edge++) place += Link.Words * own[Tally.Words * edge + Tally.Links];
    }
  }
}

/** Moves a group's links to their edges' lists. `scratch` has room for them, and a word for each edge. */
export function sortGroup(groups: Groups, links: Int32Array, scratch: Int32Array, group: number): void {
  const { linkStart, shift } = groups;
  const mask = (1 << shift) - 1;
  const first = firstEdge(groups, group);
  const end = firstEdge(groups, group + 1);
  for (let edge = first; edge < end; edge++) scratch[edge & mask] = linkStart[edge];
  let top = mask + 1;
  for (let at = linkStart[first], to = linkStart[end]; at < to; at += Link.Words) {
    scratch[top + Link.Bloom] = links[at + Link.Bloom];
    scratch[top + Link.Twin] = links[at + Link.Twin];
    top += Link.Words;
  }
  for (let at = mask + 1; at < top; at += Link.Words) {
    const both = scratch[at + Link.Twin];
    const place = scratch[both & mask];
    scratch[both & mask] = place + Link.Words;
    links[place + Link.Bloom] = scratch[at + Link.Bloom];
    links[place + Link.Twin] = both >> shift;
  }
}
