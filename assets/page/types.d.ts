// What app/figure/html_page.cpp writes. Enumerations are by their order in render/.

type Vector = number[];
type Colour = number[];

interface Camera { look: Vector; up: Vector; pan: Vector; zoom: number; wrap: number }
interface Ink { colour: Colour; shape: number; size: number; width: number; dashed: boolean; halo: boolean }

/**
 * Its kind, ink, first and last frame, a detail, and then its places. The detail is a marker's node, an edge's bits for
 * raised and arrow, or the share of a fill. A cap's angle follows its centre.
 */
type Mark = number[];

interface Pane {
  title: string;
  spherical: boolean;
  lens: Camera | null;
  inks: Ink[];
  /** Three numbers each, in millionths. */
  places: number[];
  /** What a tooltip says. */
  nodes: string[];
  still: Mark[];
  marks: Mark[];
  labels: { first: number; last: number; place: number; ink: number; text: string }[];
  guides: { place: number; text: string }[];
  /** Steps from one point to the next, in 20,000ths. Those after the first `fromAfar` are for close-ups. */
  points: number[];
  fromAfar: number;
  shades: number[];
  pointNodes: number[];
  palette: Colour[];
  answers: string;
}

interface Frame {
  step: number;
  camera: Camera;
  narration: string;
  tallies: string[];
  code: { text: string; running: boolean }[];
}

interface Slide {
  title: string;
  caption: string;
  notes: string;
  plays: boolean;
  start: number;
  length: number;
  panes: Pane[];
  frames: Frame[];
  legend: { text: string; sample: number; ink: Ink }[];
  charts: { title: string; address: string }[];
}

interface Head { title: string; background: Colour; surface: Colour; limb: Colour; text: Colour; faint: Colour; grid: Colour }

declare class DecompressionStream extends TransformStream {
  constructor(format: string);
}
