// The paper's algorithms by name.

import type { Algorithm } from "../bitruss/problem.js";
import { select } from "../graph/candidate/candidate.js";
import { indexAndPeel, type PeelSteps } from "./be-index.js";
import { bitBs } from "./bit-bs.js";
import { bitBu } from "./bit-bu.js";
import { bitBuPlus } from "./bit-bu-plus.js";
import { bitBuPlusPlus } from "./bit-bu-plus-plus.js";
import { bitPc, DEFAULT_TAU } from "./bit-pc.js";

const BOTTOM_UP = { "bit-bu": bitBu, "bit-bu+": bitBuPlus, "bit-bu++": bitBuPlusPlus };

function bottomUp(name: string, peel: PeelSteps): Algorithm {
  return async function* (run, problem) {
    await indexAndPeel(run, problem, await select(run, problem.graph, problem.bounds, 0), name, peel);
    yield 0;
  };
}

export function paperAlgorithm(
  name: "bit-bs" | "bit-pc" | keyof typeof BOTTOM_UP,
  tau = DEFAULT_TAU,
): Algorithm {
  if (name === "bit-bs") return bitBs;
  return name === "bit-pc" ? (run, problem) => bitPc(run, problem, tau) : bottomUp(name, BOTTOM_UP[name]);
}
