import { bindControls } from "./controls.js";
import { Diagram } from "./diagram.js";
import { Overview } from "./overview.js";
import { byId, counted, showPanel } from "./panel.js";
import { Run } from "./run.js";
import { Refusal } from "./selector.js";
import { Session } from "./session.js";
import { Viewport, clamp } from "./viewport.js";

/** Holds the page together: runs the user's actions, and redraws at most once a frame. */
class App {
  view = new Viewport();
  diagram = new Diagram(byId("diagram"), this.view);
  overview = new Overview(byId("overview"), this.view);
  sessions = [];
  frameRequested = false;
  changed = true;

  constructor(executions) {
    this.executions = executions;
    byId("execution").hidden = executions.length < 2;
    executions.forEach(({ name }, number) => byId("execution").add(new Option(`${number}: ${name || "unnamed"}`)));
    const dark = matchMedia("(prefers-color-scheme: dark)");
    this.setTheme(dark.matches);
    dark.addEventListener("change", () => this.setTheme(dark.matches));
    this.open(0);
    bindControls(this);
    new ResizeObserver(() => this.redraw()).observe(byId("diagram"));
    byId("diagram").focus();
  }

  open(number) {
    this.session = this.sessions[number] ??= new Session(new Run(this.executions[number]));
    const { run, query } = this.session;
    const summary = `${counted(run.size, "event")} on ${counted(run.hosts.length, "host")}`;
    byId("summary").textContent = summary;
    byId("search").value = query;
    document.title = `${run.name || summary} · Hasse`;
    this.longestName = Math.max(...run.hosts.map((name) => name.length));
    this.measure();
    this.view.open();
    this.act(() => {});
    this.paint();
  }

  act(action) {
    const { session } = this;
    const { current, layout } = session;
    const wasWhole = this.view.step === this.view.fittingStep;
    this.say("");
    try {
      action(session);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.say(error.message);
    }
    this.measure();
    if (wasWhole && session.layout !== layout) this.view.fit();
    if (session.current !== null && (session.current !== current || session.layout !== layout)) {
      this.view.reveal(session.layout.columns[session.current], session.run.events[session.current].host);
    }
    showPanel(session);
    this.changed = true;
    this.redraw();
  }

  say(message) {
    byId("notice").textContent = message;
  }

  hover(event) {
    const { run } = this.session;
    byId("diagram").title = event === null ? "" : `${run.label(event)}\n${run.events[event].text}`;
    byId("diagram").classList.toggle("pointing", event !== null);
  }

  /** Zooming keeps the selected event in place, if it is in view. */
  anchor() {
    const x = this.session.current === null ? -1 : this.diagram.x(this.session.current);
    return x >= this.view.gutter && x <= this.view.width ? x : undefined;
  }

  setTheme(dark) {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    this.changed = true;
    this.redraw();
  }

  toggleTheme() {
    this.setTheme(document.documentElement.dataset.theme !== "dark");
  }

  measure() {
    const { view, session } = this;
    view.width = byId("diagram").clientWidth;
    view.height = byId("diagram").clientHeight;
    view.gutter = clamp(this.longestName * 8.5 + 28, 64, Math.min(220, view.width / 3));
    view.frame(session.layout.width, session.run.hosts.length);
  }

  redraw() {
    if (this.frameRequested) return;
    this.frameRequested = true;
    requestAnimationFrame(() => {
      this.frameRequested = false;
      this.paint();
    });
  }

  paint() {
    this.measure();
    byId("crowded").hidden = this.diagram.draw(this.session);
    this.overview.draw(this.session, this.changed);
    this.changed = false;
  }
}

window.viewer = new App(JSON.parse(byId("trace").textContent).executions);
