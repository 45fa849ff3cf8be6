// Shows a grid's lines as a table of inputs, with each mark at its cell. Users' text is only ever set as text.

import { isUsed } from "./lines.js";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export class Table {
  #rows = new Map(); // By line: its elements.

  constructor(table, lines) {
    Object.assign(this, { table, lines, marks: [] });
    const headings = lines.columns.map((column) =>
      element("th", { scope: "col" }, column.heading, element("small", {}, column.hint)),
    );
    table.append(element("thead", {}, element("tr", {}, element("th"), ...headings)));
  }

  input(at, across) {
    return this.#rows.get(this.lines.all[at]).inputs[across];
  }

  // The line and the column of an input, or null.
  placeOf(input) {
    const at = this.lines.all.findIndex((line) => this.#rows.get(line)?.inputs.includes(input));
    return at < 0 ? null : { at, across: this.#rows.get(this.lines.all[at]).inputs.indexOf(input) };
  }

  // The cell that is being typed in, `unfinished`, is not marked until it is left.
  draw(unfinished = null) {
    const present = new Set(this.lines.all);
    for (const [line, row] of this.#rows) {
      if (!present.has(line)) {
        this.#rows.delete(line);
        row.body.remove();
      }
    }
    const marks = new Map();
    for (const mark of this.marks) marks.set(mark.line, [...(marks.get(mark.line) ?? []), mark]);
    let above = this.table.tHead;
    this.lines.all.forEach((line, at) => {
      if (!this.#rows.has(line)) {
        this.#rows.set(line, this.#row());
        above.after(this.#rows.get(line).body);
      }
      above = this.#rows.get(line).body;
      const isQuiet = (mark) => this.#rows.get(line).inputs[this.#across(mark)] === unfinished;
      this.#drawLine(at, isUsed(line) ? (marks.get(line.id) ?? []).filter((mark) => !isQuiet(mark)) : []);
    });
  }

  #across(mark) {
    return this.lines.columns.findIndex((column) => column.name === mark.column);
  }

  #row() {
    const inputs = this.lines.columns.map((column) => {
      const input = element("input", { autocomplete: "off", spellcheck: false });
      input.style.width = `${column.width + 2}ch`;
      return input;
    });
    const number = element("th", { scope: "row" });
    const notes = element("td", { colSpan: inputs.length, id: crypto.randomUUID() });
    const note = element("tr", { className: "note", hidden: true }, element("td"), notes);
    const cells = inputs.map((input) => element("td", {}, input));
    return { inputs, number, notes, note, body: element("tbody", {}, element("tr", {}, number, ...cells), note) };
  }

  #drawLine(at, marks) {
    const { columns, all } = this.lines;
    const [line, row] = [all[at], this.#rows.get(all[at])];
    const isNext = at === 0 || isUsed(all[at - 1]) || row.inputs.includes(document.activeElement);
    const offers = columns.map((column) =>
      !isUsed(line) && (isNext || column.fill === "next day") ? this.lines.offer(at, column) : "",
    );
    const shown = JSON.stringify([at, line.cells, offers, marks]);
    if (row.shown === shown) return;
    row.shown = shown;
    row.number.textContent = at + 1;
    columns.forEach((column, across) => {
      const [input, text] = [row.inputs[across], line.cells[column.name] ?? ""];
      const own = marks.filter((mark) => mark.column === column.name);
      if (input.value !== text) input.value = text;
      input.placeholder = offers[across];
      input.classList.toggle("doubtful", own.length > 0);
      input.setAttribute("aria-label", `${column.heading} ${at + 1}`);
      input.setAttribute("aria-invalid", own.some((mark) => mark.stops));
      input.setAttribute("aria-describedby", own.length ? row.notes.id : "");
    });
    const told = (mark) => `${columns[this.#across(mark)]?.heading ?? mark.column}: ${mark.text}`;
    row.notes.replaceChildren(...marks.map((mark) => element("p", {}, told(mark))));
    row.note.hidden = !marks.length;
  }
}
