import { expect, onTestFinished, test } from "vitest";
import { spreadCursors } from "../../build/src/graph/cursors.js";
import { startRun } from "../../build/src/runtime/run.js";
import { seeded, tuned } from "../support/graphs.js";

test.each([
  [1, 1000],
  [4, 0],
  [4, 300_001],
])(
  "%i threads get stretches of %i keys that lie side by side, in the order of the keys",
  async (threads, keys) => {
    const run = startRun(tuned({}, { threads }));
    onTestFinished(() => run.close());
    run.team.hire(1);
    const random = seeded(keys);
    const counts = Array.from({ length: threads }, () =>
      Int32Array.from({ length: keys }, () => 4 * random()),
    );
    const cursors = counts.map((own) => {
      const copy = run.memory.ints(keys);
      copy.set(own);
      return copy;
    });
    const starts = run.memory.ints(keys + 1);
    const total = await spreadCursors(run.team, cursors, starts);

    let [place, wrong] = [0, 0];
    for (let key = 0; key < keys; key++) {
      if (starts[key] !== place) wrong++;
      for (let part = 0; part < threads; place += counts[part++][key])
        if (cursors[part][key] !== place) wrong++;
    }
    expect({ wrong, total, last: starts[keys] }).toEqual({ wrong: 0, total: place, last: place });
  },
);
