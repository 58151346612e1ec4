import { Pen } from "./pen.js";
import { clamp } from "./viewport.js";

// Beyond these, single marks could not be told apart, and drawing them would only cost frames.
const MAX_EDGES_DRAWN = 900;
const MIN_STEP_FOR_DOTS = 9;
const MIN_ROOM_FOR_LABEL = 44;

/** Draws the part of the space-time diagram that is in view. */
export class Diagram {
  constructor(canvas, view) {
    this.pen = new Pen(canvas);
    this.view = view;
  }

  /** Returns whether there was room for the edges. */
  draw(session) {
    const { pen, view } = this;
    this.session = session;
    this.run = session.run;
    this.layout = session.layout;
    this.radius = clamp(view.step / 4, 2.5, 6.5);
    this.maxLines = clamp(Math.floor((view.lane - 44) / 16), 1, 3);
    this.firstColumn = view.columnAt(view.gutter - 80);
    this.lastColumn = view.columnAt(view.width + 80);
    const lanes = [];
    for (let host = view.laneAt(0); host <= view.laneAt(view.height); host++) lanes.push(host);

    pen.begin();
    lanes.forEach((host) => this.drawLane(host));
    const hasEdges = this.drawEdges();
    if (session.cut) this.drawCut();
    lanes.forEach((host) => this.drawEvents(host));
    this.layout.groups.forEach((group) => this.drawGroup(group));
    if (session.current !== null) this.drawFocus(session.current);
    this.drawNames(lanes);
    return hasEdges;
  }

  /** The event under a point, or null. */
  eventAt(x, y) {
    if (x < this.view.gutter) return null;
    const group = this.layout.groups.find(({ set }) => {
      const [top, bottom] = [set.events[0], set.events.at(-1)];
      return Math.abs(this.x(top) - x) <= 12 && y >= this.y(top) - 12 && y <= this.y(bottom) + 12;
    });
    if (group) return group.set.events[0];
    const event = this.layout.nearest(this.view.laneAt(y), this.view.columnAt(x));
    return Math.hypot(this.x(event) - x, this.y(event) - y) <= 18 ? event : null;
  }

  x(event) {
    return this.view.x(this.layout.columns[event]);
  }

  y(event) {
    return this.view.y(this.run.events[event].host);
  }

  standing(event) {
    return this.session.selection?.standing(event) ?? "event";
  }

  /** Where a cut that holds this many of the host's events crosses its lane. */
  boundary(host, position) {
    const gap = Math.min(this.view.step / 2, 80);
    const x = position ? this.x(this.run.event(host, position)) + gap : this.view.x(0) - Math.min(gap, 48);
    return clamp(x, -10, this.view.width + 10);
  }

  /** Shades a lane from one edge of the view to just past an event, or to the selection, where two bands meet. */
  drawBand(event, side, colour) {
    const reach = this.session.selection.members.has(event) ? 0 : Math.min(this.view.step / 2, 22);
    const x = clamp(this.x(event) - side * reach, 0, this.view.width);
    this.pen.box(side < 0 ? 0 : x, this.y(event) - 11, side < 0 ? x : this.view.width - x, 22, colour, 0.13);
  }

  drawLane(host) {
    const { pen, view, run } = this;
    const y = view.y(host);
    const { selection } = this.session;
    if (selection?.past[host]) this.drawBand(run.event(host, selection.past[host]), -1, "past");
    if (selection && selection.future[host] <= run.length(host)) {
      this.drawBand(run.event(host, selection.future[host]), 1, "future");
    }
    pen.box(0, y - 0.5, view.width, 1, "lane");
  }

  drawEdges() {
    const { columns, edges } = this.layout;
    const visible = [];
    for (let i = 0; i < edges.length && visible.length <= MAX_EDGES_DRAWN; i += 2) {
      if (columns[edges[i]] > this.lastColumn || columns[edges[i + 1]] < this.firstColumn) continue;
      const [from, to] = [this.y(edges[i]), this.y(edges[i + 1])];
      if (Math.max(from, to) >= 0 && Math.min(from, to) <= this.view.height) visible.push(i);
    }
    if (visible.length > MAX_EDGES_DRAWN) return false;
    for (const i of visible) this.drawEdge(edges[i], edges[i + 1]);
    return true;
  }

  drawEdge(from, to) {
    const { pen, view, run } = this;
    const [tail, head] = [this.standing(from), this.standing(to)];
    let colour = "edge";
    if (head === "past" || head === "selected") colour = "past";
    else if (tail === "future" || tail === "selected") colour = "future";
    const [x1, y1, x2, y2] = [this.x(from), this.y(from), this.x(to), this.y(to)];
    const rendezvous = run.events[from].partner === to;
    const width = rendezvous ? 4 : tail === "selected" || head === "selected" ? 2.2 : 1.2;
    // Canvas coordinates lose precision far outside the view.
    const [left, right] = [Math.max(x1, -50), Math.min(x2, view.width + 50)];
    const yAt = (x) => y1 + ((y2 - y1) * (x - x1)) / (x2 - x1);
    pen.line([left, yAt(left), right, yAt(right)], colour, width);
    if (y1 === y2 || rendezvous || view.step < 2 * MIN_STEP_FOR_DOTS || x2 > right) return;
    const angle = Math.atan2(y2 - y1, x2 - x1);
    const clearance = this.layout.groupOf[to] < 0 ? this.radius + 1.5 : 11 / Math.max(0.5, Math.cos(angle));
    pen.arrowhead(x2 - clearance * Math.cos(angle), y2 - clearance * Math.sin(angle), angle, colour);
  }

  drawCut() {
    const { view } = this;
    const points = [...this.session.cut].flatMap((position, host) => {
      const x = this.boundary(host, position);
      return [x, view.y(host) - view.lane * 0.4, x, view.y(host) + view.lane * 0.25];
    });
    this.pen.line(points, "cut", 2, [7, 4]);
  }

  drawEvents(host) {
    const { layout, run, view } = this;
    const first = run.event(host, layout.firstFrom(host, this.firstColumn));
    const end = run.event(host, layout.firstFrom(host, this.lastColumn));
    let tickAt = -Infinity;
    let matchAt = -Infinity;
    for (let event = first; event < end; event++) {
      if (layout.groupOf[event] >= 0) continue;
      if (view.step >= MIN_STEP_FOR_DOTS) {
        this.drawEvent(event);
        continue;
      }
      const x = this.x(event);
      if (x - matchAt >= 3 && this.session.matched.has(event))
        this.pen.box((matchAt = x) - 1.5, view.y(host) - 13, 3, 6, "match");
      if (x - tickAt >= 3) this.pen.box((tickAt = x) - 1, view.y(host) - 4, 2, 8, this.standing(event));
    }
  }

  drawEvent(event) {
    const { pen, radius, session } = this;
    const [x, y] = [this.x(event), this.y(event)];
    const standing = this.standing(event);
    if (session.matched.has(event)) pen.circle(x, y, radius + 4.5, "match");
    // Hollow, so that concurrent events stand out without colour too.
    if (standing === "concurrent") pen.circle(x, y, radius - 1, "paper", standing);
    else pen.circle(x, y, radius, standing);
    this.drawBadges(event, x, y + radius + 11);
    const room = Math.min(
      this.roomAround(event) - 10,
      170,
      2 * (x - this.view.gutter) - 4,
      2 * (this.view.width - x) - 4,
    );
    if (room < MIN_ROOM_FOR_LABEL) return;
    const text = this.run.events[event].text || this.run.label(event);

    pen.paragraph(text, x, y - radius - 13, this.maxLines, {
      room,
      font: standing === "selected" ? "600 12px" : "12px",
    });
  }

  roomAround(event) {
    const { events } = this.run;
    const gap = (other) =>
      events[other]?.host === events[event].host ? Math.abs(this.x(other) - this.x(event)) : Infinity;
    return this.view.step < 24 ? 0 : Math.min(gap(event - 1), gap(event + 1));
  }

  drawBadges(event, x, y) {
    const names = ["x", "y"].filter((name) => this.session.sets[name]?.members.has(event));
    names.forEach((name, i) => {
      const centre = x + (i - (names.length - 1) / 2) * 15;
      this.pen.circle(centre, y, 7, name);
      this.pen.text(name.toUpperCase(), centre, y + 0.5, { colour: "paper", font: "700 10px", halo: false });
    });
  }

  drawGroup({ name, set }) {
    const { pen } = this;
    const [top, bottom] = [set.events[0], set.events.at(-1)];
    const x = this.x(top);
    const standings = new Set([...set.beginning, ...set.end].map((event) => this.standing(event)));
    const colour = ["selected", "past", "future"].find((standing) => standings.has(standing)) ?? this.standing(top);
    if (set.events.some((event) => this.session.matched.has(event)))
      pen.capsule(x, this.y(top), this.y(bottom), 14, "match");
    pen.capsule(x, this.y(top), this.y(bottom), 10, "paper", colour);
    for (const event of set.beginning) pen.circle(x, this.y(event), 5, colour);
    pen.paragraph(`${name} (${set.events.length})`, x, this.y(top) - 23, this.maxLines, {
      room: Math.max(60, this.view.step - 10),
      font: "600 12px",
    });
  }

  drawFocus(event) {
    if (this.layout.groupOf[event] < 0)
      this.pen.circle(this.x(event), this.y(event), this.radius + 3.5, null, "selected");
  }

  drawNames(lanes) {
    const { pen, view } = this;
    pen.box(0, 0, view.gutter, view.height, "paper");
    pen.box(view.gutter - 1, 0, 1, view.height, "lane");
    const style = { room: view.gutter - 16, align: "right", font: "600 13px", halo: false };
    for (const host of lanes) {
      const name = this.run.hosts[host];
      // Long names tend to differ at their ends.
      const shown = name.length > 24 ? `${name.slice(0, 6)}…${name.slice(-17)}` : name;
      pen.text(shown, view.gutter - 12, view.y(host), style);
    }
  }
}
