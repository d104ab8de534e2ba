// The controls, and the words around the picture. What users wrote goes in as text, never as markup.
/* global Viewport, Painter, css, paintMarker, between, eased, clamp, DecompressionStream */

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {HTMLElement} parent
 * @param {Tag} tag
 * @param {string} text
 */
const append = (parent, tag, text = "") => {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
};

class Player {
  /**
   * @param {Head} head
   * @param {Slide[]} slides
   */
  constructor(head, slides) {
    this.head = head;
    this.slides = slides;
    this.slide = slides[0];
    this.scrubber = /** @type {HTMLInputElement} */ (part("scrub"));
    /** @type {Painter[]} */
    this.painters = [];
    /** @type {Camera | null} */
    this.ownCamera = null;
    this.playhead = 0;
    this.goal = 0;
    this.playing = false;
    this.paintedAt = 0;
    this.paintAsked = false;
    this.listen();
    this.showSlide(0);
  }

  get lastFrame() {
    return this.slide.frames.length - 1;
  }

  listen() {
    const turn = (/** @type {number} */ by) => () => this.showSlide(this.slides.indexOf(this.slide) + by);
    const step = (/** @type {number} */ by) => () => this.moveTo((this.playing ? Math.round(this.playhead) : this.goal) + by);
    const zoom = (/** @type {number} */ factor) => () => {
      const viewport = this.viewportOf(this.painters[0]);
      this.setCamera(viewport.zoomed(factor, viewport.width / 2, viewport.height / 2));
    };
    /** @type {Record<string, () => void>} */
    const buttons = {
      back: step(-1), forward: step(1), previous: turn(-1), next: turn(1),
      play: () => this.playOrPause(), reset: () => this.setCamera(null),
    };
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowLeft: step(-1), ArrowRight: step(1), PageUp: turn(-1), PageDown: turn(1), " ": buttons.play, 0: buttons.reset,
      Home: () => this.jumpTo(0), End: () => this.jumpTo(this.lastFrame), "+": zoom(1.4), "=": zoom(1.4), "-": zoom(1 / 1.4),
    };
    /** @type {Record<string, number[]>} */
    const drags = { ArrowLeft: [-40, 0], ArrowRight: [40, 0], ArrowUp: [0, -40], ArrowDown: [0, 40] };
    for (const [id, act] of Object.entries(buttons)) part(id).addEventListener("click", act);
    this.scrubber.addEventListener("input", () => this.jumpTo(this.scrubber.valueAsNumber));
    addEventListener("keydown", (event) => {
      const drag = event.shiftKey && drags[event.key];
      const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
      if (event.ctrlKey || event.metaKey || event.altKey || pressesButton || !(drag || keys[event.key])) return;
      event.preventDefault();
      if (drag) this.setCamera(this.viewportOf(this.painters[0]).dragged(drag[0], drag[1]));
      else keys[event.key]();
    });
    new ResizeObserver(() => this.askForPaint()).observe(part("panes"));
  }

  /**
   * One finger or the mouse turns the view, two fingers zoom, and a hover or a tap describes a node.
   * @param {Painter} painter
   */
  listenTo(painter) {
    const { canvas } = painter;
    /** @type {Map<number, number[]>} */
    const pressed = new Map();
    const spread = () => {
      const [a, b] = Array.from(pressed.values());
      return b ? Math.hypot(a[0] - b[0], a[1] - b[1]) : 1;
    };
    /** @param {PointerEvent} event */
    const describe = (event) => {
      const tip = part("tip");
      tip.textContent = painter.describe(event.offsetX, event.offsetY, Math.round(this.playhead));
      tip.hidden = tip.textContent === "";
      tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth))}px`;
      tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight))}px`;
    };
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
      describe(event);
    });
    canvas.addEventListener("pointermove", (event) => {
      const from = pressed.get(event.pointerId);
      if (!from) return describe(event);
      const before = spread();
      pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
      const viewport = this.viewportOf(painter);
      const [x, y] = Array.from(pressed.values())[0];
      this.setCamera(pressed.size > 1
        ? viewport.zoomed(spread() / Math.max(before, 1), x, y)
        : viewport.dragged(event.offsetX - from[0], event.offsetY - from[1]));
    });
    canvas.addEventListener("pointerup", (event) => pressed.delete(event.pointerId));
    canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
    canvas.addEventListener("mouseleave", () => (part("tip").hidden = true));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.setCamera(this.viewportOf(painter).zoomed(1.25 ** -Math.sign(event.deltaY), event.offsetX, event.offsetY));
    });
  }

  /** @param {number} position */
  showSlide(position) {
    if (!this.slides[position]) return;
    const slide = (this.slide = this.slides[position]);
    for (const id of ["panes", "legend", "charts"]) part(id).textContent = "";
    this.painters = slide.panes.map((pane) => this.addPane(pane));
    slide.legend.forEach((entry) => this.addLegendEntry(entry.text, entry.sample, entry.ink));
    for (const chart of slide.charts) Object.assign(append(part("charts"), "img"), { src: chart.address, alt: chart.title });
    part("title").textContent = slide.title;
    part("caption").textContent = slide.caption;
    part("notes").textContent = slide.notes;
    part("position").textContent = `${position + 1} of ${this.slides.length}`;
    part("slides").hidden = this.slides.length === 1;
    part("previous").toggleAttribute("disabled", position === 0);
    part("next").toggleAttribute("disabled", position + 1 === this.slides.length);
    part("aside").hidden = this.slides.length === 1 && !slide.title && !slide.caption && slide.charts.length === 0;
    this.scrubber.max = String(this.lastFrame);
    this.setCamera(null);
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.jumpTo(slide.plays && still ? this.lastFrame : slide.start);
    if (slide.plays && !still) this.playOrPause();
  }

  /** @param {Pane} pane */
  addPane(pane) {
    const figure = append(part("panes"), "figure");
    const heading = append(figure, "figcaption");
    if (this.slide.panes.length > 1) append(heading, "b", pane.title);
    append(heading, "span");
    const painter = new Painter(pane, this.head);
    figure.appendChild(painter.canvas).setAttribute("role", "img");
    painter.canvas.setAttribute("aria-label", "The search, which the sentence below describes");
    if (pane.answers) Object.assign(append(figure, "img"), { src: pane.answers, alt: "The answers and the true nearest" });
    this.listenTo(painter);
    return painter;
  }

  /**
   * @param {string} text
   * @param {number} sample A marker, a line, an area, or none.
   * @param {Ink} ink
   */
  addLegendEntry(text, sample, ink) {
    const entry = append(part("legend"), "span");
    const canvas = Object.assign(append(entry, "canvas"), { width: 44, height: 40, hidden: sample === 3 });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    entry.append(text);
    pen.scale(2, 2);
    if (sample === 0) return paintMarker(pen, 11, 10, { ...ink, size: Math.min(ink.size, 17) }, 1, this.head.surface);
    if (sample === 1) pen.moveTo(2, 10);
    if (sample === 1) pen.lineTo(20, 10);
    else pen.arc(11, 10, 7, 0, 2 * Math.PI);
    Object.assign(pen, { lineWidth: Math.max(ink.width, 1), strokeStyle: css(ink.colour), fillStyle: css(ink.colour, 0.15) });
    pen.setLineDash(ink.dashed ? [4, 3] : []);
    pen.fill();
    pen.stroke();
  }

  /**
   * With the camera as it is now, which may not have been painted yet.
   * @param {Painter} painter
   */
  viewportOf(painter) {
    const { camera, width, height, spherical } = painter.main.viewport;
    return new Viewport(this.ownCamera || camera, width, height, spherical);
  }

  /** @param {Camera | null} camera Null for the recorded one. */
  setCamera(camera) {
    this.ownCamera = camera;
    part("reset").toggleAttribute("disabled", camera === null);
    part("tip").hidden = true;
    this.askForPaint();
  }

  playOrPause() {
    if (this.playing) return this.moveTo(Math.ceil(this.playhead));
    if (this.playhead === this.lastFrame) this.playhead = 0;
    this.moveTo(this.lastFrame);
    this.playing = true;
  }

  /** @param {number} frame */
  moveTo(frame) {
    this.goal = clamp(frame, 0, this.lastFrame);
    this.playing = false;
    this.paintedAt = performance.now();
    this.askForPaint();
  }

  /** @param {number} frame */
  jumpTo(frame) {
    this.moveTo((this.playhead = frame));
  }

  askForPaint() {
    if (!this.paintAsked) requestAnimationFrame(() => this.paint());
    this.paintAsked = true;
  }

  paint() {
    this.paintAsked = false;
    const { frames } = this.slide;
    const framesASecond = this.playing ? Math.max(1.2, this.lastFrame / 20) : 5 * Math.max(1, Math.abs(this.goal - this.playhead));
    const most = (framesASecond * Math.min(performance.now() - this.paintedAt, 200)) / 1000;
    this.paintedAt = performance.now();
    this.playhead = clamp(this.goal, this.playhead - most, this.playhead + most);
    if (this.playhead === this.goal) this.playing = false;
    else this.askForPaint();

    const number = Math.ceil(this.playhead);
    const frame = frames[number];
    if (part("narration").textContent !== frame.narration) part("narration").textContent = frame.narration;
    part("count").textContent = `${frame.step} of ${this.slide.length}`;
    part("play").textContent = this.playing ? "Pause" : "Play";
    part("code").textContent = "";
    for (const line of frame.code) append(part("code"), "div", line.text).className = line.running ? "running" : "";
    document.querySelectorAll("figcaption span").forEach((tally, i) => (tally.textContent = frame.narration && frame.tallies[i]));
    this.scrubber.value = String(number);
    const recorded = between(frames[Math.floor(this.playhead)].camera, frame.camera, eased(this.playhead % 1));
    for (const painter of this.painters) painter.paint(this.ownCamera || recorded, this.playhead);
  }
}

(async () => {
  const packed = Uint8Array.from(atob(part("data").textContent || ""), (letter) => letter.charCodeAt(0));
  const bytes = /** @type {ReadableStream} */ (new Response(packed).body);
  /** @type {{head: Head, slides: Slide[]}} */
  const { head, slides } = await new Response(bytes.pipeThrough(new DecompressionStream("deflate"))).json();
  document.title = head.title;
  for (const [name, value] of Object.entries(head)) {
    if (Array.isArray(value)) document.documentElement.style.setProperty(`--${name}`, css(value));
  }
  new Player(head, slides);
})();
