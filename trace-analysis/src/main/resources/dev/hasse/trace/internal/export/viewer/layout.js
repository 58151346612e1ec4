import { Refusal } from "./selector.js";

/** Puts each event in the earliest column after its predecessors. A collapsed group gets a column to itself. */
export class Layout {
  constructor(run, groups) {
    this.run = run;
    this.groups = groups;
    this.groupOf = new Int32Array(run.size).fill(-1);
    groups.forEach((group, number) => {
      for (const event of group.set.events) {
        if (this.groupOf[event] >= 0) {
          throw new Refusal(`It overlaps “${groups[this.groupOf[event]].name}”. Expand that first.`);
        }
        this.groupOf[event] = number;
      }
    });
    this.assignColumns(this.levels());
    this.collectEdges();
  }

  /** The event that stands for this one in the graph: itself, or the first of its group. */
  node(event) {
    return this.groupOf[event] < 0 ? event : this.groups[this.groupOf[event]].set.events[0];
  }

  levels() {
    const { events, size } = this.run;
    const waiting = new Int32Array(size);
    events.forEach(({ predecessors }, event) => {
      for (const before of predecessors) if (this.node(before) !== this.node(event)) waiting[this.node(event)]++;
    });
    const levels = new Int32Array(size);
    const ready = [...events.keys()].filter((event) => this.node(event) === event && !waiting[event]);
    for (const node of ready) {
      for (const event of this.groups[this.groupOf[node]]?.set.events ?? [node]) {
        for (const later of events[event].successors) {
          const next = this.node(later);
          if (next === node) continue;
          levels[next] = Math.max(levels[next], levels[node] + 1);
          if (--waiting[next] === 0) ready.push(next);
        }
      }
    }
    if (waiting.some((count) => count > 0)) {
      throw new Refusal("It would come both before and after a collapsed group. Expand that first.");
    }
    return levels;
  }

  assignColumns(levels) {
    const widths = new Int32Array(this.run.size);
    levels.forEach((level, event) => {
      if (this.groupOf[event] < 0) widths[level] = 1;
    });
    const places = this.groups.map((group) => widths[levels[group.set.events[0]]]++);
    this.width = 0;
    const starts = widths.map((width) => (this.width += width) - width);
    this.columns = levels.map((_, event) => starts[levels[this.node(event)]] + (places[this.groupOf[event]] ?? 0));
  }

  collectEdges() {
    const ends = [];
    this.run.events.forEach(({ predecessors }, event) => {
      for (const before of predecessors) if (this.node(before) !== this.node(event)) ends.push(before, event);
    });
    this.edges = Int32Array.from(ends);
  }

  firstFrom(host, column) {
    return this.run.firstPosition(host, (event) => this.columns[event] >= column);
  }

  /** The host's event that is closest to a column. */
  nearest(host, column) {
    const position = this.firstFrom(host, column);
    const left = this.run.event(host, Math.max(1, position - 1));
    const right = this.run.event(host, Math.min(this.run.length(host), position));
    return Math.abs(this.columns[left] - column) <= Math.abs(this.columns[right] - column) ? left : right;
  }
}
