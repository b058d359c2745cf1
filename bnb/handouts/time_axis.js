// Where times lie in the chart, and the marks on its axis. A *place* is a time without the closed hours before it.
"use strict";

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("data").textContent);
const TICK_SPACING = 90, DAY_LABEL = 72, HOUR_LABEL = 52, DATE_LABEL = 104;
const MINUTE = 60, HOUR = 3600, DAY = 86400, MONDAY = 4 * DAY;
const STEPS = [1, 5, 15, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY];
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

// The places in sight, the chart's size in pixels, and the jobs that are lit up.
const view = { from: 0, to: 1, width: 0, margin: 0, lit: null, isPrinting: false };

// The times at which all or most is closed, each with its first place and the part of its width that is left.
const folds = [];
for (const [from, to, part] of plan?.folds ?? []) folds.push({ from, to, part, place: placeOf(from) });

function lastFold(key, value) {
  let low = 0, high = folds.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (folds[middle][key] <= value) low = middle + 1;
    else high = middle;
  }
  return folds[low - 1];
}

function placeOf(time) {
  const fold = lastFold("from", time);
  return fold ? fold.place + (Math.min(time, fold.to) - fold.from) * fold.part + Math.max(0, time - fold.to) : time;
}

function timeOf(place) {
  const fold = lastFold("place", place);
  if (!fold) return place;
  const beyond = place - placeOf(fold.to);
  return fold.to + (beyond < 0 && fold.part ? beyond / fold.part : beyond);
}

// The first time from this one on that has room for a mark.
function opening(time) {
  const fold = lastFold("from", time);
  return fold && time < fold.to && x(fold.to) - x(fold.from) < TICK_SPACING ? opening(fold.to) : time;
}

const placesInPixel = () => (view.to - view.from) / (view.width - view.margin);
const x = (time) => view.margin + (placeOf(time) - view.from) / placesInPixel();
const clampedX = (time) => Math.min(view.width, Math.max(view.margin, x(time)));
const isInSight = (from, to = from) => placeOf(to) >= view.from && placeOf(from) <= view.to;

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

// Where nights are folded away, a day has no room for long steps of hours.
function tickStep() {
  const least = placesInPixel() * TICK_SPACING;
  if (plan.axis === "numbers") return roundStep(least);
  const step = STEPS.find((each) => each >= least) ?? 7 * DAY * Math.ceil(roundStep(least / 7 / DAY));
  return folds.length && plan.axis === "dates" && step >= 6 * HOUR ? Math.max(step, DAY) : step;
}

// Marks lie on round local times, or on the opening after one. When the clocks change, one may be left out or come twice.
function* roundTimes(step) {
  const phase = plan.axis === "dates" ? MONDAY : 0, first = timeOf(view.from), last = timeOf(view.to);
  for (const [at, [since, offset]] of plan.offsets.entries()) {
    const until = plan.offsets[at + 1]?.[0] ?? Infinity, steps = (time) => (time + offset - phase) / step;
    for (let count = Math.ceil(steps(at ? Math.max(since, first) : first)); ; count++) {
      const time = opening(phase + count * step - offset);
      if (time > last || time >= until) break;
      count = Math.max(count, Math.floor(steps(time)));
      yield { time, local: time + offset };
    }
  }
}

// The marks that have room for their two lines of text. Among hours, the first of a day goes before all others.
function ticks() {
  const step = tickStep(), marks = [], room = step < DAY ? HOUR_LABEL : DAY_LABEL;
  let dated = null;
  for (const { time, local } of roundTimes(step)) {
    const [day, text] = tickLines(local, step), isNewDay = step < DAY && day && day !== dated?.day;
    const mark = { time, day, lines: [isNewDay || step >= DAY ? day : "", text] };
    const isNear = (other, pixels) => other && x(time) - x(other.time) < pixels;
    if (isNewDay) {
      if (isNear(dated, DATE_LABEL)) dated.lines[0] = "";
      if (isNear(marks.at(-1), room)) marks.pop();
      dated = mark;
    }
    if (!isNear(marks.at(-1), room)) marks.push(mark);
  }
  return marks;
}

function tickLines(time, step) {
  if (plan.axis === "numbers") return ["", String(+time.toPrecision(14))];
  const date = new Date(time * 1000), iso = date.toISOString(), clock = iso.slice(11, step < MINUTE ? 19 : 16);
  if (plan.axis === "times") return ["", Math.floor(time / HOUR) + clock.slice(2)];
  const weekday = WEEKDAYS[date.getUTCDay()], day = iso.slice(0, 10);
  return step >= DAY ? [weekday, day] : [`${weekday} ${day}`, clock];
}
