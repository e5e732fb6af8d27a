// Which part of the map is on screen. Map y points up; screen y points down.

const EARTH_RADIUS_M = 6371008.8;

export class View {
  x = 0;
  y = 0;
  /** Pixels per map unit. */
  scale = 0.5;
  width = 0;
  height = 0;
  #fitted = 0.5;

  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y) {
    return (this.y - y) * this.scale + this.height / 2;
  }

  toMap([x, y]) {
    return [
      this.x + (x - this.width / 2) / this.scale,
      this.y - (y - this.height / 2) / this.scale,
    ];
  }

  /** The visible [west, south, east, north], with a margin for labels. */
  get box() {
    const [west, north] = this.toMap([-30, -30]);
    const [east, south] = this.toMap([this.width + 30, this.height + 30]);
    return [west, south, east, north];
  }

  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y += dy / this.scale;
  }

  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const [x, y] = this.toMap(pixel);
    const closest = Math.max(20, this.#fitted * 500);
    this.scale = Math.min(Math.max(this.scale * factor, this.#fitted / 50), closest);
    this.pan(pixel[0] - this.screenX(x), pixel[1] - this.screenY(y));
  }

  fit(box) {
    const [west, south, east, north] = box ?? [0, 0, 0, 0];
    const scale = Math.min(
      (this.width - 110) / (east - west),
      (this.height - 110) / (north - south),
    );
    this.scale = this.#fitted = scale > 0 && Number.isFinite(scale) ? scale : 0.5;
    this.x = (west + east) / 2;
    this.y = (south + north) / 2;
  }

  /** A round distance of up to 120 pixels, or null on a diagram. */
  scaleBar(coordinates) {
    if (coordinates === "diagram") return null;
    const stretch = coordinates === "geographic" ? Math.cosh(this.y / EARTH_RADIUS_M) : 1;
    const pixelsPerMetre = this.scale * stretch;
    const most = 120 / pixelsPerMetre;
    const decade = 10 ** Math.floor(Math.log10(most));
    const metres = decade * [5, 2, 1].find((step) => step === 1 || step * decade <= most);
    const text = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
    return { pixels: metres * pixelsPerMetre, text };
  }
}
