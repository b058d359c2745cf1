// The table of steps: those of the orders that are lit up, on the chosen machine and day.

const MOST_LISTED = 200;
const pausesByTask = spansBy(plan?.pauses, (task) => task);

function fillChoices() {
  for (const [id, names] of [["station", plan.stations.map(({ name }) => name)], ["day", plan.days]]) {
    names.forEach((name, at) => byId(id).add(new Option(name, at)));
    byId(id).parentElement.hidden = names.length < 2;
  }
}

// A step that pauses all day is not that day's work.
function worksOn(day, task) {
  const left = plan.left[task], from = Math.max(left, plan.midnights[day]), to = Math.min(plan.right[task], plan.midnights[day + 1]);
  if (from >= to) return from === left && left < plan.midnights[day + 1];
  return placeOf(from) < placeOf(to) && !pausesByTask[task]?.some(([since, until]) => since <= from && to <= until);
}

// They go order by order if some are lit up, and else machine by machine.
function chosenSteps() {
  const station = plan.stations[byId("station").value], day = byId("day").value;
  const group = (task) => (view.lit ? plan.job[task] : plan.details.machine && !station ? plan.row[task] : 0);
  return (station?.tasks ?? [...plan.job.keys()])
    .filter((task) => (!view.lit || view.lit.has(plan.job[task])) && (!day || worksOn(+day, task)))
    .sort((one, other) => group(one) - group(other) || plan.left[one] - plan.left[other]);
}

function tableRow(tag, texts) {
  const row = document.createElement("tr");
  for (const text of texts) row.appendChild(document.createElement(tag)).textContent = text;
  return row;
}

// On paper the list is whole. A long one that nobody chose prints only by itself.
function listSteps() {
  const section = byId("steps"), tasks = chosenSteps(), listed = view.isPrinting ? tasks : tasks.slice(0, MOST_LISTED);
  const choices = ["station", "day"].map((id) => byId(id).value && byId(id).selectedOptions[0].text);
  const chosen = [byId("order").value.trim(), ...choices].filter(Boolean).join(", ");
  const fields = Object.keys(plan.details).filter((field) => listed.some((task) => detail(field, task)));
  section.hidden = view.isPrinting && !chosen && tasks.length > MOST_LISTED && !document.body.classList.contains("steps-only");
  if (section.hidden) return;
  byId("chosen").textContent = `${chosen || "all"}: ${listed.length < tasks.length ? `the first ${listed.length} of ` : ""}${tasks.length}`;
  section.querySelector("thead").replaceChildren(tableRow("th", ["job", ...fields]));
  const body = section.querySelector("tbody");
  body.replaceChildren();
  for (const task of listed) body.append(tableRow("td", [plan.jobs[plan.job[task]], ...fields.map((field) => detail(field, task))]));
}

function printSteps() {
  document.body.classList.add("steps-only");
  addEventListener("afterprint", () => document.body.classList.remove("steps-only"), { once: true });
  print();
}
