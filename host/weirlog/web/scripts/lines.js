// A grid's lines, and what each column offers from the line above. Nothing here touches the page.

import { isDay, nextDay } from "./dates.js";

const FEWEST = 10;
const SPARE = 3;

export const isUsed = (line) => Object.values(line.cells).some(Boolean);
export const copyOf = ({ id, order, edited, cells }) => ({ id, order, edited, cells: { ...cells } });

export class Lines {
  all = [];
  #undoing = [];
  #lastSaved = null; // Its cells, which the first line goes on from.

  // `changed(line)` is called for each line whose cells are changed here.
  constructor(columns, changed) {
    Object.assign(this, { columns, changed });
    this.pad();
  }

  pad(through = 0) {
    const wanted = Math.max(FEWEST, through + 1 + SPARE, this.all.findLastIndex(isUsed) + 1 + SPARE);
    while (this.all.length < wanted) {
      this.all.push({ id: crypto.randomUUID(), order: 0, edited: 0, cells: {}, filled: new Set() });
    }
  }

  offer(at, column) {
    const before = this.all.findLastIndex((line, place) => place < at && isUsed(line));
    const above = before < 0 ? this.#lastSaved : this.all[before].cells;
    if (column.fill === "next day") {
      let day = above ? nextDay(above[column.name] ?? "") : column.first;
      for (let skipped = before + 1; skipped < at; skipped++) day = nextDay(day);
      return day;
    }
    if (!above) return column.first;
    if (column.fill === "carried") return above[column.name] ?? "";
    if (column.fill !== "next number") return "";
    // It runs on past a fish that has none, but not where most have none.
    const recent = this.all.slice(0, at).filter(isUsed).slice(-4).map((line) => line.cells[column.name]);
    const numbers = recent.filter(Boolean);
    return nextNumber(above[column.name] || (2 * numbers.length >= recent.length && numbers.at(-1)) || "");
  }

  // Whether the next line filled itself from this one's cell, which has since changed.
  leavesBehind(at, column) {
    const below = this.all[at + 1];
    return isUsed(below) && below.filled.has(column.name) && below.cells[column.name] !== this.offer(at + 1, column);
  }

  // The day that a date typed on this line is most likely near.
  near(at) {
    const date = this.columns.find((column) => column.name === "date");
    return [this.offer(at, date), date.first].find(isDay);
  }

  // A line takes its offers when it is first typed on, and loses them when all that was typed is gone.
  // From then on they are its own, so a change to the line above renumbers no tag.
  set(at, values) {
    const line = this.all[at];
    if (!isUsed(line) && Object.values(values).some(Boolean)) {
      for (const column of this.columns.filter((each) => each.fill)) {
        line.cells[column.name] = this.offer(at, column);
        line.filled.add(column.name);
      }
      line.order = this.#orderAt(at);
      line.id = crypto.randomUUID(); // What it held before may have been saved.
    }
    for (const [name, text] of Object.entries(values)) {
      line.cells[name] = text;
      line.filled.delete(name);
      const { displaces } = this.columns.find((column) => column.name === name);
      if (text && line.filled.has(displaces)) line.cells[displaces] = "";
    }
    if (!Object.entries(line.cells).some(([name, text]) => text && !line.filled.has(name))) line.cells = {};
    this.#touch(line);
    this.pad();
  }

  clear(at) {
    this.all[at].cells = {};
    this.#touch(this.all[at]);
  }

  remember(first, count = 1) {
    const lines = this.all.slice(first, first + count);
    this.#undoing.push(lines.map((line) => [line, { ...line.cells }, new Set(line.filled)]));
  }

  // Gives the first line that was put back, or -1.
  undo() {
    const step = (this.#undoing.pop() ?? []).filter(([line]) => this.all.includes(line));
    for (const [line, cells, filled] of step) this.#touch(Object.assign(line, { cells, filled }));
    return this.all.indexOf(step[0]?.[0]);
  }

  // Takes in lines from the project or this browser's store. Of two versions of a line, the later stands.
  adopt(others) {
    const own = new Map(this.all.map((line) => [line.id, line]));
    for (const other of others.toSorted((a, b) => a.order - b.order)) {
      if (!own.has(other.id) && isUsed(other)) {
        const after = this.all.findLastIndex((line) => isUsed(line) && line.order <= other.order);
        this.all.splice(after + 1, 0, { ...other, cells: { ...other.cells }, filled: new Set() });
        own.set(other.id, this.all[after + 1]);
      } else if (other.edited > own.get(other.id)?.edited) {
        Object.assign(own.get(other.id), other, { cells: { ...other.cells } });
      }
    }
    this.pad();
  }

  // For lines that were saved, or cleared in another tab.
  remove(isGone, wereSaved) {
    if (wereSaved) this.#lastSaved = this.all.findLast((line) => isGone(line) && isUsed(line))?.cells ?? this.#lastSaved;
    this.all = this.all.filter((line) => !isGone(line));
    this.pad();
  }

  #touch(line) {
    line.edited = Math.max(Date.now(), line.edited + 1);
    this.changed(line);
  }

  #orderAt(at) {
    const above = this.all.slice(0, at).findLast(isUsed)?.order ?? 0;
    const below = this.all.slice(at + 1).find(isUsed)?.order;
    return below === undefined ? Math.max(Date.now(), above + 1) : (above + below) / 2;
  }
}

// "Y099" is followed by "Y100".
function nextNumber(text) {
  const [, prefix, digits] = text.match(/^(.*?)(\d+)$/) ?? [];
  return digits ? prefix + String(BigInt(digits) + 1n).padStart(digits.length, "0") : "";
}
