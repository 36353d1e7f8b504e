import type { Orbit } from './orbit.js';

/** Moves by shares of the view's shorter side. */
export type Drag = (right: number, down: number) => void;

export interface Gestures {
  onChange(): void;
  /** In CSS pixels of the canvas. */
  onClick?(x: number, y: number): void;
  /** Returns what to do with a drag that starts here, if it is not for the camera. */
  grab?(x: number, y: number): Drag | undefined;
}

const CLICK_PIXELS = 4;
const KEY_STEP = 0.04;
const ARROWS: Record<string, number[] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Mouse, touch and keyboard. */
export function attachGestures(canvas: HTMLCanvasElement, orbit: Orbit, { onChange, onClick, grab }: Gestures): void {
  const pointers = new Map<number, PointerEvent>();
  let travelled = 0;
  let held: Drag | undefined;
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    travelled = pointers.size > 1 ? Infinity : 0;
    held = pointers.size === 1 && event.button === 0 ? grab?.(event.offsetX, event.offsetY) : undefined;
  };
  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    const side = Math.min(canvas.clientWidth, canvas.clientHeight);
    const [right, down] = [(event.clientX - last.clientX) / side, (event.clientY - last.clientY) / side];
    travelled += side * Math.hypot(right, down);
    const other = [...pointers.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) {
      const gap = ({ clientX, clientY }: PointerEvent): number =>
        1 + Math.hypot(clientX - other.clientX, clientY - other.clientY);
      orbit.zoom(gap(last) / gap(event));
      orbit.pan(right / 2, down / 2);
    } else if (held) held(right, down);
    else orbit[event.shiftKey || event.buttons > 1 ? 'pan' : 'rotate'](right, down);
    onChange();
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (pointers.delete(event.pointerId) && event.type === 'pointerup' && travelled < CLICK_PIXELS)
      onClick?.(event.offsetX, event.offsetY);
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    orbit.zoom(Math.exp(event.deltaY * (event.deltaMode ? 0.04 : 0.0015)));
    onChange();
  };
  canvas.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) orbit[event.shiftKey ? 'pan' : 'rotate'](KEY_STEP * arrow[0], KEY_STEP * arrow[1]);
    else if ('+=-'.includes(event.key)) orbit.zoom(event.key === '-' ? 1.15 : 1 / 1.15);
    else if (event.key === 'Home') orbit.reset();
    else if (event.key === 'Enter') onClick?.(canvas.clientWidth / 2, canvas.clientHeight / 2);
    else return;
    event.preventDefault();
    onChange();
  };
}
