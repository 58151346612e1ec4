import { Layout } from "./layout.js";
import { raise } from "./run.js";
import { Refusal, search, select, selectorOf } from "./selector.js";
import { EventSet } from "./sets.js";

/** What the user has chosen in one execution. It knows nothing of the page. */
export class Session {
  current = null;
  selection = null;
  cut = null;
  query = "";
  matches = [];
  matched = new Set();
  sets = { x: null, y: null };
  selectors = { x: "", y: "" };

  constructor(run) {
    this.run = run;
    this.layout = new Layout(run, []);
  }

  get group() {
    return this.layout.groups[this.layout.groupOf[this.current]] ?? null;
  }

  /** Selects an event, or the collapsed group that it is in, or with null nothing. */
  choose(event) {
    this.current = event;
    this.selection = event === null ? null : (this.group?.set ?? new EventSet(this.run, [event]));
  }

  requireSelection() {
    if (!this.selection) throw new Refusal("Select an event first.");
    return this.selection;
  }

  moveAlong(direction) {
    if (this.current === null) return this.choose(this.run.causalOrder[0]);
    const { events } = this.run;
    let next = this.current;
    while (this.selection.members.has(next)) next += direction;
    if (events[next]?.host === events[this.current].host) this.choose(next);
  }

  moveAcross(direction) {
    if (this.current === null) return this.choose(this.run.causalOrder[0]);
    const host = this.run.events[this.current].host + direction;
    if (host in this.run.hosts) this.choose(this.layout.nearest(host, this.layout.columns[this.current]));
  }

  moveToEnd(last) {
    const host = this.run.events[this.current]?.host ?? 0;
    this.choose(this.run.event(host, last ? this.run.length(host) : 1));
  }

  /** Goes to one of the "predecessors" or "successors", on another host if there is one. */
  follow(kind) {
    const neighbours = this.neighbours(kind);
    const { host } = this.run.events[this.current];
    const next = neighbours.find((event) => this.run.events[event].host !== host) ?? neighbours[0];
    if (next !== undefined) this.choose(next);
  }

  neighbours(kind) {
    const { events, members } = this.requireSelection();
    return [...new Set(events.flatMap((event) => this.run.events[event][kind]))].filter((event) => !members.has(event));
  }

  find(query) {
    this.query = query;
    this.matches = search(this.run, query);
    this.matched = new Set(this.matches);
  }

  nextMatch(direction) {
    const count = this.matches.length;
    const at = this.matches.indexOf(this.current);
    if (count) this.choose(this.matches[at < 0 ? (direction > 0 ? 0 : count - 1) : (at + direction + count) % count]);
  }

  define(name, selector) {
    this.selectors[name] = selector;
    this.sets[name] = null;
    const events = select(this.run, selector);
    if (events.length) this.sets[name] = new EventSet(this.run, events);
  }

  assign(name, events) {
    this.sets[name] = events.length ? new EventSet(this.run, events) : null;
    this.selectors[name] = selectorOf(this.run, this.sets[name]?.events ?? []);
  }

  holdsSelection(name) {
    return this.requireSelection().events.every((event) => this.sets[name]?.members.has(event));
  }

  toggleMembership(name) {
    const { events, members } = this.requireSelection();
    const old = this.sets[name]?.events ?? [];
    const present = this.holdsSelection(name);
    this.assign(name, present ? old.filter((event) => !members.has(event)) : [...old, ...events]);
  }

  /** Collapses a set's convex closure, without which the diagram would have a cycle. Returns how much that added. */
  collapse(name, events) {
    if (!events?.length) throw new Refusal("There is nothing to collapse: search for events, or put some in X.");
    const set = new EventSet(this.run, events).convexClosure();
    // A group inside the new one becomes part of it.
    const others = this.layout.groups.filter((group) => !group.set.events.every((event) => set.members.has(event)));
    const parts = this.layout.groups.filter((group) => !others.includes(group));
    this.layout = new Layout(this.run, [...others, { name, set, parts }]);
    this.choose(set.events[0]);
    return set.events.length - events.length;
  }

  expand() {
    const { group } = this;
    this.layout = new Layout(this.run, [...this.layout.groups.filter((other) => other !== group), ...group.parts]);
    this.choose(this.current);
  }

  toggleCut() {
    this.cut = this.cut ? null : this.requireSelection().past.slice();
  }

  /** The least consistent cut that also holds the selection. */
  extendCut() {
    this.cut = raise(this.requireSelection().past.slice(), this.cut ?? []);
  }

  /** The greatest consistent cut that leaves the selection out. */
  shrinkCut() {
    const limits = this.requireSelection().future.map((first) => first - 1);
    this.cut = Int32Array.from(limits, (limit, host) => Math.min(limit, this.cut?.[host] ?? limit));
  }
}
