// Written straight to its edge's list, nearly every link of a large index would miss the cache and the TLB. So it
// goes to a bin of lists, of which there are few enough to stay in both, and each bin is then sorted in cache.

import type { Run } from "../../../runtime/run.js";
import { claimChunks, defineTask, inRanges, type Share, type Steps } from "../../../runtime/threads/task.js";
import { compiled } from "../../../runtime/wasm/compiled.js";
import { Link } from "../bloom.js";
import type { BloomIndex } from "../bloom-index.js";
import { type Bins, largestBin, placeBins, sortBin } from "./link-bins.loops.js";

const loops = compiled({ largestBin, placeBins, sortBin });

const countOf = ({ edges, shift }: Bins): number => (edges >> shift) + 1;

/** The peel's workspace is still free, and each of `parts` threads sorts in its share of it. */
const scratchWords = ({ workspace }: BloomIndex, parts: number): number =>
  Math.floor(workspace.length / parts);

/** Bins are made smaller until the largest can be sorted. With one edge each, they need no sorting. */
function chooseBins({ tuning }: Run, index: BloomIndex, parts: number): Bins {
  const { edges, linkStart, links } = index;
  const direct = links.length <= Link.Words * tuning.directLinks;
  const wanted = direct ? 0 : Math.ceil(Math.log2(edges / tuning.linkBins));
  const spareBits = Math.clz32(edges) - 1;
  for (let shift = Math.min(wanted, spareBits); shift > 0; shift--) {
    const bins = { edges, linkStart, shift };
    if (loops.largestBin(bins, countOf(bins)) + (1 << shift) <= scratchWords(index, parts)) return bins;
  }
  return { edges, linkStart, shift: 0 };
}

/** Each thread's tallies give way to the places where it is to write each bin's links. */
export async function openBins(run: Run, index: BloomIndex, tallies: Int32Array[]): Promise<Bins> {
  const bins = chooseBins(run, index, tallies.length);
  const place = (from: number, to: number): void => loops.placeBins(bins, tallies, from, to);
  await run.team.here(inRanges(0, countOf(bins), place, 1 << (16 - bins.shift)));
  return bins;
}

const sortSome = defineTask(
  import.meta.url,
  function sortSome(job: Share & { bins: Bins; links: Int32Array; scratch: Int32Array[] }): Steps<void> {
    return claimChunks(job, (bin) => loops.sortBin(job.bins, job.links, job.scratch[job.part], bin));
  },
);

export async function sortBins({ team }: Run, index: BloomIndex, bins: Bins, parts: number): Promise<void> {
  if (bins.shift === 0) return;
  const words = scratchWords(index, parts);
  const scratch = Array.from({ length: parts }, (_, at) =>
    index.workspace.subarray(at * words, (at + 1) * words),
  );
  await team.spread(sortSome, { bins, links: index.links, scratch }, countOf(bins), parts);
}
