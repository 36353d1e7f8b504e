import type { PrepareTessellationOptions } from 'bernstein-gpu';
import { byId, formatNumber } from '../page/dom.js';
import type { Cut } from './section.js';

export interface Settings {
  /** One of the two. */
  level?: number;
  pixels?: number;
  algorithm: PrepareTessellationOptions['algorithm'];
  wireframe: boolean;
  edges: boolean;
  net: boolean;
  stripes: boolean;
  isolines: boolean;
  animate: boolean;
  cut?: Cut;
}

/** Reads the controls, and brings the labels beside them up to date. */
export function readSettings(): Settings {
  const [level, pixels] = [byId('level').valueAsNumber, 2 ** byId('pixels').valueAsNumber];
  const byLevel = byId('mode').value === 'level';
  [byId('level-row').hidden, byId('pixels-row').hidden] = [!byLevel, byLevel];
  [byId('level-value').value, byId('pixels-value').value] = [String(level), `${formatNumber(pixels, 2)} px`];
  const [wireframe, edges, net, stripes, isolines, animate] = [
    'wireframe',
    'edges',
    'net',
    'stripes',
    'isolines',
    'animate',
  ].map((id) => byId(id).checked && !byId(id).disabled);
  const cutting = !byId('cutting').hidden && byId('axis').value !== 'none';
  return {
    ...(byLevel ? { level } : { pixels }),
    algorithm: byId('algorithm').value as Settings['algorithm'],
    ...{ wireframe, edges, net, stripes, isolines, animate },
    cut: cutting ? { axis: Number(byId('axis').value), share: byId('cut').valueAsNumber } : undefined,
  };
}
