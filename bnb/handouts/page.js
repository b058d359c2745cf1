// What the page does when it is pointed at, touched, typed on or printed.

const PHONE_WIDTH = 600, READABLE_BAR = 44, LEAST_DRAG = 6, FINGER_REACH = [0, -4, 4, -8, 8, -12, 12];
let whole;

let isFrameAsked = false;
function show(from, to) {
  const most = whole.to - whole.from, least = Math.max(most * 1e-7, Math.abs(whole.to) * 1e-12, plan.axis === "numbers" ? 0 : 10);
  const length = Math.min(most, Math.max(least, to - from));
  view.from = Math.min(whole.to - length, Math.max(whole.from, (from + to - length) / 2));
  view.to = view.from + length;
  if (!isFrameAsked) requestAnimationFrame(() => ((isFrameAsked = false), draw()));
  isFrameAsked = true;
}

const pan = (shift) => show(view.from + shift, view.to + shift);
const isLit = (task) => view.lit.has(plan.job[task]);
const placeAt = (clientX) => view.from + (clientX - byId("chart").getBoundingClientRect().left - view.margin) * placesInPixel();

// Unless told otherwise, it keeps the middle of what is lit up in place, or else that of the view.
function zoom(factor, about) {
  const lit = view.lit?.size ? extent(isLit) : view;
  about ??= Math.min(view.to, Math.max(view.from, (lit.from + lit.to) / 2));
  show(about + (view.from - about) * factor, about + (view.to - about) * factor);
}

function extent(isCounted) {
  let from = Infinity, to = -Infinity;
  plan.left.forEach((left, task) => {
    if (isCounted(task)) [from, to] = [Math.min(from, setupsByTask[task]?.[0][0] ?? left), Math.max(to, plan.right[task])];
  });
  const spare = (placeOf(to) - placeOf(from)) / 100 || Math.max(1, Math.abs(to) * 1e-9);
  return { from: placeOf(from) - spare, to: placeOf(to) + spare };
}

// A phone has no room for a whole plan. It begins with as much as leaves a bar of the usual length readable.
function showFirstView() {
  const lengths = plan.left.map((left, task) => placeOf(plan.right[task]) - placeOf(left)).sort((one, other) => one - other);
  const length = (lengths[lengths.length >> 1] * (view.width - view.margin)) / READABLE_BAR;
  const from = plan.now === null ? whole.from : placeOf(plan.now) - length / 10;
  if (view.width < PHONE_WIDTH && length) show(from, from + length);
}

// A whole name finds that order alone, and anything else every order whose name holds it.
// The view keeps its zoom, and moves only if it has nothing of what is found.
function search(text) {
  byId("search").value = byId("order").value = text;
  const wanted = text.trim().toLowerCase(), names = plan.jobs.map((name) => name.trim().toLowerCase());
  const isMatch = names.includes(wanted) ? (name) => name === wanted : (name) => name.includes(wanted);
  view.lit = wanted ? new Set(names.flatMap((name, job) => (isMatch(name) ? [job] : []))) : null;
  byId("found").textContent = view.lit ? `${view.lit.size} ${view.lit.size === 1 ? "order" : "orders"} found` : "";
  const isAway = view.lit?.size && !plan.left.some((left, task) => isLit(task) && isInSight(left, plan.right[task]));
  pan(isAway ? extent(isLit).from - view.from - (view.to - view.from) / 10 : 0);
  listSteps();
}

const lightUp = (name) => search(byId("search").value === name ? "" : name);

// The data of the bar, set-up or load at the pointer. A finger may miss by a little.
function pointedAt({ clientX, clientY, pointerType }) {
  const reach = pointerType === "touch" ? FINGER_REACH : [0];
  const shapes = reach.map((by) => document.elementFromPoint(clientX + by, clientY)?.closest("[data-task], [data-setup], [data-load]"));
  return { ...shapes.find(Boolean)?.dataset };
}

function tipLines({ task, setup, load }, time) {
  if (task) return [plan.jobs[plan.job[task]], ...Object.keys(plan.details).flatMap((field) => (detail(field, task) ? `${field}: ${detail(field, task)}` : []))];
  if (setup) return [`Set-up for ${plan.jobs[plan.job[setup]]}`, detail("set-up", setup)];
  if (!load) return [];
  const { name, capacity, steps } = plan.loads[load];
  return [name, `${steps.findLast(([since]) => since <= time)?.[1] ?? 0} of ${capacity} taken`];
}

function showTip(event) {
  const tip = byId("tip"), lines = tipLines(pointedAt(event), timeOf(placeAt(event.clientX)));
  tip.hidden = !lines.length;
  tip.textContent = lines.join("\n");
  const below = event.clientY + 14, top = below + tip.offsetHeight < innerHeight ? below : event.clientY - 14 - tip.offsetHeight;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, top)}px`;
}

const hideTip = () => (byId("tip").hidden = true);

// Each pointer that is down holds on to a place. So one moves the chart, and two also zoom it.
function follow([one, other]) {
  const factor = other ? (one.place - other.place) / (placeAt(one.x) - placeAt(other.x)) : 1, under = placeAt(one.x);
  if (factor > 0 && factor < Infinity) show(one.place + (view.from - under) * factor, one.place + (view.to - under) * factor);
}

function listenToPointers(chart) {
  const grips = new Map();
  let isClick = false;
  chart.addEventListener("pointerdown", (event) => {
    grips.set(event.pointerId, { place: placeAt(event.clientX), x: event.clientX });
    isClick = grips.size === 1;
    chart.setPointerCapture(event.pointerId);
  });
  chart.addEventListener("pointermove", (event) => {
    const grip = grips.get(event.pointerId);
    if (!grip) return showTip(event);
    if (isClick && Math.abs(event.clientX - grip.x) < LEAST_DRAG) return;
    [grip.x, isClick] = [event.clientX, false];
    hideTip();
    follow(grips.values());
  });
  chart.addEventListener("pointerup", (event) => {
    if (!grips.delete(event.pointerId) || !isClick) return;
    const { task } = pointedAt(event);
    showTip(event);
    if (task) lightUp(plan.jobs[plan.job[task]]);
  });
  chart.addEventListener("pointercancel", (event) => grips.delete(event.pointerId));
  chart.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hideTip());
  chart.addEventListener("dblclick", (event) => zoom(0.25, placeAt(event.clientX)));
  chart.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY / 200))), placeAt(event.clientX));
  }, { passive: false });
}

const KEYS = {
  ArrowLeft: () => pan((view.from - view.to) / 5),
  ArrowRight: () => pan((view.to - view.from) / 5),
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  0: () => show(whole.from, whole.to),
  Escape: () => search(""),
};

// Fields, tables and the browser keep their own keys. Enter leaves a search for the chart.
function onKey(event) {
  if (event.key === "Enter" && event.target === byId("search")) byId("chart").focus();
  if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey || event.target.closest("input, select, .table")) return;
  event.preventDefault();
  hideTip();
  KEYS[event.key]();
}

function render(isPrinting) {
  view.isPrinting = isPrinting;
  draw();
  listSteps();
}

function begin() {
  byId("gantt").hidden = false;
  whole = extent(() => true);
  Object.assign(view, whole);
  measure();
  showFirstView();
  writeLegend();
  fillChoices();
  for (const id of ["search", "order"]) byId(id).addEventListener("input", (event) => search(event.target.value));
  for (const id of ["station", "day"]) byId(id).addEventListener("change", listSteps);
  for (const button of document.querySelectorAll("[data-key]")) button.addEventListener("click", KEYS[button.dataset.key]);
  byId("print-steps").addEventListener("click", printSteps);
  listenToPointers(byId("chart"));
  for (const body of document.querySelectorAll(".orders tbody")) {
    body.addEventListener("click", (event) => {
      lightUp(event.target.closest("tr").cells[0].textContent.trim());
      byId("gantt").scrollIntoView({ block: "nearest" });
    });
  }
  addEventListener("keydown", onKey);
  addEventListener("pointerdown", hideTip);
  addEventListener("scroll", hideTip);
  addEventListener("resize", () => pan(0));
  addEventListener("beforeprint", () => render(true));
  addEventListener("afterprint", () => render(false));
  render(false);
}

if (plan) begin();
