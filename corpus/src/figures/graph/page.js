/**
 * @typedef {[target: number, rule: number, position: number[], start: number, end: number, way: number]} Step
 *   The target is -1 if the page lacks it. `start` and `end` are those of the redex in the text.
 * @typedef {[text: string, steps: Step[] | null]} Vertex  Unknown steps are null.
 * @typedef {object} Graph
 * @property {string} title
 * @property {string | null} partial  What the page lacks, if anything.
 * @property {object} derivation  One with no steps.
 * @property {string[]} rules
 * @property {Vertex[]} vertices  The first is the start.
 * @property {number[] | null} shortest
 * @property {number[] | null} longest
 * @property {string} longest_name
 * @typedef {{x: number, y: number, width: number}} Box
 */

const CHARACTER = 7.9;
const MAX_LABEL = 36;
const ROW = 84;
const HALF_HEIGHT = 13;
const GAP = 18;
const MAX_DRAWN = 600;
/** A larger graph cannot be opened whole. */
const MAX_WHOLE = 300;
const MAX_LISTED = 200;
const MAX_MATCHES = 20;

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Graph} */
const graph = JSON.parse(element("data").textContent ?? "");
const canvas = element("canvas");
const search = /** @type {HTMLInputElement} */ (element("search"));

/** @type {Step[]} The path that is chosen, from the start. */
let path = [];
/** How many of its steps lead to the current term. */
let cursor = 0;
/** Which step of the current term comes next. */
let choice = 0;
/** @type {Set<number>} */
const opened = new Set([0]);
/** @type {Map<number, Box>} */
let boxes = new Map();
/** @type {Map<number, number>} For each term shown, the one that it is shown under. */
let parents = new Map();
const view = { x: 0, y: 0, scale: 1 };

/** @param {number} vertex */
function stepsOf(vertex) {
  return graph.vertices[vertex][1] ?? [];
}

/** @param {number} vertex */
function isNormal(vertex) {
  return graph.vertices[vertex][1]?.length === 0;
}

/** @param {number} taken */
function vertexAfter(taken) {
  return taken === 0 ? 0 : path[taken - 1][0];
}

/** @param {number} vertex */
function labelOf(vertex) {
  const text = graph.vertices[vertex][0];
  return text.length > MAX_LABEL ? text.slice(0, MAX_LABEL - 1) + "…" : text;
}

// Layout

/** Puts each term of the path, and each reduct of an open term, one row under the first that has it. */
function layOut() {
  parents = opened.size === graph.vertices.length ? lastPredecessors() : new Map([[0, -1]]);
  path.forEach(([target], taken) => {
    if (!parents.has(target)) parents.set(target, vertexAfter(taken));
  });
  for (const vertex of parents.keys()) {
    for (const [target] of opened.has(vertex) ? stepsOf(vertex) : []) {
      if (target >= 0 && !parents.has(target)) parents.set(target, vertex);
    }
  }
  boxes = new Map([[0, { x: 0, y: 0, width: widthOf(0) }]]);
  for (let row = [0], y = ROW; row.length > 0; y += ROW) row = placeChildren(row, y);
}

/** Under its last predecessor, every step to a term leads down. Terms on a cycle or after one are left out. */
function lastPredecessors() {
  const waiting = graph.vertices.map(() => 0);
  for (const [, steps] of graph.vertices) {
    for (const [target] of steps ?? []) if (target >= 0) waiting[target] += 1;
  }
  const last = new Map([[0, -1]]);
  for (const vertex of last.keys()) {
    for (const [target] of stepsOf(vertex).filter(([own]) => own > 0)) {
      waiting[target] -= 1;
      if (waiting[target] === 0) last.set(target, vertex);
    }
  }
  return last;
}

/** @param {number} vertex */
function widthOf(vertex) {
  return labelOf(vertex).length * CHARACTER + 16;
}

/**
 * @param {number[]} row
 * @param {number} y
 * @returns {number[]} The next row.
 */
function placeChildren(row, y) {
  const placed = [];
  let free = -Infinity;
  for (const parent of row) {
    const targets = new Set(stepsOf(parent).map(([target]) => target));
    const children = [...targets].filter((target) => parents.get(target) === parent);
    const total = children.reduce((sum, child) => sum + widthOf(child) + GAP, -GAP);
    if (children.length > 0) free = Math.max(free, (boxes.get(parent)?.x ?? 0) - total / 2);
    for (const child of children) {
      const width = widthOf(child);
      boxes.set(child, { x: free + width / 2, y, width });
      free += width + GAP;
      placed.push(child);
    }
  }
  return placed;
}

// Drawing. Every text of the graph goes in as a text node.

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(name, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, String(value));
  node.append(...children);
  return node;
}

/**
 * @param {string} text
 * @param {Step | undefined} step
 * @param {Element} highlight
 */
function withRedex(text, step, highlight) {
  if (!step) return [text];
  const [, , , start, end] = step;
  highlight.textContent = text.slice(start, end);
  return [text.slice(0, start), highlight, text.slice(end)];
}

/**
 * @param {number} vertex
 * @param {Box} box
 */
function drawVertex(vertex, { x, y, width }) {
  const isCurrent = vertex === vertexAfter(cursor);
  const kind = isNormal(vertex) ? "normal" : opened.has(vertex) ? "open" : "closed";
  const step = isCurrent ? stepsOf(vertex)[choice] : undefined;
  return shape(
    "g",
    { class: `vertex ${kind}${isCurrent ? " current" : ""}`, "data-vertex": vertex },
    shape("rect", { x: x - width / 2, y: y - HALF_HEIGHT, width, height: 2 * HALF_HEIGHT, rx: 5 }),
    shape("text", { x, y: y + 4 }, ...withRedex(labelOf(vertex), step, shape("tspan", { class: "redex" }))),
  );
}

/**
 * @param {Box} from
 * @param {Box} to
 * @param {string} label
 * @param {string} kind
 */
function drawEdge(from, to, label, kind) {
  const start = from.y + HALF_HEIGHT;
  const end = to.y - HALF_HEIGHT;
  // A step that does not lead down swings out to the right.
  const swing = to.y > from.y ? 0 : Math.max(from.width, to.width) * 0.75 + 40;
  const curve = `M${from.x} ${start}C${from.x + swing} ${start + 40} ${to.x + swing} ${end - 40} ${to.x} ${end}`;
  const middle = { x: (from.x + to.x) / 2 + swing * 0.75, y: (start + end) / 2 + 4 };
  const arrow = shape("path", { d: `${curve}m-4 -7l4 7l4 -7` });
  return shape("g", { class: `edge ${kind}` }, arrow, shape("text", middle, label));
}

/** @param {Box} box */
function isInView({ x, y, width }) {
  const across = Math.abs(x - view.x) - width;
  const down = Math.abs(y - view.y) - ROW;
  return across * view.scale < canvas.clientWidth / 2 && down * view.scale < canvas.clientHeight / 2;
}

/** Only what is in view is drawn, so that a long path costs no more than a short one. */
function draw() {
  const shown = [...boxes].filter(([, box]) => isInView(box)).slice(0, MAX_DRAWN);
  const inView = new Set(shown.map(([vertex]) => vertex));
  const taken = new Set(path);
  const chosen = stepsOf(vertexAfter(cursor))[choice];
  const edges = [];
  for (const vertex of new Set([...inView, ...shown.map(([own]) => parents.get(own) ?? -1)])) {
    const from = boxes.get(vertex);
    /** @type {Map<number, Step>} */
    const byTarget = new Map();
    for (const step of from ? stepsOf(vertex) : []) {
      const isWanted = step === chosen || (taken.has(step) && byTarget.get(step[0]) !== chosen);
      if (isWanted || (opened.has(vertex) && !byTarget.has(step[0]))) byTarget.set(step[0], step);
    }
    for (const [target, step] of byTarget) {
      const to = boxes.get(target);
      const kind = taken.has(step) ? "taken" : step === chosen ? "chosen" : "";
      const isVisible = inView.has(vertex) || inView.has(target);
      if (from && to && isVisible) edges.push(drawEdge(from, to, graph.rules[step[1]], kind));
    }
  }
  const scene = element("scene");
  const centre = `translate(${canvas.clientWidth / 2} ${canvas.clientHeight / 2})`;
  scene.setAttribute("transform", `${centre} scale(${view.scale}) translate(${-view.x} ${-view.y})`);
  scene.replaceChildren(...edges.slice(0, 4 * MAX_DRAWN), ...shown.map(([vertex, box]) => drawVertex(vertex, box)));
}

/**
 * @param {string} text
 * @param {() => void} action
 */
function button(text, action) {
  const node = document.createElement("button");
  node.textContent = text;
  node.addEventListener("click", () => {
    action();
    canvas.focus();
  });
  return node;
}

/** @param {Step | undefined} step */
function showTerm(step) {
  const text = graph.vertices[vertexAfter(cursor)][0];
  element("term").replaceChildren(...withRedex(text, step, document.createElement("mark")));
}

function describe() {
  const vertex = vertexAfter(cursor);
  const steps = stepsOf(vertex);
  const first = Math.max(0, choice - MAX_LISTED + 1);
  const buttons = steps.slice(first, first + MAX_LISTED).map((step, at) => {
    const [target, rule, position] = step;
    const reduct = target < 0 ? "(not on this page)" : graph.vertices[target][0];
    const node = button(`${graph.rules[rule]} at ${position.join(".") || "root"} → ${reduct}`, () => take(step));
    node.disabled = target < 0;
    if (first + at === choice) node.setAttribute("aria-current", "step");
    for (const event of ["pointerenter", "focus"]) node.addEventListener(event, () => showTerm(step));
    for (const event of ["pointerleave", "blur"]) node.addEventListener(event, () => showTerm(steps[choice]));
    return node;
  });
  const listed = steps.length > MAX_LISTED ? `, ${MAX_LISTED} of them listed` : "";
  const known = steps.length > 0 ? `Steps: ${steps.length}${listed}` : "Its steps were not explored";
  element("place").textContent = `Step ${cursor} of ${path.length}`;
  element("steps-title").textContent = isNormal(vertex) ? "A normal form" : known;
  element("steps").replaceChildren(...buttons);
  element("toggle").textContent = opened.has(vertex) ? "Close reducts" : "Open reducts";
  showTerm(steps[choice]);
}

// Actions

function centre() {
  const box = boxes.get(vertexAfter(cursor));
  view.x = box?.x ?? 0;
  view.y = (box?.y ?? 0) + canvas.clientHeight / 5 / view.scale;
  draw();
}

/**
 * @param {number} taken
 * @param {boolean} [staysInPlace]  Whether the term keeps its place on the screen.
 */
function goTo(taken, staysInPlace = false) {
  cursor = Math.min(Math.max(taken, 0), path.length);
  const vertex = vertexAfter(cursor);
  choice = Math.max(0, stepsOf(vertex).indexOf(path[cursor]));
  const before = boxes.get(vertex);
  layOut();
  describe();
  const after = boxes.get(vertex);
  if (staysInPlace && before && after) pan(after.x - before.x, after.y - before.y);
  else centre();
}

/**
 * @param {Step | undefined} step
 * @param {boolean} [staysInPlace]
 */
function take(step, staysInPlace = false) {
  if (!step || step[0] < 0) return;
  if (step !== path[cursor]) {
    path = [...path.slice(0, cursor), step];
    opened.add(step[0]);
  }
  goTo(cursor + 1, staysInPlace);
}

/** @param {number[]} vertices */
function stepsAlong(vertices) {
  const steps = vertices.slice(1).map((to, at) => stepsOf(vertices[at]).find(([target]) => target === to));
  return steps.filter((step) => step !== undefined);
}

/** @param {number[] | null} vertices */
function follow(vertices) {
  if (!vertices) return;
  path = stepsAlong(vertices);
  opened.clear();
  goTo(0);
}

/**
 * @param {number} vertex
 * @param {Map<number, number>} predecessors
 */
function wayTo(vertex, predecessors) {
  const vertices = [];
  for (let at = vertex; at >= 0; at = predecessors.get(at) ?? -1) vertices.push(at);
  return stepsAlong(vertices.reverse());
}

/** @param {number} vertex */
function select(vertex) {
  const onPath = vertex === 0 ? 0 : path.findIndex(([target]) => target === vertex) + 1;
  const step = stepsOf(vertexAfter(cursor)).find(([target]) => target === vertex);
  if (vertex === vertexAfter(cursor)) {
    toggle();
  } else if (vertex === 0 || onPath > 0) {
    goTo(onPath, true);
  } else if (step) {
    take(step, true);
  } else {
    path = wayTo(vertex, parents);
    opened.add(vertex);
    goTo(path.length, true);
  }
}

/** @param {number} wanted */
function goByShortestWay(wanted) {
  const predecessors = new Map([[0, -1]]);
  for (const vertex of predecessors.keys()) {
    for (const [target] of stepsOf(vertex)) {
      if (target >= 0 && !predecessors.has(target)) predecessors.set(target, vertex);
    }
  }
  if (!predecessors.has(wanted)) return;
  path = wayTo(wanted, predecessors);
  goTo(path.length);
}

function toggle() {
  const vertex = vertexAfter(cursor);
  if (!opened.delete(vertex)) opened.add(vertex);
  goTo(cursor, true);
}

/** Opens every term, and fits them all into the view. */
function openAll() {
  if (graph.vertices.length > MAX_WHOLE) return;
  for (const vertex of graph.vertices.keys()) opened.add(vertex);
  goTo(cursor);
  const all = [...boxes.values()];
  const left = Math.min(...all.map(({ x, width }) => x - width / 2));
  const right = Math.max(...all.map(({ x, width }) => x + width / 2));
  const bottom = Math.max(...all.map(({ y }) => y));
  view.x = (left + right) / 2;
  view.y = bottom / 2;
  view.scale = Math.min(1, canvas.clientWidth / (right - left + ROW), canvas.clientHeight / (bottom + ROW));
  draw();
}

/** @param {number} by */
function choose(by) {
  const count = Math.max(stepsOf(vertexAfter(cursor)).length, 1);
  choice = (choice + by + count) % count;
  describe();
  draw();
}

/**
 * @param {number} right
 * @param {number} down
 */
function pan(right, down) {
  view.x += right;
  view.y += down;
  draw();
}

/** @param {number} factor */
function zoom(factor) {
  view.scale = Math.min(Math.max(view.scale * factor, Math.min(view.scale, 0.15)), 4);
  draw();
}

function save() {
  const derivation = path.map(([, rule, position, , , way]) => ({
    rule: graph.rules[rule],
    path: position,
    ...(way > 0 && { way }),
  }));
  const text = JSON.stringify({ ...graph.derivation, derivation }) + "\n";
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  link.download = "derivation.json";
  link.click();
}

/** @param {string} text */
function searchKey(text) {
  return text.replaceAll("λ", "\\").replaceAll("↑", "^").replaceAll(" ", "");
}

/** @type {string[] | undefined} */
let searchKeys;

/** @returns {number[]} The terms that hold the text of the search box, an equal one first. */
function find() {
  const keys = (searchKeys ??= graph.vertices.map(([text]) => searchKey(text)));
  const wanted = searchKey(search.value);
  const found = wanted ? [...keys.keys()].filter((vertex) => keys[vertex].includes(wanted)) : [];
  found.sort((a, b) => Number(keys[b] === wanted) - Number(keys[a] === wanted));
  const listed = found.length > MAX_MATCHES ? `, the first ${MAX_MATCHES} listed` : "";
  const buttons = found.slice(0, MAX_MATCHES).map((at) => button(graph.vertices[at][0], () => goByShortestWay(at)));
  element("found").hidden = !wanted;
  element("found-count").textContent = `Found: ${found.length.toLocaleString("en")}${listed}`;
  element("matches").replaceChildren(...buttons);
  return found;
}

// Events

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowDown: () => take(stepsOf(vertexAfter(cursor))[choice]),
  ArrowUp: () => goTo(cursor - 1),
  ArrowLeft: () => choose(-1),
  ArrowRight: () => choose(1),
  Home: () => goTo(0),
  End: () => goTo(path.length),
  Enter: toggle,
  " ": toggle,
  s: () => follow(graph.shortest),
  l: () => follow(graph.longest),
  a: openAll,
  d: save,
  "/": () => search.focus(),
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  0: centre,
};

/** @type {Record<string, [number, number]>} */
const DIRECTIONS = { ArrowDown: [0, 1], ArrowUp: [0, -1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };

/** @param {KeyboardEvent} event */
function onKey(event) {
  const pressesButton = event.target instanceof HTMLButtonElement && ["Enter", " "].includes(event.key);
  if (event.target === search || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
  const direction = event.shiftKey ? DIRECTIONS[event.key] : undefined;
  if (direction) pan((direction[0] * ROW) / view.scale, (direction[1] * ROW) / view.scale);
  else if (Object.hasOwn(KEYS, event.key)) KEYS[event.key]();
  else return;
  event.preventDefault();
}

/** @param {PointerEvent} pressed */
function onPress(pressed) {
  const vertex = /** @type {Element} */ (pressed.target).closest(".vertex")?.getAttribute("data-vertex");
  const listening = new AbortController();
  let last = pressed;
  /** @param {PointerEvent} moved */
  const drag = (moved) => {
    pan((last.clientX - moved.clientX) / view.scale, (last.clientY - moved.clientY) / view.scale);
    last = moved;
  };
  const release = () => {
    listening.abort();
    const distance = Math.hypot(last.clientX - pressed.clientX, last.clientY - pressed.clientY);
    if (vertex && distance < 4) select(Number(vertex));
  };
  window.addEventListener("pointermove", drag, { signal: listening.signal });
  window.addEventListener("pointerup", release, { signal: listening.signal });
}

/** @param {WheelEvent} event */
function onWheel(event) {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 500));
}

document.addEventListener("keydown", onKey);
window.addEventListener("resize", draw);
canvas.addEventListener("pointerdown", onPress);
canvas.addEventListener("wheel", onWheel, { passive: false });
search.addEventListener("input", find);
search.addEventListener("keydown", ({ key }) => {
  if (key === "Enter") goByShortestWay(find()[0] ?? -1);
  if (key === "Enter" || key === "Escape") setTimeout(() => canvas.focus());
});
const BUTTONS = { shortest: "s", longest: "l", toggle: "Enter", whole: "a", save: "d", "zoom-in": "+", "zoom-out": "-" };
for (const [id, key] of Object.entries(BUTTONS)) element(id).addEventListener("click", KEYS[key]);

document.title = graph.title;
element("title").textContent = graph.title;
element("partial").textContent = graph.partial;
element("partial").hidden = !graph.partial;
element("longest").textContent = graph.longest_name;
element("shortest").toggleAttribute("disabled", !graph.shortest);
element("longest").toggleAttribute("disabled", !graph.longest);
if (graph.vertices.length > MAX_WHOLE) {
  element("whole").toggleAttribute("disabled", true);
  element("whole").title = `Only for up to ${MAX_WHOLE} terms`;
}
goTo(0);
canvas.focus();
