import { RELATIONS } from "./sets.js";

const MAX_LISTED = 24;

export const byId = (id) => document.getElementById(id);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Text goes in as text nodes, never as markup. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function showPanel(session) {
  showSelection(session);
  showMatches(session);
  showRelations(session);
  showCut(session);
}

function showSelection(session) {
  const { run, selection, current, group } = session;
  byId("hint").hidden = Boolean(selection);
  byId("selection").hidden = !selection;
  if (!selection) return;
  const event = run.events[current];
  byId("event-name").textContent = group ? group.name : run.label(current);
  byId("event-text").textContent = group
    ? `An abstract event: ${counted(selection.events.length, "event")} on ${counted(selection.end.length, "host")}`
    : event.text;
  const census = selection.census();
  for (const kind of ["past", "concurrent", "future"])
    byId(`${kind}-count`).textContent = census[kind].toLocaleString("en");
  byId("expand").hidden = !group;
  for (const name of ["x", "y"]) {
    byId(`toggle-${name}`).textContent =
      `${session.holdsSelection(name) ? "Take out of" : "Add to"} ${name.toUpperCase()}`;
  }

  const rows = [
    ["After", links(run, session.neighbours("predecessors"))],
    ["Before", links(run, session.neighbours("successors"))],
    ["Vector time", [frontierOf(run, selection.past)]],
  ];
  if (!group) {
    if (event.partner >= 0) rows.push(["Rendezvous", links(run, [event.partner])]);
    rows.push(["Lamport time", [String(event.lamport)]]);
    for (let i = 0; i < event.fields.length; i += 2) rows.push([event.fields[i], [event.fields[i + 1]]]);
    rows.push(["Source", [event.location]]);
  }
  byId("facts").replaceChildren(
    ...rows.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, ...value)]),
  );
}

function links(run, events) {
  if (!events.length) return ["nothing"];
  const buttons = events
    .slice(0, MAX_LISTED)
    .map((event) =>
      element("button", { className: "link", value: event, title: run.events[event].text }, run.label(event)),
    );
  return events.length > MAX_LISTED ? [...buttons, `and ${events.length - MAX_LISTED} more`] : buttons;
}

function frontierOf(run, cut) {
  const last = [...cut].flatMap((position, host) => (position ? [run.label(run.event(host, position))] : []));
  return last.join(", ") || "nothing";
}

function showMatches({ query, matches, current }) {
  const at = matches.indexOf(current);
  const total = matches.length.toLocaleString("en");
  byId("match-count").textContent = !query.trim() ? "" : at < 0 ? `${total} found` : `${at + 1} of ${total}`;
  byId("match-actions").hidden = !matches.length;
}

function showRelations({ sets, selectors }) {
  for (const name of ["x", "y"]) {
    if (byId(name).value !== selectors[name]) byId(name).value = selectors[name];
    byId(`${name}-size`).textContent = sets[name] ? counted(sets[name].events.length, "event") : "";
    byId(`collapse-${name}`).disabled = !sets[name];
  }
  byId("relations").hidden = !sets.x || !sets.y;
  if (!sets.x || !sets.y) return;
  const [x, y] = ["x", "y"].map((name) => sets[name].proxy(byId(`${name}-proxy`).value));
  const answer = (holds) => element("td", { className: holds ? "yes" : "no" }, holds ? "yes" : "no");
  const rows = RELATIONS.map(({ name, words, holds }) =>
    element(
      "tr",
      { id: name },
      element("th", { scope: "row", title: name }, words),
      answer(holds(x, y)),
      answer(holds(y, x)),
    ),
  );
  byId("relation-rows").replaceChildren(...rows);
}

function showCut({ run, cut }) {
  byId("toggle-cut").textContent = cut ? "Hide" : "Show";
  byId("cut").hidden = !cut;
  if (!cut) return;
  const size = cut.reduce((sum, position) => sum + position, 0);
  byId("cut-summary").textContent = `${counted(size, "event")}, up to ${frontierOf(run, cut)}`;
}
