// Typing, moving and pasting in a grid, as in a spreadsheet.

import { cellsOf, placed } from "./blocks.js";
import { asDay, evidentOrder } from "./dates.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const MOST_PASTED = 2000;

export class Keys {
  unfinished = null; // The input that has been typed in and not yet left.
  #isEditing = false; // Then the arrows move within the text.
  #tabbedFrom = null;

  // `order` is the choice of how 7/4 is read, and `tell(text, isWarning)` writes above the grid.
  constructor(table, order, tell) {
    Object.assign(this, { table, lines: table.lines, columns: table.lines.columns, order, tell });
    const on = (name, act) =>
      table.table.addEventListener(name, (event) => {
        const place = table.placeOf(event.target);
        if (place) act.call(this, event, place);
      });
    on("input", this.#typed);
    on("keydown", this.#pressed);
    on("paste", this.#pasted);
    on("mousedown", this.#clicked);
    on("focusout", this.finish);
    on("focusin", (event) => {
      this.#isEditing = false;
      this.draw();
      event.target.select();
    });
  }

  draw() {
    this.table.draw(this.unfinished);
  }

  go(at, across) {
    this.finish();
    this.lines.pad(at);
    this.draw();
    const input = this.table.input(Math.max(at, 0), Math.min(Math.max(across, 0), this.columns.length - 1));
    input.focus();
    input.select();
    input.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.#isEditing = false;
  }

  // Puts the cell that was typed in into its standard form.
  finish() {
    const place = this.table.placeOf(this.unfinished);
    if (!place) return;
    const [column, text] = [this.columns[place.across], this.unfinished.value];
    this.unfinished = null;
    this.lines.set(place.at, { [column.name]: this.#tidied(text, column, place.at, true) });
    if (this.lines.leavesBehind(place.at, column)) {
      this.tell(`The lines below keep their “${column.heading}”. Ctrl+D on each makes it follow the one above.`, true);
    }
    this.draw();
  }

  #tidied(text, column, at, mayBeShort) {
    const bare = text.trim();
    if (column.name === "date") return asDay(bare, this.order.value, this.lines.near(at));
    const begins = (words) => words.toLowerCase().startsWith(bare.toLowerCase());
    const begun = column.choices.filter((choice) => begins(choice) || begins(choice.replace(/^the /, "")));
    const isPlain = begun.every((choice) => choice.startsWith(begun[0]));
    return bare && mayBeShort && begun.length && isPlain ? begun[0] : bare;
  }

  #typed(event, { at, across }) {
    if (this.unfinished !== event.target) this.lines.remember(at);
    this.unfinished = event.target;
    this.lines.set(at, { [this.columns[across].name]: event.target.value });
    this.draw();
  }

  #clicked(event) {
    this.#tabbedFrom = null;
    if (document.activeElement === event.target && (this.#isEditing || this.unfinished)) return;
    event.preventDefault();
    event.target.focus();
    event.target.select();
    if (event.detail > 1) this.#edit(event.target);
  }

  #edit(input) {
    this.#isEditing = true;
    input.setSelectionRange(input.value.length, input.value.length);
  }

  #pressed(event, { at, across }) {
    const key = (event.ctrlKey || event.metaKey) && !event.altKey ? `Ctrl+${event.key.toLowerCase()}` : event.key;
    const isWithinText = this.#isEditing && (key === "ArrowLeft" || key === "ArrowRight");
    if (event.isComposing || isWithinText || (key === "Tab" && event.shiftKey && !at && !across)) return;
    if (key === "Tab") {
      this.#tab(at, across, event.shiftKey ? -1 : 1);
    } else if (key === "Enter") {
      this.go(event.shiftKey ? at - 1 : at + 1, event.shiftKey ? across : (this.#tabbedFrom ?? across));
    } else if (Object.hasOwn(STEPS, key) && !event.shiftKey && !event.altKey) {
      this.go(at + STEPS[key][0], across + STEPS[key][1]);
    } else if (key === "F2") {
      this.#edit(event.target);
    } else if (key === "Ctrl+z" || (key === "Escape" && this.unfinished)) {
      this.unfinished = null;
      const undone = this.lines.undo();
      this.go(undone < 0 ? at : undone, across);
    } else if (key === "Ctrl+d") {
      this.finish();
      this.lines.remember(at);
      const column = this.columns[across];
      const above = column.fill ? this.lines.offer(at, column) : this.lines.all[at - 1]?.cells[column.name];
      this.lines.set(at, { [column.name]: above ?? "" });
      this.go(at + 1, across);
    } else if (key === "Ctrl+delete") {
      this.finish();
      this.lines.remember(at);
      this.lines.clear(at);
      this.draw();
    } else {
      return;
    }
    if (key !== "Tab" && key !== "F2") this.#tabbedFrom = null;
    event.preventDefault();
  }

  #tab(at, across, step) {
    const next = at * this.columns.length + across + step;
    const wraps = Math.floor(next / this.columns.length) !== at;
    this.#tabbedFrom = wraps ? null : Math.min(this.#tabbedFrom ?? across, across + step);
    this.go(Math.floor(next / this.columns.length), next % this.columns.length);
  }

  #pasted(event, { at, across }) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    this.finish();
    const { rows, places, leftOut, hasHeadings } = placed(cellsOf(text), this.columns, across);
    if (rows.length > MOST_PASTED) {
      this.tell(`Nothing was pasted: a grid takes ${MOST_PASTED} lines at once. Import the file instead.`, true);
    } else if (leftOut.length && !hasHeadings) {
      this.tell("Nothing was pasted: the block is wider than the room for it. Copy it with its headings.", true);
    } else {
      this.#fill(at, rows, places);
      const left = leftOut.length ? ` Left out, having no column here: ${leftOut.join(", ")}.` : "";
      this.tell(`Pasted ${rows.length} ${rows.length === 1 ? "line" : "lines"}.${left}`, Boolean(left));
    }
  }

  // An empty cell of a column that is carried down means "the same". A day or a tag is never made up.
  #fill(first, rows, places) {
    const dates = rows.map((row) => row[places.indexOf(this.columns.findIndex((each) => each.name === "date"))] ?? "");
    this.order.value = evidentOrder(dates, this.lines.near(first)) ?? this.order.value;
    this.lines.pad(first + rows.length);
    this.lines.remember(first, rows.length);
    rows.forEach((row, n) => {
      const values = {};
      places.forEach((place, at) => {
        const column = this.columns[place];
        if (column && (row[at] || column.fill !== "carried")) {
          values[column.name] = this.#tidied(row[at] ?? "", column, first + n, false);
        }
      });
      this.lines.set(first + n, values);
    });
    this.draw();
  }
}
