// From a seed to a ring in time, or of like ratings. A grid only gives the seed. Here each item gets the lane and the
// window of its own in which most of the ring's accounts acted on it, as in CopyCatch (Beutel et al., WWW 2013); then the
// accounts are chosen afresh for those slots, and so on. Both choices follow the rule of refine.ts.

import { degreeOf } from "../graph/neighbours.js";
import type { Run } from "../runtime/run.js";
import type { Steps } from "../runtime/threads/task.js";
import { type Events, firstFrom } from "./events.js";
import { belonging, MOST_TURNS } from "./refine.js";
import type { Block, Sizes } from "./score.js";

/** What one lane has in one window. */
export const enum Slot {
  /** Its events. */
  From = 0,
  To = 1,
  /** When the window opens. */
  Opens = 2,
  /** The ring's accounts in it, and their events in the whole lane. */
  Accounts = 3,
  InLane = 4,
  Words = 5,
}

/** One ring at a time. */
export class LockstepRefiner {
  accounts: Int32Array;
  /** `Slot.Words` for each item. */
  slots: Int32Array;
  /** In ticks. */
  width = 0;
  /** Events that have been sorted so far. */
  work = 0;
  private readonly room: { accounts: Int32Array; slots: Int32Array; events: Int32Array };
  /** By account; all 0 between two calls. */
  private readonly counts: Int32Array;
  private readonly latest: Int32Array;

  /** `whole` counts the items, and as its edges the events. */
  constructor(
    private readonly run: Run,
    readonly events: Events,
    private readonly whole: Sizes,
  ) {
    const { memory } = run;
    memory.require(4 * (3 * whole.upper + Slot.Words * whole.lower + events.count), "refining rings");
    this.room = {
      accounts: memory.ints(whole.upper),
      slots: memory.ints(Slot.Words * whole.lower),
      events: memory.ints(events.count),
    };
    ({ accounts: this.accounts, slots: this.slots } = this.room);
    [this.counts, this.latest] = [memory.zeros(whole.upper), memory.zeros(whole.upper)];
  }

  /** The slots that there are to choose from. */
  get choices(): number {
    const { clock, lanes, count } = this.events;
    return Math.min(count, this.whole.lower * lanes * (clock ? Math.max(1, clock.span / this.width) : 1));
  }

  /** Takes the accounts, and for each of the items its best slot. */
  load(accounts: Iterable<number>, items: Set<number>, width: number): void {
    let count = 0;
    for (const account of accounts) this.room.accounts[count++] = account;
    this.accounts = this.room.accounts.subarray(0, count);
    this.width = width;
    this.chooseSlots((item) => items.has(item));
  }

  *refine(): Steps<void> {
    let block = this.block();
    for (
      let turn = 0, resting = 0;
      turn < MOST_TURNS && resting < 2 && block.edges > block.expected;
      turn++
    ) {
      const [accountVolume, slotVolume] = this.volumes();
      const { whole, choices } = this;
      if (turn % 2 === 0)
        this.chooseAccounts(belonging(block, block.upper, whole.upper, slotVolume, whole.edges));
      else {
        const belongs = belonging(block, block.lower, choices, accountVolume, whole.edges);
        this.chooseSlots((_, own, traffic) => belongs(own, traffic));
      }
      const next = this.block();
      resting = next.edges === block.edges && next.expected === block.expected ? resting + 1 : 0;
      block = next;
      yield;
    }
    const items = new Set(this.items());
    this.chooseSlots((item) => items.has(item));
  }

  /** Drops the accounts that are in none of its slots, as some are when the windows have moved. */
  dropIdle(): void {
    const edges = this.eachEvent(() => {});
    let kept = 0;
    for (const [place, vertex] of this.accounts.entries())
      if (edges[place] > 0) this.accounts[kept++] = vertex;
    this.accounts = this.accounts.subarray(0, kept);
  }

  items(): Int32Array {
    const { lane, lanes } = this.events;
    return Int32Array.from({ length: this.slots.length / Slot.Words }, (_, at) =>
      Math.floor(lane[this.slots[Slot.Words * at + Slot.From]] / lanes),
    );
  }

  /** The times of all its accounts' events, in order. They are valid until the ring is changed. */
  ownTimes(): Int32Array {
    const own = this.ownEvents();
    for (let at = 0; at < own.length; at++) own[at] = this.events.time[own[at]];
    return own.sort();
  }

  /** Visits its events; returns the slots that each of its accounts is in, and puts those in order. */
  eachEvent(visit: (event: number) => void): Int32Array {
    const { counts, latest, slots, accounts } = this;
    const { account } = this.events;
    for (const vertex of accounts.sort()) latest[vertex] = -1;
    for (let at = 0; at < slots.length; at += Slot.Words)
      for (let event = slots[at + Slot.From]; event < slots[at + Slot.To]; event++) {
        if (latest[account[event]] === 0) continue;
        if (latest[account[event]] !== at + 1) counts[account[event]]++;
        latest[account[event]] = at + 1;
        visit(event);
      }
    const edges = this.room.events.subarray(0, accounts.length);
    for (const [place, vertex] of accounts.entries()) {
      edges[place] = counts[vertex];
      counts[vertex] = latest[vertex] = 0;
    }
    return edges;
  }

  close(): void {
    this.run.memory.free(this.counts, this.latest, ...Object.values(this.room));
  }

  /** All events of its accounts, and all in its slots. */
  volumes(): [accounts: number, slots: number] {
    let traffic = 0;
    for (let at = 0; at < this.slots.length; at += Slot.Words)
      traffic += this.slots[at + Slot.To] - this.slots[at + Slot.From];
    return [
      this.accounts.reduce((sum, account) => sum + degreeOf(this.events.ofAccounts, account), 0),
      traffic,
    ];
  }

  block(): Block {
    const [accountVolume, slotVolume] = this.volumes();
    let edges = 0;
    for (let at = Slot.Accounts; at < this.slots.length; at += Slot.Words) edges += this.slots[at];
    const [upper, lower] = [this.accounts.length, this.slots.length / Slot.Words];
    return { upper, lower, edges, expected: (accountVolume * slotVolume) / this.whole.edges };
  }

  private ownEvents(): Int32Array {
    const { start, to } = this.events.ofAccounts;
    let count = 0;
    for (const account of this.accounts)
      for (let at = start[account]; at < start[account + 1]; at++) this.room.events[count++] = to[at];
    this.work += count;
    return this.room.events.subarray(0, count);
  }

  /** Slides a window along the accounts' events in each lane. */
  private chooseSlots(takes: (item: number, accounts: number, traffic: number) => boolean): void {
    const { events, counts, width } = this;
    const { account, lane, time, lanes } = events;
    const own = this.ownEvents().sort();
    const { slots } = this.room;
    let words = 0;
    for (let first = 0, end = 0; first < own.length; first = end) {
      const item = Math.floor(lane[own[first]] / lanes);
      let [most, bestLeft, bestRight, inLane] = [1, 0, 0, 0];
      while (end < own.length && Math.floor(lane[own[end]] / lanes) === item) {
        const [start, before] = [end, most];
        let [left, accounts] = [end, 0];
        for (; end < own.length && lane[own[end]] === lane[own[start]]; end++) {
          if (counts[account[own[end]]]++ === 0) accounts++;
          for (; time[own[end]] - time[own[left]] > width; left++)
            if (--counts[account[own[left]]] === 0) accounts--;
          if (accounts <= most) continue;
          most = accounts;
          bestLeft = own[left];
          bestRight = own[end];
        }
        for (; left < end; left++) counts[account[own[left]]] = 0;
        if (most > before) inLane = end - start;
      }
      if (most < 2) continue;
      const opens = Math.floor((time[bestLeft] + time[bestRight] - width + 1) / 2);
      const [from, to] = [opens, opens + width + 1].map((moment) =>
        firstFrom(events, lane[bestLeft], moment),
      );
      if (!takes(item, most, to - from)) continue;
      slots.set([from, to, opens, most, inLane], words);
      words += Slot.Words;
    }
    this.slots = slots.subarray(0, words);
  }

  private chooseAccounts(belongs: (own: number, degree: number) => boolean): void {
    const { counts, latest, slots } = this;
    const { account, ofAccounts } = this.events;
    const room = this.room.accounts;
    /** Visits each account once for each slot that it is in. */
    const eachPair = (sign: number, visit: (vertex: number, slot: number) => void): void => {
      for (let at = 0; at < slots.length; at += Slot.Words) {
        for (let event = slots[at + Slot.From]; event < slots[at + Slot.To]; event++) {
          if (latest[account[event]] !== sign * (at + 1)) visit(account[event], at);
          latest[account[event]] = sign * (at + 1);
        }
      }
    };
    let [touched, kept] = [0, 0];
    eachPair(1, (vertex) => {
      if (counts[vertex]++ === 0) room[touched++] = vertex;
    });
    for (let at = 0; at < touched; at++)
      counts[room[at]] = Number(belongs(counts[room[at]], degreeOf(ofAccounts, room[at])));
    for (let at = Slot.Accounts; at < slots.length; at += Slot.Words) slots[at] = 0;
    eachPair(-1, (vertex, slot) => {
      slots[slot + Slot.Accounts] += counts[vertex];
    });
    for (const vertex of room.subarray(0, touched)) {
      if (counts[vertex] === 1) room[kept++] = vertex;
      counts[vertex] = latest[vertex] = 0;
    }
    this.accounts = room.subarray(0, kept);
  }
}
