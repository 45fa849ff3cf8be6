// Keeps unsaved lines: in this browser at each key, and in the project a moment later, where every tab finds them.

const PAUSE = 250;
const RETRY = 2000;

export async function ask(address, body) {
  let response;
  try {
    const headers = { "Content-Type": "application/json" };
    response = await fetch(address, { method: "POST", headers, body: JSON.stringify(body) });
  } catch {
    throw new Error("weirlog does not answer. If its window was closed, start it again.");
  }
  const answer = await response.json().catch(() => ({ error: "The project cannot be opened or written." }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export class Draft {
  #waiting = new Map(); // By id, the lines that the project does not have yet.
  #turn = Promise.resolve();
  #timer;

  // `heard(answer, isWaiting)` is given all the project's lines and their marks; `failed(error)`, why it has none.
  constructor(address, store, heard, failed) {
    Object.assign(this, { address, store, heard, failed });
    this.tabs = new BroadcastChannel(store);
    this.tabs.onmessage = () => this.exchange();
    for (const key of Object.keys(localStorage).filter((each) => each.startsWith(store))) {
      const line = JSON.parse(localStorage.getItem(key));
      this.#waiting.set(line.id, line);
    }
  }

  get waiting() {
    return [...this.#waiting.values()];
  }

  changed(line) {
    this.#waiting.set(line.id, line);
    this.#later(PAUSE);
    try {
      localStorage.setItem(this.store + line.id, JSON.stringify(line));
    } catch {
      // It is full, and the project will have the line in a moment.
    }
  }

  // Requests go one at a time, so that an old answer never undoes a newer one.
  inTurn(work) {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => {});
    return done;
  }

  exchange() {
    return this.inTurn(async () => {
      const sent = this.waiting;
      try {
        const answer = await ask(this.address, { lines: sent });
        sent.forEach((line) => this.#forget(line));
        this.heard(answer, (id) => this.#waiting.has(id));
        if (sent.length) this.tellOtherTabs();
      } catch (error) {
        this.failed(error);
        this.#later(RETRY);
      }
    });
  }

  tellOtherTabs() {
    this.tabs.postMessage("changed");
  }

  #forget(line) {
    if (this.#waiting.get(line.id) === line) this.#waiting.delete(line.id);
    const stored = JSON.parse(localStorage.getItem(this.store + line.id));
    if (stored && stored.edited <= line.edited) localStorage.removeItem(this.store + line.id);
  }

  #later(pause) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.exchange(), pause);
  }
}
