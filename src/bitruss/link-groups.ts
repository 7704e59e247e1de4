// Written straight to its edge's list, nearly every link of a large index would miss the cache and the TLB. So it
// goes to a group of lists, of which there are few enough to stay in both, and each group is then sorted in cache.

import { compiled } from "../runtime/compiled.js";
import { claimChunks, defineKernel, inRanges, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { Link } from "./bloom.js";
import type { BloomIndex } from "./bloom-index.js";
import { type Groups, largestGroup, placeGroups, sortGroup } from "./link-groups.loops.js";

const loops = compiled({ largestGroup, placeGroups, sortGroup });

const countOf = ({ edges, shift }: Groups): number => (edges >> shift) + 1;

/** The peel's workspace is still free, and each of `parts` threads sorts in its share of it. */
const scratchWords = ({ workspace }: BloomIndex, parts: number): number =>
  Math.floor(workspace.length / parts);

/** Groups are made smaller until the largest can be sorted. With one edge each, they need no sorting. */
function chooseGroups({ tuning }: Run, index: BloomIndex, parts: number): Groups {
  const { edges, linkStart, links } = index;
  const direct = links.length <= Link.Words * tuning.directLinks;
  const wanted = direct ? 0 : Math.ceil(Math.log2(edges / tuning.linkGroups));
  const spareBits = Math.clz32(edges) - 1;
  for (let shift = Math.min(wanted, spareBits); shift > 0; shift--) {
    const groups = { edges, linkStart, shift };
    if (loops.largestGroup(groups, countOf(groups)) + (1 << shift) <= scratchWords(index, parts))
      return groups;
  }
  return { edges, linkStart, shift: 0 };
}

/** Each thread's tallies give way to the places where it is to write each group's links. */
export async function openGroups(run: Run, index: BloomIndex, tallies: Int32Array[]): Promise<Groups> {
  const groups = chooseGroups(run, index, tallies.length);
  const place = (from: number, to: number): void => loops.placeGroups(groups, tallies, from, to);
  await run.team.here(inRanges(0, countOf(groups), place, 1 << (16 - groups.shift)));
  return groups;
}

const sortSome = defineKernel(
  import.meta.url,
  function sortSome(job: Share & { groups: Groups; links: Int32Array; scratch: Int32Array[] }): Steps<void> {
    return claimChunks(job, (group) => loops.sortGroup(job.groups, job.links, job.scratch[job.part], group));
  },
);

export async function sortGroups(
  { team }: Run,
  index: BloomIndex,
  groups: Groups,
  parts: number,
): Promise<void> {
  if (groups.shift === 0) return;
  const words = scratchWords(index, parts);
  const scratch = Array.from({ length: parts }, (_, at) =>
    index.workspace.subarray(at * words, (at + 1) * words),
  );
  await team.spread(sortSome, { groups, links: index.links, scratch }, countOf(groups), parts);
}
