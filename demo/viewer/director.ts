import type { Quality } from '../analyst/colouring.js';
import type { LineReadings, Readings } from '../analyst/readings.js';
import type { Summary } from '../analyst/summary.js';
import { QUALITY, type Channel } from '../common/channels.js';
import type { Range } from '../common/colour.js';
import type { Layer } from '../common/drawing.js';
import type { Failure } from '../common/remote.js';
import { along, extentAlong, roundTo, unit, type Bounds, type Plane, type Point } from '../common/space.js';
import type { Task } from '../page/busy.js';
import type { Opened } from '../page/opening.js';
import type { Changes } from '../painter/messages.js';
import type { Painter } from '../painter/worker.js';
import { orElse, type Automatic, type State } from './state.js';

/** What is on screen. */
export interface Outcome {
  /** That it was made from. */
  state: State;
  /** Another object whenever the scene is another. */
  revision: object;
  summary: Summary;
  bounds: Bounds;
  /** The coloured channel's true range. */
  range?: Range;
  quality?: Omit<Quality, 'field'>;
  /** What the model gives for each number that is not typed. */
  found: Partial<Record<Automatic, number>>;
  /** The ends of the sliders. */
  spans: Partial<Record<Automatic, Range>>;
  plane?: Plane;
  net?: Pick<Layer, 'origin' | 'positions'>;
}

/** How far a cut and an isosurface may be from the true ones, as shares of the model's radius, at a tolerance of one pixel. */
const [CUT_TOLERANCE, ISO_TOLERANCE] = [2e-3, 1e-2];
/** A warp first moves the model by about this share of its radius. */
const WARP_SHARE = 0.25;

const largest = (range: Range | undefined): number => Math.max(...(range ?? [0]).map(Math.abs));

/** A short number near the given share of a range. */
const within = ([low, high]: Range, share: number): number =>
  high > low ? roundTo(low + share * (high - low), high - low, 2) : low;

/** Has one model's analyst and the painter do what a state asks for, and only what they have not done already. */
export class Director {
  /** Of the animation. */
  seconds = 0;
  private readonly done = new Map<string, { key: string; result: unknown }>();
  private drag?: { index: number; shift: Point };
  private drags = 0;
  private revision = {};

  constructor(
    readonly opened: Opened,
    private readonly painter: Painter,
  ) {
    this.done.set('step', { key: JSON.stringify([opened.step]), result: opened.summary });
  }

  /** Moves a control point, at the next update. */
  move(index: number, shift: Point): void {
    this.drag = { index, shift: this.drag?.index === index ? along(this.drag.shift, shift, 1) : shift };
  }

  /** For a painter that has started afresh. */
  forgetScene(): void {
    for (const name of this.done.keys()) if (name.startsWith('scene')) this.done.delete(name);
  }

  /** The scene changes all at once, or else not at all. One update may run at a time. */
  async update(state: State, task: Task): Promise<Outcome> {
    const [changes, before] = [{}, new Map(this.done)];
    try {
      const outcome = await this.prepare(state, task, changes);
      task.signal.throwIfAborted();
      if (Object.keys(changes).length === 0) return { ...outcome, revision: this.revision };
      await this.painter.call('change', changes);
      return { ...outcome, revision: (this.revision = {}) };
    } catch (error) {
      this.forgetScene();
      if ((error as Failure).code !== 'device-lost')
        for (const [name, entry] of before) if (name.startsWith('scene')) this.done.set(name, entry);
      throw error;
    }
  }

  /** The fields at the state's last point and along its line, in the model that is shown. */
  async measure({ from, to }: State, task: Task): Promise<{ point?: Readings; line?: LineReadings }> {
    const { analyst } = this.opened;
    if (from.length === 0) return {};
    return this.once('readings', [this.shapeKey, from, to], async () => {
      const run = task.phase('Probing');
      return {
        point: await analyst.call('point', to.length > 0 ? to : from, run),
        line: to.length > 0 ? await analyst.call('line', [from, to], run) : undefined,
      };
    });
  }

  private get shapeKey(): unknown[] {
    return [this.done.get('shape')?.key, this.drags];
  }

  /** Does `work` unless it was last done for the same `inputs`. */
  private async once<Result>(name: string, inputs: unknown[], work: () => Promise<Result>): Promise<Result> {
    const key = JSON.stringify(inputs);
    if (this.done.get(name)?.key !== key) {
      this.done.delete(name);
      this.done.set(name, { key, result: await work() });
    }
    return this.done.get(name)?.result as Result;
  }

  private async prepare(state: State, task: Task, changes: Changes): Promise<Omit<Outcome, 'revision'>> {
    const { analyst } = this.opened;
    const { step, hide, algorithm } = state;
    const { signal } = task;
    const summary = await this.once('step', [step], () => analyst.call('read', step, task.phase('Reading the step')));
    const channelOf = (label: string): Channel | undefined => summary.channels.find((own) => own.label === label);
    const rangeOf = async (channel: Channel | undefined): Promise<Range | undefined> =>
      channel && this.once(`range ${channel.label}`, [step], () => analyst.call('range', channel, { signal }));
    const [colour, iso, warped, vectors] = [state.colour, state.iso, state.warp, state.arrows].map(channelOf);
    const [found, spans]: [Outcome['found'], Outcome['spans']] = [{}, {}];

    const reach = largest(await rangeOf(warped));
    if (reach > 0) found.scale = Number(((WARP_SHARE * summary.bounds.radius) / reach).toPrecision(1));
    spans.scale = [0, 3 * (found.scale ?? 1)];
    const warp = warped && { field: warped.field, scale: orElse(state.scale, found.scale ?? 1) };
    const { seconds, drag } = this;
    await this.once('shape', [step, hide, warp, seconds], () => {
      // Dragged control points go back.
      if (this.drags > 0) this.drags++;
      return analyst.call('shape', { hidden: hide, warp, seconds });
    });
    if (drag) {
      [this.drag, this.drags] = [undefined, this.drags + 1];
      await analyst.call('move', drag);
    }

    const joins = [summary.mesh, hide, warp?.field];
    const places = [...joins, warp && [step, warp.scale], seconds, this.drags];
    const drawOutside = async (): Promise<void> => {
      await this.once('scene joins', [...joins, algorithm], async () => {
        const run = task.phase('Finding the outside');
        const geometry = await analyst.call('geometry', undefined, { signal });
        await this.painter.call('prepare', { ...geometry, algorithm }, run);
        changes.prepared = true;
        // The layers are placed from the tessellation's origin.
        for (const name of ['cut', 'isosurface', 'arrows', 'net']) this.done.delete(`scene ${name}`);
      });
      await this.once('scene places', places, async () => {
        if (!changes.prepared) changes.moved = (await analyst.call('geometry', undefined, { signal })).model;
      });
    };
    const drawField = async (): Promise<Pick<Outcome, 'range' | 'quality'>> => {
      if (state.colour === QUALITY) {
        return this.once('scene field', [QUALITY, places], async () => {
          const { field, ...quality } = await analyst.call('quality', undefined, task.phase('Checking the cells'));
          changes.field = field;
          return { quality, range: quality.range };
        });
      }
      return this.once('scene field', [colour, step, hide], async () => {
        changes.field = await analyst.call('field', colour, { signal });
        return { range: await rangeOf(colour) };
      });
    };
    // The two workers run side by side. Both must have ended before a failure is tidied up.
    const [outside, field] = [drawOutside(), drawField()];
    await Promise.allSettled([outside, field]);
    const [, colouring] = await Promise.all([outside, field]);
    const bounds = await this.once('bounds', [...joins, warp && [step, warp.scale]], async () =>
      hide.length > 0 || warp
        ? ((await analyst.call('bounds', undefined, { signal })) ?? summary.bounds)
        : summary.bounds,
    );

    const size = summary.bounds.radius * 2 ** state.pixels;
    const normal = unit(state.normal);
    spans.at = extentAlong(warp ? bounds : summary.bounds, normal);
    // Off the middle, where a mesh often has faces.
    found.at = within(extentAlong(summary.bounds, normal), 0.45);
    const plane = state.cut ? { normal, offset: orElse(state.at, found.at) } : undefined;
    await this.once('scene cut', [plane && [plane, size, places]], async () => {
      const request = plane && { plane, tolerance: CUT_TOLERANCE * size };
      changes.cut = request ? await analyst.call('cut', request, task.phase('Cutting')) : null;
    });

    spans.value = await rangeOf(iso);
    if (spans.value && spans.value[1] > spans.value[0]) found.value = within(spans.value, 0.5);
    const value = orElse(state.value, found.value ?? NaN);
    const level = iso && !Number.isNaN(value) ? { channel: iso, value, tolerance: ISO_TOLERANCE * size } : undefined;
    await this.once('scene isosurface', [level && [level, this.shapeKey]], async () => {
      changes.isosurface = await analyst.call('isosurface', level, task.phase('Finding the isosurface'));
    });

    const glass = summary.dimensions[0] === 3 && !plane && Boolean(level ?? vectors);
    const speed = largest(await rangeOf(vectors));
    if (speed > 0) found.longest = Number(speed.toPrecision(3));
    const arrows = vectors && {
      channel: vectors,
      longest: orElse(state.longest, found.longest ?? 1),
      plane,
      coloured: glass,
    };
    await this.once('scene arrows', [arrows && [arrows, this.shapeKey]], async () => {
      changes.arrows = arrows ? await analyst.call('arrows', arrows, task.phase('Placing arrows')) : null;
    });

    const net = await this.once('scene net', [state.net && places], async () => {
      changes.net = state.net ? await analyst.call('net', undefined, { signal }) : null;
      return changes.net ? { origin: changes.net.origin, positions: changes.net.positions.slice() } : undefined;
    });
    await this.once(
      'scene look',
      [plane, glass],
      async () => void Object.assign(changes, { plane: plane ?? null, glass }),
    );
    return { state, summary, bounds, ...colouring, found, spans, plane, net };
  }
}
