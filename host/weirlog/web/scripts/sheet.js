// The Enter page: puts a grid together, and saves it.

import { usualOrder } from "./dates.js";
import { ask, Draft } from "./draft.js";
import { Keys } from "./keys.js";
import { copyOf, isUsed, Lines } from "./lines.js";
import { Table } from "./table.js";

const section = document.getElementById("sheet");
const form = document.getElementById("saving");
const told = document.getElementById("told");
const button = form.querySelector("button");
const sheet = JSON.parse(section.dataset.sheet);

const draft = new Draft(sheet.draft, sheet.store, heard, failed);
const lines = new Lines(sheet.columns, changed);
const table = new Table(section.querySelector("table"), lines);
const keys = new Keys(table, form.elements.order, tell);
let accepted = []; // The doubts that the last try at saving showed.
let isCutOff = false;

function tell(text, isWarning = false) {
  told.textContent = text;
  told.className = isWarning ? "warnings" : text && "done";
}

function changed(line) {
  draft.changed(copyOf(line));
  if (!isCutOff) tell("");
}

function heard(answer, isWaiting) {
  const kept = new Set(answer.lines.map((line) => line.id));
  const place = table.placeOf(document.activeElement);
  lines.remove((line) => isUsed(line) && !kept.has(line.id) && !isWaiting(line.id), false);
  lines.adopt(answer.lines);
  table.marks = answer.marks;
  keys.draw();
  if (place && !table.placeOf(document.activeElement)) keys.go(firstFreeLine(), place.across);
  if (isCutOff) tell("");
  isCutOff = false;
}

function failed(error) {
  isCutOff = true;
  tell(`${error.message} What you type is kept in this browser meanwhile.`, true);
}

function firstFreeLine() {
  return lines.all.findLastIndex(isUsed) + 1;
}

// Typing may go on meanwhile, and what is typed then is left for the next save.
async function save(sent) {
  if (!sent.length) return;
  const times = new Map(sent.map((line) => [line.id, line.edited]));
  const isTyping = () => lines.all.some((line) => isUsed(line) && times.get(line.id) !== line.edited);
  const { who, source } = form.elements;
  const answer = await ask(sheet.save, { lines: sent, accepted, who: who.value, why: source.value });
  table.marks = answer.marks;
  accepted = answer.marks.map((mark) => mark.key);
  if (!answer.saved) {
    showMarks(answer.marks, !isTyping());
    return;
  }
  const place = table.placeOf(document.activeElement);
  const current = place && lines.all[place.at];
  lines.remove((line) => times.get(line.id) === line.edited || (!isUsed(line) && line !== current), true);
  draft.tellOtherTabs();
  keys.draw();
  if (!table.placeOf(document.activeElement)) keys.go(firstFreeLine(), 0);
  tell(answer.told);
}

function showMarks(marks, mayMove) {
  const wrong = marks.filter((mark) => mark.stops);
  const cells = (some) => (some.length === 1 ? "1 cell" : `${some.length} cells`);
  const first = wrong[0] ?? marks[0];
  const across = sheet.columns.findIndex((column) => column.name === first.column);
  keys.draw();
  if (mayMove) keys.go(lines.all.findIndex((line) => line.id === first.line), across);
  if (wrong.length) tell(`Nothing is saved yet: mend the ${cells(wrong)} marked in red.`, true);
  else tell(`Nothing is saved yet: check the ${cells(marks)} marked in yellow. If all is right, save again.`, true);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (button.disabled) return;
  keys.finish();
  const sent = lines.all.filter(isUsed).map(copyOf);
  button.disabled = true;
  try {
    await draft.exchange();
    await draft.inTurn(() => save(sent));
  } catch (error) {
    tell(`${error.message} What you typed is still here; save it again.`, true);
  }
  button.disabled = false;
});

document.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && ["s", "Enter"].includes(event.key.replace("S", "s"))) {
    event.preventDefault();
    form.requestSubmit();
  }
});

for (const name of ["who", "order"]) {
  const field = form.elements[name];
  field.value = localStorage.getItem(`weirlog-${name}`) ?? (name === "order" ? usualOrder() : field.value);
  field.addEventListener("change", () => localStorage.setItem(`weirlog-${name}`, field.value));
}
lines.adopt([...sheet.lines, ...draft.waiting]);
section.hidden = false;
keys.draw();
if (!document.querySelector("#one[open]")) keys.go(firstFreeLine(), 0);
draft.exchange();
addEventListener("focus", () => draft.exchange());
