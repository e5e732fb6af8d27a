// One work's line of the chart: its pin, its bar, and the ghost of its requested dates.

export class Row {
  /** Periods that the bar is dragged by, or null when it is not held. */
  #dragged = null;
  #pressX = 0;

  constructor(template, send) {
    this.element = template.content.firstElementChild.cloneNode(true);
    for (const name of ["pin", "title", "track", "ghost", "bar"]) {
      this[name] = this.element.querySelector(`.${name}`);
    }
    this.send = (message) => send({ ...message, work: this.work.id });
    this.pin.onclick = () => this.send({ kind: "pin", pinned: !this.pinned });
    this.bar.onpointerdown = (event) => this.#press(event);
    this.bar.onpointermove = (event) => this.#drag(event);
    this.bar.onpointerup = () => this.#drop(this.#dragged);
    this.bar.onpointercancel = () => this.#drop(0);
    this.bar.onkeydown = (event) => this.#key(event);
  }

  /** Python's last answer, and this work's messages that it has not answered yet. */
  update(work, periods, pending) {
    Object.assign(this, { work, periods });
    this.shift = pending.reduce((sum, message) => sum + (message.periods ?? 0), 0);
    this.pinned = pending.findLast((message) => message.kind === "pin")?.pinned ?? work.pinned;
    this.element.dataset.work = work.id;
    this.title.textContent = this.title.title = work.title;
    this.pin.ariaPressed = this.pinned;
    this.pin.ariaLabel = `Pin ${work.title}`;
    this.pin.title = this.pinned ? "Pinned: the optimiser leaves it here" : "Pin it here";
    this.bar.ariaLabel = work.title;
    this.bar.ariaValueText = work.dates;
    this.bar.title = [work.title, work.dates, ...work.broken].join("\n");
    this.bar.classList.toggle("pinned", this.pinned);
    this.bar.classList.toggle("broken", work.broken.length > 0);
    this.#draw();
  }

  #draw() {
    const { span, requested, broken } = this.work;
    const shift = this.shift + (this.#dragged ?? 0);
    this.#place(this.bar, [span[0] + shift, span[1] + shift]);
    this.bar.ariaValueNow = Math.floor(span[0] + shift) + 1;
    this.bar.classList.toggle("held", this.#dragged !== null);
    const moved = `${shift > 0 ? "+" : "−"}${Math.abs(shift)}`;
    this.bar.firstElementChild.textContent = shift ? moved : broken.length ? "!" : "";
    this.ghost.hidden = !requested;
    if (requested) this.#place(this.ghost, requested);
  }

  /** A work outside the horizon keeps a stub at the edge, by which it can be dragged back. */
  #place(element, span) {
    const [left, right] = span.map((edge) => 100 * Math.min(Math.max(edge / this.periods, 0), 1));
    element.style.left = `min(${left}%, 100% - var(--stub))`;
    element.style.width = `max(${right - left}%, var(--stub))`;
  }

  /** No further out of the horizon than the bar already is. */
  #allowed(periods) {
    const [start, end] = this.work.span.map((edge) => edge + this.shift);
    const earliest = Math.min(-Math.floor(start + 1e-9), 0);
    const latest = Math.max(Math.floor(this.periods - end + 1e-9), 0);
    return Math.min(Math.max(periods, earliest), latest);
  }

  #press(event) {
    if (event.button !== 0) return;
    this.bar.setPointerCapture(event.pointerId);
    [this.#pressX, this.#dragged] = [event.clientX, 0];
    this.#draw();
  }

  #drag(event) {
    if (this.#dragged === null) return;
    const periods = ((event.clientX - this.#pressX) / this.track.clientWidth) * this.periods;
    this.#dragged = this.#allowed(Math.round(periods));
    this.#draw();
  }

  #drop(periods) {
    this.#dragged = null;
    if (periods) this.send({ kind: "move", periods });
    else this.#draw();
  }

  #key(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1, Escape: 0 }[event.key];
    const neighbour = {
      ArrowUp: this.element.previousElementSibling,
      ArrowDown: this.element.nextElementSibling,
    }[event.key];
    if (step !== undefined) this.#drop(this.#allowed(step));
    else if (neighbour) neighbour.querySelector(".bar").focus();
    else return;
    event.preventDefault();
  }
}
