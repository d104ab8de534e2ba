// The camera of render/drawing/camera.h, and the curves that marks follow in the world.
/* exported Viewport, along, rimOf, between, eased, clamp */

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @type {(share: number) => number} */
const eased = (share) => clamp(share, 0, 1) ** 2 * (3 - 2 * clamp(share, 0, 1));
/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vector, x: number, b: Vector, y: number) => Vector} */
const mix = (a, x, b, y) => [a[0] * x + b[0] * y, a[1] * x + b[1] * y, a[2] * x + b[2] * y];
/** @type {(a: Vector) => Vector} */
const unit = (a) => mix(a, 1 / Math.hypot(...a), a, 0);
/** @type {(a: Vector, b: Vector) => number} */
const angleBetween = (a, b) => 2 * Math.atan2(Math.hypot(...mix(a, 1, b, -1)), Math.hypot(...mix(a, 1, b, 1)));

/**
 * At right angles to `from`, and pointing as nearly at `to` as it can.
 * @type {(from: Vector, to: Vector) => Vector}
 */
const heading = (from, to) => {
  const across = mix(to, 1, from, -dot(from, to) / dot(from, from));
  return unit(Math.hypot(...across) > 1e-12 ? across : cross(from, Math.abs(from[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
};

/**
 * The point a share of the way along an edge. A raised one is an arc that leans to one side.
 * @type {(from: Vector, to: Vector, share: number, raised: boolean, spherical: boolean) => Vector}
 */
const along = (from, to, share, raised, spherical) => {
  const bulge = raised ? 4 * share * (1 - share) : 0;
  if (!spherical) return mix(mix(from, 1 - share, to, share), 1, [from[1] - to[1], to[0] - from[0], 0], 0.13 * bulge);
  const angle = angleBetween(from, to);
  const ahead = heading(from, to);
  const lift = Math.min(angle, 1) * bulge;
  const leaning = unit(mix(mix(from, Math.cos(angle * share), ahead, Math.sin(angle * share)), 1, cross(from, ahead), 0.1 * lift));
  return mix(leaning, 1 + 0.075 * lift, leaning, 0);
};

/** @type {(centre: Vector, angle: number) => Vector[]} */
const rimOf = (centre, angle) => {
  const ahead = heading(centre, [0, 1, 0]);
  const aside = cross(centre, ahead);
  return Array.from({ length: 181 }, (_, i) =>
    mix(centre, Math.cos(angle), mix(ahead, Math.cos((i * Math.PI) / 90), aside, Math.sin((i * Math.PI) / 90)), Math.sin(angle)));
};

/** @type {(a: Camera, b: Camera, share: number) => Camera} */
const between = (a, b, share) => ({
  look: mix(a.look, 1 - share, b.look, share),
  up: b.up,
  pan: mix(a.pan, 1 - share, b.pan, share),
  zoom: a.zoom * (b.zoom / a.zoom) ** share,
  wrap: a.wrap + (b.wrap - a.wrap) * share,
});

class Viewport {
  /**
   * @param {Camera} camera
   * @param {number} width
   * @param {number} height
   * @param {boolean} spherical
   */
  constructor(camera, width, height, spherical) {
    this.camera = camera;
    this.width = width;
    this.height = height;
    this.spherical = spherical;
    this.look = unit(camera.look);
    this.up = heading(this.look, camera.up);
    this.right = cross(this.up, this.look);
    this.scale = camera.zoom * 0.46 * Math.max(1, Math.min(width, height));
  }

  /**
   * Pixels across and down, the depth towards the eye, and the distance from the globe's middle in radii.
   * @param {Vector} place
   */
  project(place) {
    let [x, y, z] = [place[0] - this.camera.pan[0], place[1] - this.camera.pan[1], 1];
    if (this.spherical) {
      const wrap = this.camera.wrap;
      const radius = Math.sqrt(dot(place, place));
      z = dot(place, this.look);
      const shrink = radius / (radius + wrap * z);
      const across = shrink * Math.sqrt(1 - wrap * wrap);
      [x, y, z] = [dot(place, this.right) * across, dot(place, this.up) * across, (z + wrap * radius) * shrink];
    }
    return [this.width / 2 + this.scale * x, this.height / 2 - this.scale * y, z, Math.sqrt(x * x + y * y)];
  }

  /** @param {Vector} seen */
  static isHidden(seen) {
    return seen[2] < 0 && seen[3] < 1.0001;
  }

  /**
   * @param {Vector} seen
   * @param {number} margin
   */
  contains(seen, margin = 0) {
    return seen[0] >= -margin && seen[1] >= -margin && seen[0] <= this.width + margin && seen[1] <= this.height + margin;
  }

  /**
   * The camera after the picture is dragged by so many pixels.
   * @param {number} across
   * @param {number} down
   * @returns {Camera}
   */
  dragged(across, down) {
    const [x, y] = [-across / this.scale, down / this.scale];
    if (!this.spherical) return { ...this.camera, pan: mix(this.camera.pan, 1, [x, y, 0], 1) };
    const angle = Math.hypot(x, y);
    const look = mix(this.look, Math.cos(angle), heading(this.look, mix(this.right, x, this.up, y)), Math.sin(angle));
    return { ...this.camera, look, up: heading(look, this.up) };
  }

  /**
   * The camera after zooming, with what is under a pixel kept about there.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  zoomed(factor, x, y) {
    const zoom = clamp(this.camera.zoom * factor, 0.5, 20000);
    const shift = 1 - zoom / this.camera.zoom;
    const closer = new Viewport({ ...this.camera, zoom }, this.width, this.height, this.spherical);
    return closer.dragged((x - this.width / 2) * shift, (y - this.height / 2) * shift);
  }
}
