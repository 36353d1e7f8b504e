import { dot, pointAt, type Point } from '../common/space.js';
import { byId } from '../page/dom.js';
import type { Orbit } from '../page/orbit.js';

/** What is drawn over the model, so that it shows even where it lies inside. */
export interface Marks {
  ends: Point[];
  /** [point][xyz] */
  line?: Float64Array;
  tangled: Point[];
}

const [AXIS_PIXELS, AXES_MARGIN] = [24, 42];

function shape(tag: string, attributes: Record<string, string | number>, text = ''): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

function drawAxes({ axes: { right, up, back } }: Orbit, x1: number, y1: number): SVGElement[] {
  const order = [0, 1, 2].sort((a, b) => back[a] - back[b]);
  return order.flatMap((axis) => {
    const direction = [0, 0, 0].with(axis, 1);
    const at = (length: number): number[] => [x1 + length * dot(direction, right), y1 - length * dot(direction, up)];
    const [[x2, y2], [x, y], name] = [at(AXIS_PIXELS), at(AXIS_PIXELS + 9), 'xyz'[axis]];
    return [shape('line', { class: name, x1, y1, x2, y2 }), shape('text', { class: name, x, y }, name)];
  });
}

export function showOverlay(orbit: Orbit, { ends, line = new Float64Array(), tangled }: Marks): void {
  const { offsetTop, parentElement } = byId('canvas');
  const project = orbit.projector;
  const seen = (points: Point[]): number[][] => points.map(project).filter(([, , depth]) => depth > 0);
  const dots = (points: Point[], name: string, r: number): SVGElement[] =>
    seen(points).map(([cx, cy]) => shape('circle', { class: name, cx, cy, r }));
  const points = seen(Array.from({ length: line.length / 3 }, (_, i) => pointAt(line, i)))
    .map(([x, y]) => `${x},${y}`)
    .join(' ');
  byId('overlay').replaceChildren(
    ...dots(tangled, 'tangled', 9),
    ...(points ? ['casing', 'line'] : []).map((name) => shape('polyline', { class: name, points })),
    ...dots(ends, 'end', 4.5),
    ...drawAxes(orbit, AXES_MARGIN, (parentElement?.clientHeight ?? 0) - offsetTop - AXES_MARGIN),
  );
}
