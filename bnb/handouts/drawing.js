// The Gantt chart. It is drawn anew for each view, with only the bars in sight. Names go in as text, never as markup.

const LETTER = 6.6, AXIS_HEIGHT = 34, PRINT_WIDTH = 1030, PAGE_HEIGHT = 600, MOST_DUE_LINES = 3, FOLD_SPACING = 12;
const SVG = document.querySelector("#chart svg").namespaceURI;

const rowHeight = plan?.rows.length <= 12 ? 40 : plan?.rows.length <= 40 ? 24 : 18;
const setupsByTask = spansBy(plan?.setups, (task) => task), pausesByRow = spansBy(plan?.pauses, (task) => plan.row[task]);
const detail = (field, task) => plan.details[field]?.[task] ?? "";
const changeOf = (task) => detail("replan", task).split(" ")[0];
const cut = (name, letters) => ([...name].length <= letters ? name : [...name].slice(0, Math.max(0, letters - 1)).join("") + "…");

function spansBy(rows, keyOf) {
  const spans = [];
  for (const [task, ...span] of rows ?? []) (spans[keyOf(task)] ??= []).push(span);
  return spans;
}

function add(parent, tag, attributes, text) {
  const element = document.createElementNS(SVG, tag);
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function measure() {
  view.width = view.isPrinting ? PRINT_WIDTH : Math.max(300, byId("chart").clientWidth);
  view.margin = Math.min(view.width / 4, 12 + LETTER * plan.rows.reduce((most, name) => Math.max(most, name.length), 0));
}

// The rows come in bands of a page's height, so that printing cuts none in two.
function draw() {
  measure();
  const chart = byId("chart"), parts = document.createElement("div"), rowsInBand = Math.floor(PAGE_HEIGHT / rowHeight);
  const marks = ticks(), bands = [], dues = litDueDates();
  for (let first = 0; first < plan.rows.length; first += rowsInBand) {
    drawAxis(parts, marks, first > 0);
    bands.push(drawBand(parts, plan.rows.slice(first, first + rowsInBand), marks));
  }
  const lane = (row) => [bands[Math.floor(row / rowsInBand)], (row % rowsInBand) * rowHeight];
  plan.row.forEach((row, task) => drawTask(...lane(row), task));
  plan.loads.forEach((_, load) => drawLoad(...lane(plan.rows.length - plan.loads.length + load), load));
  plan.timetable.forEach((timetable, row) => {
    const [band, top] = lane(row);
    stripes(band.closed, "pause", pausesByRow[row] ?? [], top + 3, rowHeight - 6);
    stripes(band.closed, "closed", plan.timetables[timetable], top, rowHeight);
  });
  for (const [first, since, second, until] of plan.arrows) drawArrow(lane(plan.row[first]), since, lane(plan.row[second]), until);
  const seams = folds.filter(({ from, to, part }) => !part && isInSight(from) && to - from > FOLD_SPACING * placesInPixel());
  for (const band of bands) {
    for (const { from } of seams.length * FOLD_SPACING < view.width ? seams : []) rule(band.closed, "fold", from);
    dues.forEach((task, line) => drawDue(band, task, line));
    if (plan.now !== null && isInSight(plan.now)) rule(band.names, "now", plan.now);
  }
  chart.classList.toggle("searching", view.lit !== null);
  chart.replaceChildren(...parts.children);
}

function drawAxis(parent, marks, isRepeat) {
  const svg = add(parent, "svg", { class: isRepeat ? "axis repeated" : "axis", viewBox: `0 0 ${view.width} ${AXIS_HEIGHT}` });
  for (const { time, lines } of marks) {
    rule(svg, "grid", time);
    lines.forEach((line, at) => add(svg, "text", { x: x(time) + 3, y: 14 + 14 * at }, line));
  }
}

function drawBand(parent, names, marks) {
  const svg = add(parent, "svg", { viewBox: `0 0 ${view.width} ${names.length * rowHeight}` });
  for (const { time } of marks) rule(svg, "grid", time);
  names.forEach((name, row) => {
    add(svg, "line", { class: "grid", x1: 0, x2: view.width, y1: row * rowHeight, y2: row * rowHeight });
    add(svg, "text", { x: 0, y: (row + 0.5) * rowHeight + 4 }, cut(name, Math.round((view.margin - 12) / LETTER)));
  });
  return { bars: add(svg, "g"), closed: add(svg, "g"), names: add(svg, "g") };
}

function rule(parent, kind, time) {
  add(parent, "line", { class: kind, x1: clampedX(time), x2: clampedX(time), y1: 0, y2: "100%" });
}

function box(parent, from, to, attributes, leastWidth = 1) {
  add(parent, "rect", { x: clampedX(from), width: Math.max(leastWidth, clampedX(to) - clampedX(from)), ...attributes });
}

// One shape for all of a row's spans: a year of calendars has too many for a shape each.
function stripes(parent, kind, spans, top, height) {
  const seen = spans.filter(([from, to]) => clampedX(from) < clampedX(to));
  const outline = ([from, to]) => `M${clampedX(from).toFixed(1)} ${top}H${clampedX(to).toFixed(1)}v${height}H${clampedX(from).toFixed(1)}z`;
  if (seen.length) add(parent, "path", { class: kind, d: seen.map(outline).join("") });
}

function drawLoad(band, top, load) {
  const { steps, capacity } = plan.loads[load], bottom = top + rowHeight, full = rowHeight - 4;
  const outline = steps.map(([time, taken]) => `H${clampedX(time).toFixed(1)}V${bottom - (full * taken) / (capacity || 1)}`);
  add(band.bars, "path", { class: "load-steps", d: `M${view.margin} ${bottom}${outline.join("")}z` });
  add(band.bars, "line", { class: "capacity", x1: view.margin, x2: view.width, y1: bottom - full, y2: bottom - full });
  add(band.bars, "rect", { "data-load": load, x: view.margin, width: view.width - view.margin, y: top, height: rowHeight });
}

// An arrow cannot cross from one band into another. The details of its task still tell of the link.
function drawArrow([band, top], since, [otherBand, otherTop], until) {
  if (band !== otherBand || !isInSight(since) || !isInSight(until)) return;
  const from = [x(since), top + rowHeight / 2], to = [x(until), otherTop + rowHeight / 2];
  const angle = Math.atan2(from[1] - to[1], from[0] - to[0]);
  const barbs = [-0.45, 0.45].map((turn) => `M${to}l${7 * Math.cos(angle + turn)} ${7 * Math.sin(angle + turn)}`);
  add(band.names, "path", { class: "link", d: `M${from}L${to}${barbs.join("")}` });
}

// A task for each due date of the orders that are lit up, if those dates are few.
function litDueDates() {
  const tasks = new Map();
  plan.due.forEach((due, task) => due !== null && view.lit?.has(plan.job[task]) && tasks.set(due, task));
  return tasks.size <= MOST_DUE_LINES ? [...tasks.values()] : [];
}

// One that is out of sight stays at the edge, and points the way.
function drawDue(band, task, line) {
  const due = plan.due[task], isLeft = clampedX(due) < (view.margin + view.width) / 2, words = `due ${detail("due", task)}`;
  const at = { x: clampedX(due) + (isLeft ? 4 : -4), y: 13 + 14 * line, "text-anchor": isLeft ? "start" : "end" };
  rule(band.names, "due", due);
  add(band.names, "text", { class: "due-date", ...at }, isInSight(due) ? words : isLeft ? `← ${words}` : `${words} →`);
}

function drawTask(band, top, task) {
  for (const span of setupsByTask[task] ?? []) {
    if (isInSight(...span)) box(band.bars, ...span, { class: "setup", "data-setup": task, y: top + rowHeight / 2 - 4, height: 8 });
  }
  const left = plan.left[task], right = plan.right[task], job = plan.job[task], width = clampedX(right) - clampedX(left);
  if (!isInSight(left, right)) return;
  const lit = view.lit?.has(job) ? " lit" : "", leastWidth = lit ? 3 : 1, change = changeOf(task);
  const kind = `bar${lit}${detail("late by", task) && " late"}${width < 4 && !lit ? " narrow" : ""}`;
  const bar = { class: kind, "data-task": task, fill: plan.palette[plan.colour[task]], y: top + 3, height: rowHeight - 6 };
  box(band.bars, left, right, bar, leastWidth);
  const underline = `M${clampedX(left)} ${top + rowHeight - 4}h${Math.max(leastWidth, width)}`;
  if (change) add(band.names, "path", { class: `change ${change}${lit}`, d: underline });
  const name = [plan.jobs[job], ...plan.shortNames.map((names) => names[job])].find((each) => each.length * LETTER <= width - 2);
  const middle = { x: clampedX(left) + width / 2, y: top + rowHeight / 2 + 4, "text-anchor": "middle" };
  if (name) add(band.names, "text", { class: `name${lit}`, ...middle }, name);
}

function writeLegend() {
  const meanings = [
    plan.details["late by"] && "Red marks what is late.",
    folds.some(({ part }) => !part) && "Hours in which all is closed are left out; a dotted line stands for a long break.",
    folds.some(({ part }) => part) && "Hours in which most is closed are narrowed.",
    Object.values(plan.timetables).some((spans) => spans.some(([from, to]) => placeOf(from) < placeOf(to))) && "Shaded hours are closed.",
    plan.pauses.some(([, from, to]) => placeOf(from) < placeOf(to)) && "A bar is faded while it pauses.",
    plan.loads.length && "The last rows show how much of each resource is taken, up to its capacity.",
    plan.arrows.length && "An arrow is a link between orders.",
    plan.setups.length && "A grey line is a set-up.",
    plan.now !== null && "The blue line is when the replan begins.",
    plan.details.due && "A dashed line is the due date of an order that is lit up.",
  ];
  byId("legend").textContent = ["Each order has its colour.", ...meanings.filter(Boolean)].join(" ");
  byId("changes").hidden = !plan.details.replan;
}
