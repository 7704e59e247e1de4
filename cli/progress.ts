// Progress: a line that keeps moving on a terminal, and an occasional plain one anywhere else.

import type { Progress } from "../pipelines/index.js";
import { say, showStatus } from "./terminal.js";
import { duration, mebibytes, whole } from "./words.js";

const DOING: Record<Progress["phase"], string> = {
  read: "reading",
  graph: "building the graph",
  count: "counting butterflies",
  bound: "bounding",
  peel: "peeling",
  group: "finding groups",
  rings: "looking for rings",
  verify: "verifying",
  write: "writing",
};

const QUIET_SECONDS = 0.3;
const LOG_SECONDS = { first: 5, most: 30 };

export function describeProgress({
  phase,
  epsilon,
  share,
  secondsLeft,
  seconds,
  rows,
  memoryBytes,
}: Progress): string {
  return [
    DOING[phase],
    phase === "read" && `${whole(rows)} rows`,
    epsilon !== undefined && `ε = ${whole(epsilon)}`,
    share !== undefined && `${Math.floor(100 * share)}%`,
    secondsLeft !== undefined && `about ${duration(Math.ceil(secondsLeft))} left`,
    `${duration(Math.floor(seconds))} so far`,
    mebibytes(memoryBytes),
  ]
    .filter(Boolean)
    .join(", ");
}

export function progressPrinter(): (progress: Progress) => void {
  let due = LOG_SECONDS.first;
  return (progress) => {
    const { seconds } = progress;
    if (process.stderr.isTTY && process.env.TERM !== "dumb") {
      if (seconds > QUIET_SECONDS) showStatus(describeProgress(progress));
    } else if (seconds >= due) {
      due = seconds + Math.min(seconds, LOG_SECONDS.most);
      say(describeProgress(progress));
    }
  };
}
