import type { Model } from 'bernstein-gpu';
import type { ColourScale } from '../common/colour.js';
import type { FieldShader, Layer } from '../common/drawing.js';
import type { Plane, Point } from '../common/space.js';
import type { Viewport } from '../common/stage.js';

export const LAYERS = ['cut', 'isosurface', 'arrows', 'net'] as const;
export type LayerName = (typeof LAYERS)[number];

/** What is to change in the scene, all at once. What is left out stays, and null takes away. */
export interface Changes extends Partial<Record<LayerName, Layer | null>> {
  /** Whether the tessellation that was prepared last takes the place of the one shown. */
  prepared?: boolean;
  /** New control points for it. */
  moved?: Model;
  field?: FieldShader;
  plane?: Plane | null;
  /** Whether the outside is drawn as glass. */
  glass?: boolean;
}

/** How the scene is looked at. Nothing here costs more than a frame. */
export interface Frame {
  viewport: Viewport;
  /** From true coordinates. */
  viewProjection: Float64Array;
  view: Float64Array;
  eye: Point;
  refinement: { level: number } | { pixels: number };
  scale?: ColourScale;
  dark: boolean;
  wireframe: boolean;
  edges: boolean;
  stripes: boolean;
  isolines: boolean;
  /** Asks for the picture as a PNG. */
  picture: boolean;
}
