// Draws on one canvas element, in CSS pixels. The less there is in view, the more detail.

import { CONNECTOR, MAJOR, MINOR } from "./roadmap.js";
import { distance, holds, overlaps, pointAlong } from "../shapes.js";

const INK = "#1f2937";
const ROAD = { [CONNECTOR]: "#cbd2db", [MINOR]: "#94a0b0", [MAJOR]: "#5b6879" };
const PICKED = "#1d6fe0";
const WORKS = "#ea7317";
const ZONE = "#0f766e";
const FONT = '"Source Sans", "Source Sans Pro", system-ui, sans-serif';
const MOST_WITH_DETAIL = 5000;
export const HOVER = "#1d6fe066";
export const DANGER = "#dc262699";

export class Painter {
  /** The width of one direction of a road. */
  lineWidth = 1;

  constructor(canvas, view) {
    this.canvas = canvas;
    this.view = view;
    this.pen = canvas.getContext("2d");
  }

  clear() {
    const pen = this.view.cleared(this.canvas);
    Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  }

  map(map, withJunctions) {
    const box = this.view.box;
    const links = map.links.filter((link) => overlaps(link.box, box));
    const junctions = map.junctions.filter((junction) => holds(box, junction.point));
    const room = Math.sqrt((this.view.width * this.view.height) / Math.max(links.length, 1));
    const width = (this.lineWidth = Math.min(Math.max(room / 17, 1), 5));
    const works = links.filter((link) => link.works);
    const picked = links.filter((link) => map.picked.has(link));
    this.clear();
    for (const rank of [CONNECTOR, MINOR, MAJOR]) {
      const ofRank = links.filter((link) => link.rank === rank);
      this.links(ofRank, ROAD[rank], rank === CONNECTOR ? 1 : width);
    }
    this.links(works, WORKS, width + 2);
    this.links(picked, PICKED, width + 2);
    if (links.length < MOST_WITH_DETAIL) {
      const plain = links.filter((link) => link.rank !== CONNECTOR);
      for (const rank of [MINOR, MAJOR]) {
        this.#arrows(
          plain.filter((link) => link.rank === rank),
          ROAD[rank],
        );
      }
      this.#arrows(works, WORKS);
      this.#arrows(picked, PICKED);
    }
    this.#junctions(junctions, withJunctions && width > 1.1, width > 3.3);
    if (links.length < MOST_WITH_DETAIL) this.#streetNames(links);
  }

  /** Each direction of a two-way road lies on its right-hand side. */
  links(links, colour, width) {
    const { pen } = this;
    const hairline = width <= 1;
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: width,
      lineCap: hairline ? "butt" : "round",
    });
    pen.beginPath();
    links.forEach((link, count) => {
      this.view.trace(pen, link.line, link.opposite && !hairline ? this.#sideways : 0);
      // Filling one huge outline takes far longer than filling many small ones.
      if (count % 64 === 63) {
        pen.stroke();
        pen.beginPath();
      }
    });
    pen.stroke();
  }

  /** A line that is being drawn: a new road, or a lasso if it is `closed`. */
  sketch(line, closed) {
    const { pen } = this;
    Object.assign(pen, {
      strokeStyle: PICKED,
      fillStyle: "#1d6fe018",
      lineWidth: 2,
      lineCap: "butt",
    });
    pen.beginPath();
    this.view.trace(pen, line, 0);
    if (closed) {
      pen.closePath();
      pen.fill("evenodd");
    }
    pen.setLineDash([7, 5]);
    pen.stroke();
    pen.setLineDash([]);
  }

  dots(points, radius, fill, outline = null) {
    const { pen, view } = this;
    Object.assign(pen, {
      fillStyle: fill,
      strokeStyle: outline ?? fill,
      lineWidth: radius > 4 ? 2 : 1,
    });
    for (const [x, y] of points) {
      pen.beginPath();
      pen.arc(view.screenX(x), view.screenY(y), radius, 0, 2 * Math.PI);
      pen.fill();
      if (outline) pen.stroke();
    }
  }

  get #sideways() {
    return this.lineWidth * 0.8 + 0.5;
  }

  /** Run `draw` with the origin at a point of the map and x along `angle`. */
  #turnedAt([x, y], angle, draw) {
    const { pen, view } = this;
    pen.save();
    pen.translate(view.screenX(x), view.screenY(y));
    pen.rotate(-angle);
    draw();
    pen.restore();
  }

  /** A two-way road gets half an arrowhead on each side. */
  #arrows(links, colour) {
    const { pen } = this;
    const size = 2.5 + this.lineWidth * 1.2;
    pen.fillStyle = colour;
    for (const link of links) {
      const { point, angle, length } = pointAlong(link.line, link.opposite ? 0.7 : 0.6);
      if (length * this.view.scale < (link.opposite ? 70 : 30)) continue;
      const y = link.opposite ? this.#sideways : 0;
      this.#turnedAt(point, angle, () => {
        pen.beginPath();
        pen.moveTo(size * 1.2, y);
        pen.lineTo(-size * 0.8, y + size);
        pen.lineTo(-size * 0.8, link.opposite ? y : -size);
        pen.fill();
      });
    }
  }

  #streetNames(links) {
    const { pen, view } = this;
    const written = [];
    Object.assign(pen, {
      font: `13px ${FONT}`,
      fillStyle: INK,
      strokeStyle: "#fffd",
      lineWidth: 3,
    });
    const named = links.filter((link) => link.name);
    const spots = named.map(({ name, line }) => ({ name, ...pointAlong(line, 0.5) }));
    for (const { name, point, angle, length } of spots.sort((a, b) => b.length - a.length)) {
      if (length * view.scale < 45) break;
      const crowds = (other) =>
        distance(other.point, point) * view.scale <
        (other.name === name ? 420 : 3.2 * (name.length + other.name.length) + 10);
      if (written.some(crowds)) continue;
      written.push({ name, point });
      const upright = Math.cos(angle - 0.01) < 0 ? angle + Math.PI : angle;
      this.#turnedAt(point, upright, () => {
        pen.strokeText(name, 0, -this.lineWidth * 2 - 9);
        pen.fillText(name, 0, -this.lineWidth * 2 - 9);
      });
    }
  }

  #junctions(junctions, withDots, roomy) {
    const points = (list) => list.map((junction) => junction.point);
    const zones = junctions.filter((junction) => junction.zone !== null);
    const plain = withDots ? junctions.filter((junction) => junction.zone === null) : [];
    const numbered = roomy && plain.every((junction) => (junction.id ?? "").length <= 3);
    this.dots(points(plain), numbered ? 11 : this.lineWidth + 1, "#fff", ROAD[MAJOR]);
    if (numbered) this.#labels(plain, "id", INK);
    const labelled = (roomy || zones.length <= 40) && zones.every(({ zone }) => zone.length <= 5);
    this.dots(points(zones), labelled ? (roomy ? 15 : 11) : this.lineWidth * 1.5 + 2, ZONE, "#fff");
    if (labelled) this.#labels(zones, "zone", "#fff");
  }

  #labels(junctions, field, colour) {
    const { pen, view } = this;
    Object.assign(pen, { font: `600 13px ${FONT}`, fillStyle: colour });
    for (const { point, [field]: label } of junctions) {
      if (label) pen.fillText(label, view.screenX(point[0]), view.screenY(point[1]), 19);
    }
  }
}
