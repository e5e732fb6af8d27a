// Streamlit calls this when the chart appears, and again whenever its data changes. Every
// answer acknowledges a message, so a refused move is redrawn where it was.
// Users' text reaches the page only through `textContent` and attributes.

import { Channel, remembered } from "../channel.js";
import { Row } from "./row.js";

const LETTER_PX = 9.5;

class Chart {
  #rows = new Map();

  constructor(root, channel) {
    Object.assign(this, { root, channel });
    root.onpointerleave = () => channel.flush();
    root.addEventListener("focusout", () => channel.flush());
    new ResizeObserver(() => this.#drawPeriods()).observe(root);
  }

  show(data) {
    this.data = data;
    this.root.style.setProperty("--height", `${data.height}px`);
    this.root.querySelector(".axis .label").textContent = data.noun;
    this.#drawRows();
    this.#drawPeriods();
    this.#drawEmbargoes();
  }

  /** Bands in the background of every row, named in the key. */
  #drawEmbargoes() {
    const { embargoes, periods } = this.data;
    const bands = embargoes.map(([, ...edges]) => {
      const [left, right] = edges.map((edge) => `${(100 * edge) / periods.length}%`);
      return `linear-gradient(to right, #0000 ${left}, var(--embargo) 0 ${right}, #0000 0)`;
    });
    this.root.style.setProperty("--embargoes", bands.join(", ") || "none");
    const key = this.root.querySelector(".embargo-key");
    key.hidden = !embargoes.length;
    key.lastElementChild.textContent = `Embargo: ${embargoes.map(([name]) => name).join(", ")}`;
  }

  /** Rows are kept and updated, so that an answer takes away neither a drag nor the focus. */
  #drawRows() {
    const { rows, periods } = this.data;
    const { pending } = this.channel;
    if (JSON.stringify(rows.map((work) => work.id)) !== JSON.stringify([...this.#rows.keys()])) {
      const template = this.root.querySelector("template");
      const send = (message) => {
        this.channel.send(message);
        this.#drawRows();
      };
      this.#rows = new Map(rows.map((work) => [work.id, new Row(template, send)]));
      const elements = [...this.#rows.values()].map((row) => row.element);
      this.root.querySelector(".rows").replaceChildren(...elements);
    }
    for (const work of rows) {
      const own = pending.filter((message) => message.work === work.id);
      this.#rows.get(work.id).update(work, periods.length, own);
    }
    this.root.dataset.pending = pending.length;
  }

  #drawPeriods() {
    const { periods } = this.data;
    const [axis, delays] = [".axis", ".delays"].map((line) =>
      this.root.querySelector(`${line} .track`),
    );
    const width = axis.clientWidth / periods.length;
    if (!width) return;
    const needed = (field) =>
      Math.max(...periods.map((period) => period[field].length)) * LETTER_PX + 10;
    const every = Math.ceil(needed("tick") / width);
    this.root.style.setProperty("--grid", `${(100 * (width < 12 ? every : 1)) / periods.length}%`);
    axis.classList.toggle("sparse", every > 1);
    const fits = (at) => at % every === 0 && at + every <= periods.length;
    axis.replaceChildren(...periods.map(({ tick }, at) => element("tick", fits(at) ? tick : "")));
    delays.replaceChildren(...delayColumns(periods, needed("figure") <= width));
  }
}

/** Where the figures would collide, only the worst period's is written. */
function delayColumns(periods, withFigures) {
  const delays = periods.map((period) => period.delay);
  const [low, high] = [Math.min(0, ...delays), Math.max(0, ...delays)];
  const percent = (delay) => `${(100 * delay) / (high - low || 1)}%`;
  const worst = delays.indexOf(high || low);
  return periods.map(({ name, delay, figure }, at) => {
    const block = element(delay < 0 ? "block gain" : at === worst ? "block worst" : "block");
    Object.assign(block.style, {
      bottom: percent(Math.min(delay, 0) - low),
      height: percent(Math.abs(delay)),
    });
    if (withFigures || at === worst) block.append(element("figure", figure));
    const column = Object.assign(element("column"), { title: `${name}: ${figure} vehicle-hours` });
    column.append(block);
    return column;
  });
}

function element(className, textContent = "") {
  return Object.assign(document.createElement("div"), { className, textContent });
}

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".gantt");
  const channel = remembered(`gantt ${data.key}`, () => new Channel());
  channel.receive(data.acknowledged, setTriggerValue);
  (root.chart ??= new Chart(root, channel)).show(data);
  return () => channel.pause();
}
