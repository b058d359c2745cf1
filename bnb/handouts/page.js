// The Gantt chart. It is drawn anew for each view, with only the bars in sight. Names go in as text, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("data").textContent);
const LETTER = 6.6, AXIS_HEIGHT = 34, TICK_SPACING = 90, PRINT_WIDTH = 1030, PAGE_HEIGHT = 600, MOST_DUE_LINES = 3;
const MINUTE = 60, HOUR = 3600, DAY = 86400, MONDAY = 4 * DAY;
const STEPS = [1, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY];
const SVG = document.querySelector("#chart svg").namespaceURI;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const view = { from: 0, to: 1, width: 0, margin: 0, lit: null, isPrinting: false };
let whole, rowHeight, pausesByRow, setupsByTask;

function add(parent, tag, attributes, text) {
  const element = document.createElementNS(SVG, tag);
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

const x = (time) => view.margin + ((time - view.from) / (view.to - view.from)) * (view.width - view.margin);
const inSight = (time) => Math.min(view.width, Math.max(view.margin, x(time)));
const cut = (name, letters) => ([...name].length <= letters ? name : [...name].slice(0, Math.max(0, letters - 1)).join("") + "…");

function timeAt(event) {
  const share = (event.clientX - byId("chart").getBoundingClientRect().left - view.margin) / (view.width - view.margin);
  return view.from + share * (view.to - view.from);
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function ticks() {
  const least = ((view.to - view.from) * TICK_SPACING) / (view.width - view.margin);
  const timeStep = STEPS.find((step) => step >= least) ?? 7 * DAY * Math.ceil(roundStep(least / 7 / DAY));
  const step = plan.axis === "numbers" ? roundStep(least) : timeStep, phase = plan.axis === "dates" ? MONDAY : 0;
  // Marks lie on round local times. When the clocks change, one may be left out or come twice.
  const marks = plan.offsets.flatMap(([since, offset], at) => {
    const from = at ? Math.max(since, view.from) : view.from, until = plan.offsets[at + 1]?.[0] ?? Infinity;
    const first = Math.ceil((from + offset - phase) / step), last = Math.floor((Math.min(until, view.to) + offset - phase) / step);
    const times = Array.from({ length: last - first + 1 }, (_, each) => phase + (first + each) * step);
    return times.map((local) => [local - offset, local]).filter(([time]) => time < until);
  });
  return marks.map(([time, local], at) => [time, tickLines(local, step, !at)]);
}

function tickLines(time, step, isFirst) {
  if (plan.axis === "numbers") return ["", String(+time.toPrecision(14))];
  const date = new Date(time * 1000), iso = date.toISOString(), clock = iso.slice(11, step < MINUTE ? 19 : 16);
  if (plan.axis === "times") return ["", Math.floor(time / HOUR) + clock.slice(2)];
  const weekday = WEEKDAYS[date.getUTCDay()], day = iso.slice(0, 10);
  return step >= DAY ? [weekday, day] : [isFirst || time % DAY === 0 ? `${weekday} ${day}` : "", clock];
}

function drawAxis(parent, marks, isRepeat) {
  const svg = add(parent, "svg", { class: isRepeat ? "axis repeated" : "axis", viewBox: `0 0 ${view.width} ${AXIS_HEIGHT}` });
  for (const [time, lines] of marks) {
    add(svg, "line", { class: "grid", x1: x(time), x2: x(time), y1: 4, y2: AXIS_HEIGHT });
    lines.forEach((line, at) => add(svg, "text", { x: x(time) + 3, y: 14 + 14 * at }, line));
  }
}

// The rows come in bands of a page's height, so that printing cuts none in two.
function draw() {
  const chart = byId("chart"), parts = document.createElement("div"), rowsInBand = Math.floor(PAGE_HEIGHT / rowHeight);
  view.width = view.isPrinting ? PRINT_WIDTH : Math.max(300, chart.clientWidth);
  view.margin = Math.min(view.width / 4, 12 + LETTER * plan.rows.reduce((most, name) => Math.max(most, name.length), 0));
  const marks = ticks(), bands = [];
  for (let first = 0; first < plan.rows.length; first += rowsInBand) {
    drawAxis(parts, marks, first > 0);
    bands.push(drawBand(parts, plan.rows.slice(first, first + rowsInBand), marks));
  }
  const dueDates = new Set(), place = (row) => [bands[Math.floor(row / rowsInBand)], (row % rowsInBand) * rowHeight];
  plan.row.forEach((row, task) => {
    drawTask(...place(row), task);
    if (view.lit?.has(plan.job[task]) && plan.due[task] !== null) dueDates.add(plan.due[task]);
  });
  plan.loads.forEach((steps, at) => drawLoad(...place(plan.rows.length - plan.loads.length + at), steps));
  plan.timetable.forEach((timetable, row) => {
    const [band, top] = place(row);
    stripes(band.closed, "pause", pausesByRow[row], top + 3, rowHeight - 6);
    stripes(band.closed, "closed", plan.timetables[timetable], top, rowHeight);
  });
  for (const [first, since, second, until] of plan.arrows) drawArrow(place(plan.row[first]), since, place(plan.row[second]), until);
  for (const band of bands) {
    for (const [from, to] of plan.closed) box(band.closed, "closed", from, to, 0, "100%");
    for (const due of dueDates.size <= MOST_DUE_LINES ? dueDates : []) rule(band.names, "due", due);
    if (plan.now !== null) rule(band.names, "now", plan.now);
  }
  chart.classList.toggle("searching", view.lit !== null);
  chart.replaceChildren(...parts.children);
}

function drawBand(parent, names, marks) {
  const svg = add(parent, "svg", { viewBox: `0 0 ${view.width} ${names.length * rowHeight}` });
  for (const [time] of marks) rule(svg, "grid", time);
  names.forEach((name, row) => {
    add(svg, "line", { class: "grid", x1: 0, x2: view.width, y1: row * rowHeight, y2: row * rowHeight });
    add(svg, "text", { x: 0, y: (row + 0.5) * rowHeight + 4 }, cut(name, Math.round((view.margin - 12) / LETTER)));
  });
  return { bars: add(svg, "g"), closed: add(svg, "g"), names: add(svg, "g") };
}

function rule(parent, kind, time) {
  if (view.from <= time && time <= view.to) add(parent, "line", { class: kind, x1: x(time), x2: x(time), y1: 0, y2: "100%" });
}

function box(parent, kind, from, to, y, height, leastWidth = 0) {
  if (to < view.from || from > view.to) return null;
  return add(parent, "rect", { class: kind, x: inSight(from), width: Math.max(leastWidth, inSight(to) - inSight(from)), y, height });
}

// One shape for all of a row's spans: a year of calendars has too many for a shape each.
function stripes(parent, kind, spans, top, height) {
  const seen = spans.filter(([from, to]) => to > view.from && from < view.to);
  const outline = ([from, to]) => `M${inSight(from).toFixed(1)} ${top}H${inSight(to).toFixed(1)}v${height}H${inSight(from).toFixed(1)}z`;
  if (seen.length) add(parent, "path", { class: kind, d: seen.map(outline).join("") });
}

function drawLoad(band, top, steps) {
  const bottom = top + rowHeight, full = rowHeight - 4;
  const outline = steps.map(([time, share]) => `H${inSight(time).toFixed(1)}V${bottom - share * full}`);
  add(band.bars, "path", { class: "load-steps", d: `M${view.margin} ${bottom}${outline.join("")}z` });
  add(band.bars, "line", { class: "capacity", x1: view.margin, x2: view.width, y1: bottom - full, y2: bottom - full });
}

// An arrow cannot cross from one band into another. The details of its task still tell of the link.
function drawArrow([band, top], since, [otherBand, otherTop], until) {
  if (band !== otherBand || [since, until].some((time) => time < view.from || time > view.to)) return;
  const from = [x(since), top + rowHeight / 2], to = [x(until), otherTop + rowHeight / 2];
  const angle = Math.atan2(from[1] - to[1], from[0] - to[0]);
  const barbs = [-0.45, 0.45].map((turn) => `M${to}l${7 * Math.cos(angle + turn)} ${7 * Math.sin(angle + turn)}`);
  add(band.names, "path", { class: "link", d: `M${from}L${to}${barbs.join("")}` });
}

function drawTask(band, top, task) {
  const left = plan.left[task], right = plan.right[task], job = plan.job[task], width = inSight(right) - inSight(left);
  const lit = view.lit?.has(job) ? " lit" : "", kind = `bar${lit}${plan.late[task] ? " late" : ""}${width < 4 && !lit ? " narrow" : ""}`;
  for (const span of setupsByTask[task]) box(band.bars, "setup", ...span, top + rowHeight / 2 - 2, 4);
  const bar = box(band.bars, kind, left, right, top + 3, rowHeight - 6, lit ? 3 : 1);
  if (!bar) return;
  bar.setAttribute("fill", plan.palette[plan.colour[task]]);
  bar.setAttribute("data-task", task);
  const name = [plan.jobs[job], ...plan.shortNames.map((names) => names[job])].find((each) => each.length * LETTER <= width - 2);
  const middle = { x: inSight(left) + width / 2, y: top + rowHeight / 2 + 4, "text-anchor": "middle" };
  if (name) add(band.names, "text", { class: `name${lit}`, ...middle }, name);
}

let isFrameAsked = false;
function show(from, to) {
  const most = whole.to - whole.from, least = Math.max(most * 1e-7, Math.abs(whole.to) * 1e-12, plan.axis === "numbers" ? 0 : 10);
  const length = Math.min(most, Math.max(least, to - from));
  view.from = Math.min(whole.to - length, Math.max(whole.from, (from + to - length) / 2));
  view.to = view.from + length;
  if (!isFrameAsked) requestAnimationFrame(() => ((isFrameAsked = false), draw()));
  isFrameAsked = true;
}

// Unless told otherwise, it keeps the middle of what is lit up in place, or else that of the view.
function zoom(factor, about) {
  const lit = view.lit?.size ? extent((job) => view.lit.has(job)) : view;
  about ??= Math.min(view.to, Math.max(view.from, (lit.from + lit.to) / 2));
  show(about + (view.from - about) * factor, about + (view.to - about) * factor);
}

function extent(isCounted) {
  let from = Infinity, to = -Infinity;
  plan.job.forEach((job, task) => {
    if (isCounted(job)) [from, to] = [Math.min(from, setupsByTask[task][0]?.[0] ?? plan.left[task]), Math.max(to, plan.right[task])];
  });
  const spare = (to - from) / 100 || Math.max(1, Math.abs(to) * 1e-9);
  return { from: from - spare, to: to + spare };
}

// A whole name finds that order alone, and anything else every order whose name holds it.
function search() {
  const wanted = byId("search").value.trim().toLowerCase(), names = plan.jobs.map((name) => name.trim().toLowerCase());
  const isMatch = names.includes(wanted) ? (name) => name === wanted : (name) => name.includes(wanted);
  view.lit = wanted ? new Set(names.flatMap((name, job) => (isMatch(name) ? [job] : []))) : null;
  byId("found").textContent = view.lit ? `${view.lit.size} ${view.lit.size === 1 ? "order" : "orders"} found` : "";
  const lit = view.lit?.size ? extent((job) => view.lit.has(job)) : view;
  show(Math.min(view.from, lit.from), Math.max(view.to, lit.to));
}

function lightUp(name) {
  byId("search").value = byId("search").value === name ? "" : name;
  search();
}

function showTip(event) {
  const tip = byId("tip"), task = event.target.getAttribute?.("data-task");
  tip.hidden = !task;
  if (!task) return;
  const details = Object.entries({ ...plan.details, "late by": plan.late }).filter(([, texts]) => texts[task]);
  tip.textContent = [plan.jobs[plan.job[task]], ...details.map(([field, texts]) => `${field}: ${texts[task]}`)].join("\n");
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
}

function listenToChart(chart) {
  let grip = null;
  chart.addEventListener("pointerdown", (event) => {
    grip = { time: timeAt(event), x: event.clientX, task: event.target.getAttribute("data-task") };
    chart.setPointerCapture(event.pointerId);
  });
  chart.addEventListener("pointermove", (event) => {
    showTip(event);
    if (!grip || (grip.task && Math.abs(event.clientX - grip.x) < 4)) return;
    const shift = grip.time - timeAt(event);
    grip.task = null;
    show(view.from + shift, view.to + shift);
  });
  chart.addEventListener("pointerup", () => {
    if (grip?.task) lightUp(plan.jobs[plan.job[grip.task]]);
    grip = null;
  });
  chart.addEventListener("pointercancel", () => (grip = null));
  chart.addEventListener("pointerleave", () => (byId("tip").hidden = true));
  chart.addEventListener("dblclick", (event) => zoom(0.25, timeAt(event)));
  chart.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY / 200))), timeAt(event));
  }, { passive: false });
}

function begin() {
  setupsByTask = plan.row.map(() => []);
  for (const [task, ...span] of plan.setups) setupsByTask[task].push(span);
  whole = extent(() => true);
  rowHeight = plan.rows.length <= 12 ? 40 : plan.rows.length <= 40 ? 24 : 18;
  pausesByRow = plan.rows.map(() => []);
  for (const [task, ...span] of plan.pauses) pausesByRow[plan.row[task]].push(span);
  Object.assign(view, whole);
  byId("gantt").hidden = false;
  const meanings = [
    plan.late.some(Boolean) && "Red marks what is late.",
    [plan.closed, ...Object.values(plan.timetables)].some((spans) => spans.length) && "Shaded hours are closed, and work pauses there.",
    plan.pauses.length && "A bar is faded while it pauses.",
    plan.loads.length && "The last rows show how much of each resource is taken, up to its capacity.",
    plan.arrows.length && "An arrow is a link between orders.",
    plan.setups.length && "A grey line is a set-up.",
    plan.now !== null && "The blue line is when the replan begins.",
    plan.due.some((due) => due !== null) && "A dashed line is the due date of an order that is lit up.",
  ];
  byId("legend").textContent = ["Each order has its colour.", ...meanings.filter(Boolean)].join(" ");
  byId("search").addEventListener("input", search);
  byId("zoom-in").addEventListener("click", () => zoom(0.5));
  byId("zoom-out").addEventListener("click", () => zoom(2));
  byId("zoom-all").addEventListener("click", () => show(whole.from, whole.to));
  listenToChart(byId("chart"));
  for (const body of document.querySelectorAll(".orders tbody")) {
    body.addEventListener("click", (event) => {
      lightUp(event.target.closest("tr").cells[0].textContent.trim());
      byId("gantt").scrollIntoView({ block: "nearest" });
    });
  }
  addEventListener("resize", () => zoom(1));
  addEventListener("beforeprint", () => ((view.isPrinting = true), draw()));
  addEventListener("afterprint", () => ((view.isPrinting = false), draw()));
  draw();
}

if (plan) begin();
