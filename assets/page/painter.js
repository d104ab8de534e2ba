// Paints the recorded marks of one pane on a canvas, as render/paint does.
/* global Viewport, along, rimOf, eased, clamp */
/* exported Painter, css, paintMarker */

const [MARKER, EDGE, REGION, CAP] = [0, 1, 3, 4];
const [DISC, RING, SQUARE, TRIANGLE, INVERTED_TRIANGLE, DIAMOND, STAR, CROSS, PLUS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

/** @type {(colour: Colour, opacity?: number) => string} */
const css = (colour, opacity = 1) => `rgba(${colour[0]},${colour[1]},${colour[2]},${colour[3] * opacity})`;

/**
 * Marks crowd together towards the limb, where they would make a bright rim.
 * @param {number} depth
 */
const facing = (depth) => clamp(0.3 + 1.4 * depth, 0.25, 1);

/** @type {(pen: CanvasRenderingContext2D, x: number, y: number, ink: Ink, opacity: number, halo: Colour) => void} */
const paintMarker = (pen, x, y, ink, opacity, halo) => {
  const stroked = [RING, CROSS, PLUS].includes(ink.shape);
  const stroke = ink.size < 8 ? ink.size * 0.17 : 0.96 + ink.size * 0.05;
  const radius = Math.max(0, ink.size / 2 - (stroked ? stroke / 2 : 0)) * (ink.shape === SQUARE ? 1.1 : 1);
  const corners = ink.shape === STAR ? 10 : ink.shape === TRIANGLE || ink.shape === INVERTED_TRIANGLE ? 3 : 4;
  const turn = ink.shape === SQUARE || ink.shape === CROSS ? 0.125 : ink.shape === INVERTED_TRIANGLE ? 0.5 : 0;
  /** @type {(i: number) => [number, number]} */
  const corner = (i) => {
    const angle = 2 * Math.PI * (i / corners + turn);
    const reach = radius * (ink.shape === STAR && i % 2 === 1 ? 0.45 : 1);
    return [x + reach * Math.sin(angle), y - reach * Math.cos(angle)];
  };
  pen.beginPath();
  pen.setLineDash([]);
  if (ink.shape === DISC || ink.shape === RING) {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  } else if ([SQUARE, TRIANGLE, INVERTED_TRIANGLE, DIAMOND, STAR].includes(ink.shape)) {
    for (let i = 0; i < corners; ++i) pen.lineTo(...corner(i));
    pen.closePath();
  } else {
    for (const i of [0, 1]) {
      pen.moveTo(...corner(i));
      pen.lineTo(...corner(i + 2));
    }
  }
  pen.lineWidth = stroked ? stroke : ink.size * 0.16;
  pen.strokeStyle = stroked ? css(ink.colour, opacity) : css(halo, ink.colour[3] * opacity);
  pen.fillStyle = css(ink.colour, opacity);
  if (stroked || ink.halo) pen.stroke();
  if (!stroked) pen.fill();
};

/** @type {(canvas: HTMLCanvasElement, width: number, height: number) => CanvasRenderingContext2D} */
const clearedPen = (canvas, width, height) => {
  [canvas.width, canvas.height] = [width, height].map((side) => Math.max(1, Math.round(side * devicePixelRatio)));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineCap = pen.lineJoin = "round";
  return pen;
};

/** One pane through one camera: the main picture, or the lens. */
class View {
  /**
   * @param {Pane} pane
   * @param {Head} head
   * @param {Float32Array} points
   */
  constructor(pane, head, points) {
    this.pane = pane;
    this.head = head;
    this.points = points;
    this.still = document.createElement("canvas");
    this.stillOf = "";
    this.canvas = document.createElement("canvas");
    this.pen = clearedPen(this.canvas, 1, 1);
    this.viewport = new Viewport({ look: [0, 0, 1], up: [0, 1, 0], pan: [0, 0, 0], zoom: 1, wrap: 0 }, 1, 1, false);
  }

  /** @param {number} index */
  place(index) {
    return this.pane.places.slice(3 * index, 3 * index + 3).map((value) => value / 1e6);
  }

  /** @param {number} index */
  seePoint(index) {
    return this.viewport.project([this.points[3 * index], this.points[3 * index + 1], this.points[3 * index + 2]]);
  }

  /**
   * @param {Viewport} viewport
   * @param {number} playhead In frames.
   */
  paint(viewport, playhead) {
    this.viewport = viewport;
    const key = JSON.stringify([viewport.camera, viewport.width, viewport.height]);
    if (key !== this.stillOf) this.paintStill();
    this.stillOf = key;
    this.pen = clearedPen(this.canvas, viewport.width, viewport.height);
    this.pen.drawImage(this.still, 0, 0, viewport.width, viewport.height);
    const frame = Math.ceil(playhead);
    const phase = eased(playhead - frame + 1);
    for (const mark of this.pane.marks) {
      const [, , first, last] = mark;
      const share = first === frame ? phase : last === frame - 1 ? 1 - phase : first < frame && frame <= last ? 1 : 0;
      const grows = mark[0] === EDGE && first === frame;
      if (share > 0) this.paintMark(mark, grows ? 1 : share, grows ? share : 1, 0.25);
    }
    this.paintLabels(Math.round(playhead));
  }

  paintStill() {
    const { width, height, scale, spherical } = this.viewport;
    const pen = (this.pen = clearedPen(this.still, width, height));
    if (spherical) {
      const shading = pen.createRadialGradient(width / 2, height / 2, 0, width / 2, height / 2, scale);
      for (const radius of [0, 0.5, 0.7, 0.85, 0.95, 1]) {
        shading.addColorStop(radius, css(this.head.surface.map((part, i) => part + (this.head.limb[i] - part) * radius ** 4)));
      }
      pen.arc(width / 2, height / 2, scale, 0, 2 * Math.PI);
      pen.fillStyle = shading;
      pen.strokeStyle = css(this.head.faint, 0.4);
      pen.fill();
      pen.stroke();
    }
    for (const mark of this.pane.still) this.paintMark(mark, facing(this.viewport.project(this.place(mark[5]))[2]), 1, 0);
    this.paintPoints();
  }

  /** Few points are dots. Many are counted pixel by pixel. */
  paintPoints() {
    const { pane, pen, viewport } = this;
    const shown = [];
    const count = viewport.camera.zoom > 6 ? this.points.length / 3 : pane.fromAfar;
    for (let i = 0; i < count; ++i) {
      const seen = this.seePoint(i);
      if (seen[2] >= 0 && viewport.contains(seen)) shown.push({ seen, colour: pane.palette[pane.shades[i] || 0] });
    }
    const coloured = pane.shades.length > 0;
    if (shown.length <= 12000) {
      const spacing = Math.sqrt((0.6 * viewport.width * viewport.height) / (shown.length + 1));
      const radius = 1.5 * Math.min((coloured ? 0.58 : 0.36) + spacing ** 2 / 700, 1.5);
      for (const { seen, colour } of shown) {
        pen.beginPath();
        pen.arc(seen[0], seen[1], radius, 0, 2 * Math.PI);
        pen.fillStyle = css(colour, Math.min((coloured ? 0.55 : 0.25) + spacing / 20, 1) * facing(seen[2]));
        pen.fill();
      }
      return;
    }
    const image = new ImageData(Math.ceil(viewport.width) + 1, Math.ceil(viewport.height) + 1);
    for (const { seen, colour } of shown) {
      const at = 4 * (Math.floor(seen[1]) * image.width + Math.floor(seen[0]));
      image.data.set(colour.slice(0, 3), at);
      image.data[at + 3] += (220 - image.data[at + 3]) * (coloured ? 0.68 : 0.34) * facing(seen[2]);
    }
    const crowd = document.createElement("canvas");
    [crowd.width, crowd.height] = [image.width, image.height];
    /** @type {CanvasRenderingContext2D} */ (crowd.getContext("2d")).putImageData(image, 0, 0);
    pen.drawImage(crowd, 0, 0);
  }

  /**
   * @param {Mark} mark
   * @param {number} opacity
   * @param {number} extent The share of an edge that is drawn.
   * @param {number} farOpacity Of what is behind the globe.
   */
  paintMark(mark, opacity, extent, farOpacity) {
    const { viewport } = this;
    const [kind, , , , detail] = mark;
    const ink = this.pane.inks[mark[1]];
    let places = (kind === CAP ? [mark[5]] : mark.slice(5)).map((index) => this.place(index));
    if (kind === MARKER) {
      const seen = viewport.project(places[0]);
      const shown = opacity * (Viewport.isHidden(seen) ? farOpacity : 1);
      if (viewport.contains(seen, 12)) paintMarker(this.pen, seen[0], seen[1], ink, shown, this.head.surface);
      return;
    }
    const [from, to] = places;
    if (kind === CAP) places = rimOf(from, mark[6]);
    if (kind === EDGE) {
      const raised = detail % 2 === 1;
      const pieces = raised ? 40 : viewport.spherical ? 1 + Math.floor(Math.hypot(...from.map((x, i) => x - to[i])) / 0.06) : 1;
      places = Array.from({ length: pieces + 1 }, (_, i) => along(from, to, (extent * i) / pieces, raised, viewport.spherical));
    }
    const line = places.map((place) => viewport.project(place));
    if (kind === REGION || kind === CAP) {
      const holdsFarPole = kind === CAP && -from.reduce((sum, x, i) => sum + x * viewport.look[i], 0) > Math.cos(mark[6]);
      this.fill(line, css(ink.colour, opacity * detail), holdsFarPole);
    }
    this.stroke(line, ink, opacity, farOpacity);
    if (kind === EDGE && detail >= 2) this.paintArrowhead(line, ink, opacity);
  }

  /**
   * The hidden part of an outline is pushed out to the limb.
   * @param {Vector[]} outline
   * @param {string} colour
   * @param {boolean} inverted
   */
  fill(outline, colour, inverted) {
    const { pen } = this;
    const [x, y] = [this.viewport.width / 2, this.viewport.height / 2];
    pen.beginPath();
    for (const seen of outline) {
      const push = seen[2] < 0 ? 1 / Math.max(seen[3], 1e-9) : 1;
      pen.lineTo(x + (seen[0] - x) * push, y + (seen[1] - y) * push);
    }
    pen.closePath();
    pen.moveTo(x + this.viewport.scale, y);
    if (inverted) pen.arc(x, y, this.viewport.scale, 0, 2 * Math.PI);
    pen.fillStyle = colour;
    pen.fill("evenodd");
  }

  /**
   * @param {Vector[]} line
   * @param {Ink} ink
   * @param {number} opacity
   * @param {number} farOpacity
   */
  stroke(line, ink, opacity, farOpacity) {
    const { pen } = this;
    pen.lineWidth = ink.width;
    pen.setLineDash(ink.dashed ? [2 * ink.width, 2.2 * ink.width] : []);
    for (let first = 0, last = 1; last < line.length; first = last++) {
      const hidden = Viewport.isHidden(line[last]);
      while (last + 1 < line.length && Viewport.isHidden(line[last + 1]) === hidden) ++last;
      if (hidden && farOpacity === 0) continue;
      pen.beginPath();
      for (const seen of line.slice(first, last + 1)) pen.lineTo(seen[0], seen[1]);
      pen.strokeStyle = css(ink.colour, opacity * (hidden ? farOpacity : 1));
      pen.stroke();
    }
  }

  /**
   * It stands short of the end, which a marker covers.
   * @param {Vector[]} line
   * @param {Ink} ink
   * @param {number} opacity
   */
  paintArrowhead(line, ink, opacity) {
    const end = line[line.length - 1];
    const before = line.slice().reverse().find((seen) => Math.hypot(seen[0] - end[0], seen[1] - end[1]) > 26);
    if (!before || Viewport.isHidden(end)) return;
    const angle = Math.atan2(end[1] - before[1], end[0] - before[0]);
    const head = [[17, 4], [10, 0], [17, -4]].map(([back, aside]) =>
      [end[0] - back * Math.cos(angle) - aside * Math.sin(angle), end[1] - back * Math.sin(angle) + aside * Math.cos(angle), 1, 0]);
    this.stroke(head, { ...ink, width: 0.8 * ink.width, dashed: false }, opacity, 0);
  }

  /**
   * A label takes the first place around its mark that no other has.
   * @param {number} frame
   */
  paintLabels(frame) {
    const { pen, pane, viewport } = this;
    const labels = pane.labels.filter((label) => label.first <= frame && frame <= label.last);
    const taken = labels.map((label) => [...viewport.project(this.place(label.place)).slice(0, 2), 16]);
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.setLineDash([]);
    pen.lineWidth = 3;
    pen.strokeStyle = css(this.head.surface);
    /** @type {(place: number, text: string, bold: boolean) => void} */
    const put = (place, text, bold) => {
      const seen = viewport.project(this.place(place));
      if (Viewport.isHidden(seen) || !viewport.contains(seen)) return;
      pen.font = `${bold ? "600 14px" : "11.5px"} Inter, system-ui, sans-serif`;
      pen.fillStyle = css(bold ? this.head.text : this.head.faint);
      const width = pen.measureText(text).width;
      const around = bold ? [[1, -1], [-1, -1], [1, 1], [-1, 1], [0, -1.6], [0, 1.6]] : [[0, 0]];
      const free = around
        .map(([across, down]) => [seen[0] + across * (9 + width / 2), seen[1] + down * 15, width])
        .find(([x, y]) => viewport.contains([x, y], -8) &&
          taken.every((other) => Math.abs(other[0] - x) > (other[2] + width) / 2 || Math.abs(other[1] - y) > 14));
      if (!free) return;
      taken.push(free);
      pen.strokeText(text, free[0], free[1]);
      pen.fillText(text, free[0], free[1]);
    };
    for (const label of labels) put(label.place, label.text, true);
    for (const guide of pane.guides) put(guide.place, guide.text, false);
  }

  /**
   * What is known of the node that is drawn nearest to a pixel. Those of the search come first.
   * @param {number} x
   * @param {number} y
   * @param {number} frame
   */
  describe(x, y, frame) {
    let [text, nearest] = ["", 12];
    /** @type {(seen: Vector, node: number, handicap: number) => void} */
    const offer = (seen, node, handicap) => {
      const gap = Math.hypot(seen[0] - x, seen[1] - y) + handicap;
      if (node >= 0 && gap < nearest && !Viewport.isHidden(seen)) [text, nearest] = [this.pane.nodes[node], gap];
    };
    for (const [kind, , first, last, node, place] of this.pane.marks) {
      if (kind === MARKER && first <= frame && frame <= last) offer(this.viewport.project(this.place(place)), node, 0);
    }
    this.pane.pointNodes.forEach((node, i) => offer(this.seePoint(i), node, 3));
    return text;
  }
}

/** A pane on its canvas, with its lens while the last steps are too small to read. */
class Painter {
  /**
   * @param {Pane} pane
   * @param {Head} head
   */
  constructor(pane, head) {
    const sums = [0, 0, 0];
    const points = Float32Array.from(pane.points, (step, i) => (sums[i % 3] += step) / 2e4);
    this.main = new View(pane, head, points);
    this.lens = new View(pane, head, points);
    this.canvas = this.main.canvas;
    /** @type {number[] | null} */
    this.lensCorner = null;
  }

  /**
   * @param {Camera} camera
   * @param {number} playhead
   */
  paint(camera, playhead) {
    const { pane, head } = this.main;
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const viewport = new Viewport(camera, width, height, pane.spherical);
    this.main.paint(viewport, playhead);
    this.lensCorner = null;
    const side = Math.round(0.38 * Math.min(width, height));
    const inset = new Viewport(pane.lens || camera, side, side, pane.spherical);
    const centre = viewport.project(pane.spherical ? inset.look : inset.camera.pan);
    const times = inset.scale / viewport.scale;
    if (times < 2 || side < 90 || centre[2] < 0 || !viewport.contains(centre)) return;

    const [x, y] = (this.lensCorner = [centre[0] < width / 2 ? 1 : width - side - 1, centre[1] < height / 2 ? height - side - 1 : 1]);
    const { pen } = this.main;
    const reach = Math.max(side / times / 2, 16);
    this.lens.paint(inset, playhead);
    pen.fillStyle = css(head.surface);
    pen.fillRect(x, y, side, side);
    pen.drawImage(this.lens.canvas, x, y, side, side);
    pen.lineWidth = 1;
    pen.strokeStyle = pen.fillStyle = css(head.faint);
    pen.strokeRect(x, y, side, side);
    pen.strokeRect(centre[0] - reach, centre[1] - reach, 2 * reach, 2 * reach);
    pen.font = "12px Inter, system-ui, sans-serif";
    pen.fillText(`× ${Math.round(times)}`, x + 24, y + 12);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} frame
   */
  describe(x, y, frame) {
    const inLens = this.lensCorner && [x - this.lensCorner[0], y - this.lensCorner[1]];
    if (inLens && this.lens.viewport.contains(inLens)) return this.lens.describe(inLens[0], inLens[1], frame);
    return this.main.describe(x, y, frame);
  }
}
