// Plays the frames of components/queue_film.py.

const FRAME_MS = 160;
const MARGIN = 14;
const INK = "#1c2733";

/** The last part of a path, as a share of its length: a queue stands at the front of its link. */
function front(path, share) {
  if (share >= 1) return path;
  const step = (i) => Math.hypot(path[i] - path[i - 2], path[i + 1] - path[i - 1]);
  let left = 0;
  for (let i = 2; i < path.length; i += 2) left += share * step(i);
  for (let i = path.length - 2; i > 0; left -= step(i), i -= 2) {
    if (step(i) < left) continue;
    const back = left / (step(i) || 1);
    const start = [0, 1].map(
      (axis) => path[i + axis] + back * (path[i - 2 + axis] - path[i + axis]),
    );
    return [...start, ...path.slice(i)];
  }
  return path;
}

class Film {
  zoom = 1;
  pan = [0, 0];

  constructor(root) {
    this.root = root;
    [this.canvas, this.slider, this.button] = ["canvas", "input", ".play"].map((name) =>
      root.querySelector(name),
    );
    this.button.onclick = () => (this.timer ? this.pause() : this.play());
    this.slider.oninput = () => {
      this.pause();
      this.draw();
    };
    root.querySelector(".in").onclick = () => this.zoomBy(1.5);
    root.querySelector(".out").onclick = () => this.zoomBy(1 / 1.5);
    this.canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      this.pan = [this.pan[0] + event.movementX, this.pan[1] + event.movementY];
      this.draw();
    };
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  /** A new film opens on its worst minute. */
  load(data) {
    const totals = data.frames.map((frame) => frame.km);
    const isNew = String(totals) !== this.totals;
    [this.data, this.totals] = [data, String(totals)];
    this.size = [1, 1];
    for (const path of data.paths) {
      path.forEach((value, i) => (this.size[i % 2] = Math.max(this.size[i % 2], value)));
    }
    this.root.style.height = `${data.height}px`;
    if (isNew) {
      this.pause();
      this.slider.max = totals.length - 1;
      this.slider.value = totals.indexOf(Math.max(...totals));
      this.played = false;
    }
    this.draw();
  }

  play() {
    if (!this.played || this.slider.value === this.slider.max) this.slider.value = 0;
    this.played = true;
    this.button.textContent = "Pause";
    this.timer = setInterval(() => {
      if (this.slider.value === this.slider.max || !this.root.isConnected) return this.pause();
      this.slider.stepUp();
      this.draw();
    }, FRAME_MS);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.button.textContent = "Play";
  }

  zoomBy(factor) {
    const zoom = Math.min(Math.max(this.zoom * factor, 1), 60);
    this.pan = this.pan.map((shift) => (zoom === 1 ? 0 : (shift * zoom) / this.zoom));
    this.zoom = zoom;
    this.draw();
  }

  draw() {
    const { canvas, data } = this;
    if (!data || !canvas.clientWidth) return;
    const box = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = box.map((side) => side * devicePixelRatio);
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.scale = this.zoom * Math.min(...box.map((side, i) => (side - 2 * MARGIN) / this.size[i]));
    this.corner = box.map((side, i) => (side - this.scale * this.size[i]) / 2 + this.pan[i]);

    const frame = data.frames[this.slider.value];
    const all = data.paths.map((_, link) => link);
    const queues = new Map();
    for (let i = 0; i < frame.queues.length; i += 2) {
      queues.set(frame.queues[i], frame.queues[i + 1] / 100);
    }
    const locked = data.gridlock && frame.minute >= data.gridlock.minute;
    const ring = locked ? data.gridlock.links.filter((link) => queues.has(link)) : [];
    this.stroke(
      data.works.flatMap((work) => work.links),
      "#f5c04a",
      11,
    );
    this.stroke(
      all.filter((link) => !data.main[link]),
      "#c3ccd5",
      1,
    );
    this.stroke(
      all.filter((link) => data.main[link]),
      "#a3afbb",
      1.5,
    );
    this.stroke(data.closed, INK, 3);
    this.stroke([...queues.keys()], "#c9342b", 2.6, queues);
    this.stroke(ring, "#4a0a6b", 5);
    data.works.forEach((work) => this.label(work));

    this.root.querySelector(".clock b").textContent = `Minute ${frame.minute}`;
    const length = frame.km ? `${frame.km.toFixed(1)} km of queues` : "";
    this.root.querySelector(".clock span").textContent = ring.length
      ? `${length}, gridlock`
      : length;
  }

  at(path, i) {
    return [0, 1].map((axis) => this.corner[axis] + this.scale * path[i + axis]);
  }

  /** Each direction of a two-way street keeps to its right. */
  stroke(links, colour, width, shares) {
    const { pen, data } = this;
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: width,
      lineCap: "round",
      lineJoin: "round",
    });
    pen.beginPath();
    for (const link of links) {
      const path = front(data.paths[link], shares?.get(link) ?? 1);
      const [dx, dy] = [path.at(-2) - path[0], path.at(-1) - path[1]];
      const aside = (data.twoWay[link] && shares ? 1.5 : 0) / (Math.hypot(dx, dy) || 1);
      for (let i = 0; i < path.length; i += 2) {
        const [x, y] = this.at(path, i);
        pen[i ? "lineTo" : "moveTo"](x - aside * dy, y + aside * dx);
      }
    }
    pen.stroke();
  }

  label({ id, links }) {
    const { pen } = this;
    const [x, y] = this.at(this.data.paths[links[links.length >> 1]], 0);
    pen.font = "bold 12px Arial, sans-serif";
    pen.fillStyle = INK;
    pen.fillRect(x + 9, y - 25, pen.measureText(id).width + 8, 17);
    pen.fillStyle = "white";
    pen.fillText(id, x + 13, y - 12);
  }
}

export default function ({ parentElement, data }) {
  const root = parentElement.querySelector(".film");
  (root.film ??= new Film(root)).load(data);
}
