import fc from "fast-check";
import { expect, test } from "vitest";
import { openQueue, queueWords } from "../../../build/src/bitruss/peel/lazy/queue.js";
import {
  advance,
  applyFalls,
  deferFall,
  fillQueue,
  readyEdges,
  requeue,
  takeReady,
} from "../../../build/src/bitruss/peel/lazy/queue.loops.js";
import { property, seeded } from "../../support/graphs.js";

test("edges come out exactly when the level reaches their keys, as keys fall and rise", () =>
  property(
    200,
    fc.integer({ min: 1, max: 120 }),
    fc.constantFrom(5, 1000, 1e9),
    fc.nat(),
    async (edges, range, seed) => {
      const random = seeded(seed);
      const below = (limit) => Math.floor(random() * limit);
      const keys = new Map(Array.from({ length: edges }, (_, i) => [i + 1, below(range)]));
      const slack = Int32Array.of(0, ...keys.values());
      const queue = openQueue(slack, new Int32Array(queueWords(edges)), 0, 0);
      const flagged = new Set(keys.keys());
      fillQueue(queue, 1, edges + 1);
      while (keys.size > 0) {
        if (readyEdges(queue) === 0) {
          advance(queue);
          expect(queue.level).toBe(Math.min(...keys.values()));
        }
        expect(readyEdges(queue)).toBe([...keys.values()].filter((key) => key <= queue.level).length);
        const edge = takeReady(queue);
        expect(slack[edge]).toBe(2 * keys.get(edge) + (flagged.delete(edge) ? 1 : 0));
        keys.delete(edge);
        if (random() < 0.3 && queue.level < range) {
          keys.set(edge, queue.level + 1 + below(range - queue.level));
          requeue(queue, edge, keys.get(edge));
        }
        // Twice over, so that some edges are charged while they wait to applyFalls.
        const share = random() < 0.05 ? 1 : 0.1;
        for (const other of [...keys.keys(), ...keys.keys()]) {
          const loss = random() < share ? below(keys.get(other) / 2) : 0;
          keys.set(other, keys.get(other) - loss);
          slack[other] -= 2 * loss;
          if (slack[other] < 0) deferFall(queue, other);
        }
        applyFalls(queue);
      }
      expect(advance(queue)).toBe(false);
    },
  ));
