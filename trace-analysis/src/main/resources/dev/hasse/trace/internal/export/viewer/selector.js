/** A mistake in what the user typed or asked for. Its message is shown as it is. */
export class Refusal extends Error {}

const RANGE = /^(?::(\d+)(?:-(\d+))?)? *(?:,|$)/;
const REGEX_TERM = /^\/((?:\\.|\[(?:\\.|[^\\\]])*\]|[^\\[])*?)\/(i?) *(?:,|$)/;

/** Reads the selectors of `hasse trace relate`: host, host:n, host:from-to and /regex/, separated by commas. */
export function select(run, selector) {
  const events = new Set();
  let rest = selector.trim();
  while (rest) {
    const term = hostTerm(run, rest, true) ?? hostTerm(run, rest, false) ?? regexTerm(run, rest);
    if (!term) throw new Refusal(`“${rest}” is not host:n, host:from-to or /regex/.`);
    for (const event of term.events) events.add(event);
    rest = rest.slice(term.length).trimStart();
  }
  return [...events];
}

/** Writes events, in ascending order, as the shortest list of ranges. */
export function selectorOf(run, events) {
  const terms = [];
  const adjoins = (a, b) => b === a + 1 && run.events[a].host === run.events[b].host;
  for (let first = 0, last = 0; first < events.length; first = ++last) {
    while (adjoins(events[last], events[last + 1])) last++;
    terms.push(run.label(events[first]) + (last > first ? `-${run.events[events[last]].sequence}` : ""));
  }
  return terms.join(", ");
}

/** Finds, in causal order, the events that a selector names, or else those whose text or fields hold the words. */
export function search(run, query) {
  if (!query.trim()) return [];
  let found;
  try {
    const selected = new Set(query.includes(":") || query.startsWith("/") ? select(run, query) : []);
    if (selected.size) found = (index) => selected.has(index);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  const words = query.trim().toLowerCase();
  const holdsWords = (text) => text.toLowerCase().includes(words);
  found ??= (index) => {
    const { text, fields } = run.events[index];
    return holdsWords(text) || fields.some((value, i) => i % 2 === 1 && holdsWords(value));
  };
  return [...run.causalOrder].filter(found);
}

function hostTerm(run, text, numbered) {
  const longestFirst = [...run.hosts.entries()]
    .filter(([, name]) => text.startsWith(name))
    .sort(([, a], [, b]) => b.length - a.length);
  for (const [host, name] of longestFirst) {
    const range = RANGE.exec(text.slice(name.length));
    if (!range || numbered !== (range[1] !== undefined)) continue;
    const first = numbered ? eventNumbered(run, host, range[1]) : run.event(host, 1);
    const last = numbered ? eventNumbered(run, host, range[2] ?? range[1]) : run.event(host, run.length(host));
    if (last < first) throw new Refusal(`The range ${range[1]}-${range[2]} runs backwards.`);
    return {
      events: Array.from({ length: last - first + 1 }, (_, i) => first + i),
      length: name.length + range[0].length,
    };
  }
  return null;
}

function eventNumbered(run, host, digits) {
  const sequence = BigInt(digits);
  const position = run.firstPosition(host, (event) => BigInt(run.events[event].sequence) >= sequence);
  if (position > run.length(host) || BigInt(run.events[run.event(host, position)].sequence) !== sequence) {
    throw new Refusal(`There is no event ${run.hosts[host]}:${digits}.`);
  }
  return run.event(host, position);
}

function regexTerm(run, text) {
  const term = REGEX_TERM.exec(text);
  if (!term) return null;
  let regex;
  try {
    regex = new RegExp(term[1], term[2]);
  } catch (error) {
    throw new Refusal(error.message);
  }
  const events = [...run.events.keys()].filter((event) => regex.test(run.events[event].text));
  if (!events.length) throw new Refusal(`No event's text matches ${regex}.`);
  return { events, length: term[0].length };
}
