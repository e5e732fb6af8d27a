// Draws what maps/scene.py describes, and finds what lies under the pointer. Users' text reaches
// the page only through `fillText` and `textContent`.

import { boxOf, holds, nearestOn, overlaps } from "../shapes.js";
import { projected } from "../view.js";

const INK = "#1c2733";
const HOVER = "#0b7fd1c8";
const OUTLINES = [
  [INK, 6],
  ["#fff", 2.4],
];
/** How far beside a line a click still picks it. */
const REACH_PX = 6;
/** Once the usual link is shorter than this on screen, full widths would run together. */
const ROOMY_PX = 12;
const FEW_LABELS = 12;
const LABEL_PX = 19;

export class Scene {
  /** Where the tags were last drawn. */
  #tagBoxes = [];

  constructor(streets, data, view) {
    const resolved = (strokes) =>
      strokes.map((stroke) => ({ ...stroke, links: stroke.links.map((at) => streets.links[at]) }));
    Object.assign(this, { streets, view, data: { labels: [], tags: [], ...data } });
    this.plain = resolved(data.strokes ?? []);
    this.works = resolved(data.works ?? []);
  }

  /** Of all that is drawn. */
  get box() {
    const links = [...this.plain, ...this.works].flatMap((stroke) => stroke.links);
    const corners = links.flatMap(({ box }) => [box.slice(0, 2), box.slice(2)]);
    const shapes = this.data.shapes.flatMap((shape) => shape.lines.flat()).map(projected);
    return boxOf(corners.length ? corners : shapes.length ? shapes : [[0, 0]]);
  }

  paintStreets(pen) {
    for (const { links, colour, width } of this.plain)
      this.#stroke(pen, links, colour, this.#thinned(width));
    for (const [colour, wider] of [...OUTLINES, [null, 0]]) {
      for (const stroke of this.works)
        this.#stroke(pen, stroke.links, colour ?? stroke.colour, stroke.width, wider);
    }
    for (const shape of this.data.shapes) this.#shape(pen, shape);
  }

  /** `covered` is a box of the screen that the works' labels keep out of. */
  paintLabels(pen, hovered, covered) {
    if (hovered?.link) this.#stroke(pen, [hovered.link], HOVER, hovered.width, 3);
    Object.assign(pen, { font: "bold 13px Arial, sans-serif", textBaseline: "middle" });
    const tags = this.data.tags.map((tag) => {
      const [x, y] = this.#pixel(tag.at);
      const half = pen.measureText(tag.text).width / 2 + 6;
      return { tag, box: [x - half, y - LABEL_PX / 2, x + half, y + LABEL_PX / 2] };
    });
    for (const { tag, box } of tags) plate(pen, tag.text, box, 9, "#fff", tag.colour, tag.colour);
    this.#tagBoxes = tags;
    this.#workLabels(pen, covered);
  }

  /** The `name` and `detail` of what is at a pixel, with its `link` if it is one. */
  at(pixel) {
    const { tag } = this.#tagBoxes.findLast(({ tag, box }) => tag.name && holds(box, pixel)) ?? {};
    if (tag) return tag;
    const { view, data } = this;
    const point = view.toMap(pixel);
    const around = (REACH_PX + 8) / view.scale;
    const near = [point[0] - around, point[1] - around, point[0] + around, point[1] + around];
    let best = { away: REACH_PX };
    const search = (links, width) => {
      for (const link of links) {
        if (!overlaps(link.box, near)) continue;
        const { away, onRight } = nearestOn(link.line, point);
        const off = Math.abs((onRight ? away : -away) * view.scale - this.#aside(link, width));
        // On two lines at once, the one on top wins.
        const outside = Math.max(off - width / 2, 0);
        if (outside <= best.away) best = { away: outside, link, width };
      }
    };
    for (const { links, width } of this.plain) search(links, this.#thinned(width));
    for (const { links, width } of this.works) search(links, width);
    const { link, width } = best;
    if (!link) return null;
    const detail = data.details.texts[data.details.of[link.position]];
    return { link, width, name: link.name, detail };
  }

  /** From 1 close up, to less from afar. */
  get #room() {
    return Math.min(Math.max((this.streets.usualSpan * this.view.scale) / ROOMY_PX, 0.45), 1);
  }

  /** From afar, thin lines give way much and thick ones little. */
  #thinned(width) {
    return Math.max(width * this.#room, width - 1.5 * (1 - this.#room));
  }

  /** Each direction of a two-way road lies so many pixels to its right. */
  #aside(link, width) {
    return link.twoWay ? (width / 2 + 0.4) * Math.sqrt(this.#room) : 0;
  }

  #pixel(degrees) {
    const [x, y] = projected(degrees);
    return [this.view.screenX(x), this.view.screenY(y)];
  }

  #stroke(pen, links, colour, width, wider = 0) {
    const box = this.view.box;
    const lineWidth = width + wider;
    const lineCap = lineWidth > 1 ? "round" : "butt";
    Object.assign(pen, { strokeStyle: colour, lineWidth, lineCap, lineJoin: "round" });
    let count = 0;
    pen.beginPath();
    for (const link of links) {
      if (!overlaps(link.box, box)) continue;
      this.view.trace(pen, link.line, this.#aside(link, width));
      // Filling one huge outline takes far longer than filling many small ones.
      if (++count % 64) continue;
      pen.stroke();
      pen.beginPath();
    }
    pen.stroke();
  }

  #shape(pen, { kind, lines, colour }) {
    Object.assign(pen, { strokeStyle: colour, fillStyle: `${colour}46`, lineWidth: 1.5 });
    pen.beginPath();
    if (kind === "Point") pen.arc(...this.#pixel(lines[0][0]), 5, 0, 2 * Math.PI);
    else for (const line of lines) this.view.trace(pen, line.map(projected), 0);
    if (kind !== "LineString") pen.fill("evenodd");
    pen.stroke();
  }

  /** Each takes a free corner of its work. Of many, one without room waits for a closer zoom. */
  #workLabels(pen, covered) {
    const { view } = this;
    const screen = [0, 0, view.width, view.height];
    const spots = this.data.labels.map(({ text, at }) => ({ text, pixel: this.#pixel(at) }));
    const inView = spots.filter(({ pixel }) => holds(screen, pixel));
    const taken = [covered, ...this.#tagBoxes.map(({ box }) => box)];
    const isFree = (box) =>
      holds(screen, box) && holds(screen, box.slice(2)) && !taken.some((b) => overlaps(b, box));
    const few = inView.length <= FEW_LABELS;
    for (const { text, pixel } of inView) {
      const [x, y] = pixel;
      const width = pen.measureText(text).width + 8;
      const corners = [y - 7 - LABEL_PX, y + 7].flatMap((top) =>
        [x + 9, x - 9 - width].map((left) => [left, top, left + width, top + LABEL_PX]),
      );
      const box = few ? (corners.find(isFree) ?? corners[0]) : corners.slice(0, 2).find(isFree);
      if (!box) continue;
      taken.push(box);
      plate(pen, text, box, 3, INK, INK, "#fff");
    }
  }
}

function plate(pen, text, [left, top, right, bottom], radius, fill, border, ink) {
  Object.assign(pen, { fillStyle: fill, strokeStyle: border, lineWidth: 1.5 });
  pen.beginPath();
  pen.roundRect(left, top, right - left, bottom - top, radius);
  pen.fill();
  pen.stroke();
  Object.assign(pen, { fillStyle: ink, textAlign: "center" });
  pen.fillText(text, (left + right) / 2, (top + bottom) / 2 + 1);
}
