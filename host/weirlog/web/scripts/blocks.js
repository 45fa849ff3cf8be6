// A block of cells as a spreadsheet copies it, and which of a grid's columns each of its own goes to.

export function cellsOf(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/y;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  for (;;) {
    const [, quoted, bare, end] = cell.exec(lines);
    rows.at(-1).push((bare ?? quoted.replaceAll('""', '"')).replace(/\s+/g, " ").trim());
    if (end === "") return rows;
    if (end === "\n") rows.push([]);
  }
}

// Gives { rows, places, leftOut }: for each of the block's columns, the grid's, or -1.
// With headings they go by name. Without, they go in order from the column `start`.
export function placed(block, columns, start) {
  const placeOf = (text) => columns.findIndex((column) => column.headings.includes(plain(text)));
  const top = block.findIndex((row) => row.filter(Boolean).length > 1);
  const isTitled = top > 0 && block[top].filter((text) => placeOf(text) >= 0).length > 1;
  const rows = isTitled ? block.slice(top) : block;
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const headings = Array.from({ length: width }, (_, at) => rows[0][at] ?? "");
  const named = headings.map(placeOf);
  const hasHeadings = rows.length > 1 && named.some((at) => at >= 0) && !headings.some((text) => /^-?\d/.test(text));
  const body = hasHeadings ? rows.slice(1) : rows;
  const places = hasHeadings
    ? named.map((place, at) => (named.indexOf(place) === at ? place : -1))
    : headings.map((_, at) => (start + at < columns.length ? start + at : -1));
  const leftOut = headings
    .map((text, at) => (hasHeadings && text ? `“${text}”` : `column ${at + 1}`))
    .filter((_, at) => places[at] < 0 && body.some((row) => row[at]));
  return { rows: body, places, leftOut, hasHeadings };
}

function plain(text) {
  return (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(" ");
}
