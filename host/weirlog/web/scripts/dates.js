// Dates as people type them and as Excel copies them, to days like 2027-07-04.

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DAY = 86_400_000;
const ORDERS = ["month", "day"];

export function isDay(text) {
  return /^\d{4}-\d\d-\d\d$/.test(text) && made(...text.split("-").map(Number)) === text;
}

export function nextDay(day) {
  return isDay(day) ? new Date(Date.parse(day) + DAY).toISOString().slice(0, 10) : "";
}

// `order` says whether 7/4 has its "month" or its "day" first. What is left out is taken from the day `near`.
// Text that is no date comes back as it is.
export function asDay(text, order, near) {
  const other = ORDERS.find((each) => each !== order);
  return read(text, order, near) || read(text, other, near) || text;
}

// The order that a whole column shows: only one makes dates of them all, or one keeps them far closer together.
export function evidentOrder(texts, near) {
  const dates = texts.filter((text) => isDay(asDay(text, "month", near)));
  const spans = ORDERS.map((order) => {
    const times = dates.map((text) => Date.parse(read(text, order, near)));
    return times.some(Number.isNaN) ? Infinity : Math.max(...times) - Math.min(...times);
  });
  if (!dates.length || spans[0] === spans[1]) return null;
  const [least, most] = [Math.min(...spans), Math.max(...spans)];
  return most > 4 * least ? ORDERS[spans.indexOf(least)] : null;
}

export function usualOrder() {
  const parts = new Intl.DateTimeFormat().formatToParts(new Date()).map((part) => part.type);
  return parts.indexOf("month") < parts.indexOf("day") ? "month" : "day";
}

function read(text, order, near) {
  const bare = text
    .toLowerCase()
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? */, "")
    .replace(/[ t]+\d\d?:\d\d.*$/, "")
    .replace(/(\d)(st|nd|rd|th)\b/, "$1");
  const parts = bare.match(/\d+|[a-z]+/g) ?? [];
  if (/[^a-z\d\s/.,-]/.test(bare) || !parts.length || parts.length > 3) return "";
  const named = parts.findIndex((part) => MONTHS.includes(part.slice(0, 3)));
  let year, month, day;
  if (named >= 0) {
    month = MONTHS.indexOf(parts.splice(named, 1)[0].slice(0, 3)) + 1;
    [day, year] = parts[0]?.length === 4 ? parts.reverse() : parts;
  } else if (parts[0].length === 4) {
    [year, month, day] = parts;
  } else if (parts.length === 1) {
    [year, month, day] = [near.slice(0, 4), near.slice(5, 7), parts[0]];
  } else {
    [month, day, year] = order === "month" ? parts : [parts[1], parts[0], parts[2]];
  }
  if (year === undefined) return nearest(Number(month), Number(day), near);
  return made(year.length === 2 ? inCentury(Number(year), near) : Number(year), Number(month), Number(day));
}

// Paper is of the past, so a day without its year is never put much after the one it is near.
function nearest(month, day, near) {
  const year = Number(near.slice(0, 4));
  const latest = Date.parse(near) + (Date.parse(near) + 180 * DAY < Date.now() ? 180 : 45) * DAY;
  return [1, 0, -1].map((step) => made(year + step, month, day)).find((each) => Date.parse(each) <= latest) ?? "";
}

function inCentury(year, near) {
  return year + (2000 + year > Number(near.slice(0, 4)) + 20 && 2000 + year > new Date().getFullYear() ? 1900 : 2000);
}

function made(year, month, day) {
  const date = new Date(Date.UTC(year, month - 1, day));
  const isReal = year >= 1000 && year <= 9999 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return isReal ? date.toISOString().slice(0, 10) : "";
}
