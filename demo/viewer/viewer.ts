import type { LineReadings } from '../analyst/readings.js';
import { leadingChannel, type Channel } from '../common/channels.js';
import type { Point } from '../common/space.js';
import { oneAtATime, Task } from '../page/busy.js';
import { byId } from '../page/dom.js';
import { rounded, showLegend } from '../page/legend.js';
import { onWarning, reporting } from '../page/messages.js';
import { askForMissing, listCells, type Opened } from '../page/opening.js';
import { Orbit } from '../page/orbit.js';
import { isDark } from '../page/theme.js';
import type { Drawn, Painter } from '../painter/worker.js';
import { readAddress, writeAddress } from './address.js';
import { defaultsFor } from './choices.js';
import { colouringOf } from './colouring.js';
import { showControls, unfoldInUse } from './controls.js';
import { Director, type Outcome } from './director.js';
import { showOverlay } from './overlay.js';
import { showLine, showPoint } from './readings.js';
import { Screen } from './screen.js';
import { AUTOMATIC, BLANK, KEYS, orElse, type Automatic, type Key, type State } from './state.js';

/** The keys that a frame answers by itself. All others need the analyst. */
const FRAME_KEYS: Key[] = [
  'map',
  'log',
  'low',
  'high',
  'isolines',
  'edges',
  'wireframe',
  'stripes',
  'mode',
  'level',
  'camera',
];
/** Work that has taken longer than this is given up for a newer wish. Quicker work is shown, as a slider moves. */
const PATIENCE_MILLISECONDS = 700;
const REST_MILLISECONDS = 300;

/** The model on screen. */
interface Showing {
  opened: Opened;
  director: Director;
  defaults: State;
  outcome: Outcome;
  line?: LineReadings;
}

/** Keeps the picture, the controls and the address in step with one state. */
export class Viewer {
  readonly orbit = new Orbit(byId('canvas'));
  readonly screen: Screen;
  state = BLANK;
  showing?: Showing;
  /** Called when a state has reached the screen, or has failed to. */
  onUpdated: (succeeded: boolean) => void = () => {};
  readonly redraw = oneAtATime(reporting(() => this.draw()));
  readonly update = oneAtATime(reporting(() => this.inTurn(() => this.catchUp())));
  private turns: Promise<unknown> = Promise.resolve();
  private task?: Task;
  /** The state last retreated to. If it fails too, trying again would never end. */
  private fallback?: State;
  private readonly waiting: (() => void)[] = [];
  private moving = false;
  private restTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly painter: Painter) {
    this.screen = new Screen(painter);
  }

  /** The channel that a line's plot shows. */
  get plotted(): Channel | undefined {
    const channels = this.showing?.outcome.summary.channels ?? [];
    return channels.find(({ label }) => label === this.state.colour) ?? leadingChannel(channels);
  }

  /** Shows the outside first, since a cut or an isosurface may take a while. */
  async show(opened: Opened, software: boolean, task: Task): Promise<void> {
    const defaults = defaultsFor(opened, software);
    const state = readAddress(opened, defaults);
    const director = new Director(opened, this.painter);
    this.abandon();
    await this.inTurn(async () => {
      const outcome = await director.update({ ...state, cut: false, iso: '', arrows: '' }, task);
      [this.showing, this.state] = [{ opened, director, defaults, outcome }, state];
    }).finally(this.update);
    this.orbit.yUp = opened.yUp;
    unfoldInUse(state);
    this.present();
  }

  /** `moving` is for a change that more will follow at once. */
  set(changes: Partial<State>, moving = false): void {
    const changed = KEYS.filter((key) => key in changes);
    const fresh = Object.entries(AUTOMATIC).flatMap(([key, choice]) => (choice in changes ? [[key, NaN]] : []));
    this.state = { ...this.state, ...this.held(changed), ...Object.fromEntries(fresh), ...changes };
    this.moving = moving;
    const needsWork = changed.some((key) => !FRAME_KEYS.includes(key));
    if (needsWork) {
      if (this.task && this.task.milliseconds > PATIENCE_MILLISECONDS) this.abandon();
      this.update();
    } else this.redraw();
    if (changed.some((key) => key !== 'camera')) this.showControls();
    this.writeAddress();
  }

  /** After the orbit was changed. */
  moveCamera(moving = true): void {
    this.set({ camera: this.orbit.pose }, moving);
  }

  /** A point of the true shape, from a place on the screen. */
  async pick(x: number, y: number): Promise<Point | undefined> {
    const { origin, direction, pixel } = this.orbit.rayAt(x, y);
    const { opened, outcome } = this.showing ?? {};
    const task = new Task();
    const request = { origin, direction, spread: 8 * pixel, plane: outcome?.plane };
    return task.run(async () => opened?.analyst.call('pick', request, task.phase('Finding the point')));
  }

  whenDrawn(): Promise<void> {
    this.redraw();
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  async draw(picture = false): Promise<Drawn | undefined> {
    const { showing, state, orbit, screen } = this;
    if (!showing) return undefined;
    const { outcome, line } = showing;
    const { scale } = colouringOf(state, outcome);
    const { wireframe, edges, stripes, isolines, level } = state;
    const rough = this.moving && screen.isSlow && !picture;
    const camera = { viewProjection: orbit.viewProjection, view: orbit.view, eye: orbit.eye };
    const refinement = state.mode === 'level' ? { level } : { pixels: 2 ** state.pixels };
    const ends = [state.from, state.to].filter(({ length }) => length > 0);
    showOverlay(orbit, { ends, line: line?.positions, tangled: outcome.quality?.marks ?? [] });
    clearTimeout(this.restTimer);
    const waiting = this.waiting.splice(0);
    const frame = { ...camera, refinement, scale, dark: isDark(), wireframe, edges, stripes, isolines, picture };
    const drawn = await screen.draw(outcome.revision, frame, rough).finally(() => waiting.forEach((wake) => wake()));
    if (rough) this.restTimer = setTimeout(() => this.set({}), REST_MILLISECONDS);
    return drawn;
  }

  /** What was found from the model becomes the visitor's own, so that it stays when the step or the shape changes. */
  private held(changed: Key[]): Partial<State> {
    const { showing, state } = this;
    if (!showing || !changed.some((key) => ['step', 'hide', 'scale'].includes(key))) return {};
    const held: Partial<State> = { camera: this.orbit.pose };
    if (!changed.includes('step')) return held;
    const { found, range, quality, state: shown } = showing.outcome;
    // A run often starts from a constant field, whose range is no use.
    const [low, high] = range && range[1] > range[0] && !quality ? rounded(range) : [];
    for (const [key, value = NaN] of Object.entries({ ...found, low, high }) as [Automatic, number?][]) {
      const choice = AUTOMATIC[key];
      if (shown[choice] === state[choice] && (key !== 'at' || state.cut)) held[key] = orElse(state[key], value);
    }
    return held;
  }

  /** The painter holds one prepared model, so updates must not overlap. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.turns.then(work);
    this.turns = turn.catch(() => {});
    return turn;
  }

  private abandon(): void {
    this.task?.cancel();
    this.task = undefined;
  }

  private async catchUp(): Promise<void> {
    const { showing, state } = this;
    if (!showing) return;
    const { opened, director, outcome: before } = showing;
    const task = (this.task = new Task());
    try {
      await task.run(async () => {
        showing.outcome = await director.update(state, task);
        const { summary } = showing.outcome;
        if (summary !== before.summary) listCells(summary);
        for (const warning of summary.warnings)
          if (!before.summary.warnings.includes(warning)) onWarning(`${opened.name}: ${warning}`);
        this.present();
        const { point, line } = await director.measure(state, task);
        if (line !== showing.line) this.redraw();
        showing.line = line;
        showPoint(point);
        await showLine(line, this.plotted);
      });
      this.onUpdated(true);
    } catch (error) {
      if (this.task !== task || (error as { code?: string }).code === 'device-lost') return;
      this.retreat(state, showing.outcome.state);
      throw task.signal.aborted ? Object.assign(new Error(), { code: 'aborted' }) : askForMissing(error, opened.source);
    } finally {
      this.task = undefined;
    }
  }

  /** After a failure, or at the visitor's word: the controls go back to what is on screen, and so does the analyst. */
  private retreat(failed: State, shown: State): void {
    const kept = FRAME_KEYS.map((key) => [key, this.state[key]]);
    const marks = failed === shown && { from: [], to: [] };
    this.state = { ...shown, ...Object.fromEntries(kept), ...marks };
    this.onUpdated(false);
    this.showControls();
    this.writeAddress();
    if (failed !== this.fallback) this.update();
    this.fallback = this.state;
  }

  private present(): void {
    const { showing, orbit, state } = this;
    if (!showing) return;
    // First, since the time slider takes room from the canvas.
    this.showControls();
    orbit.bounds = showing.outcome.bounds;
    if (state.camera.length > 0) orbit.pose = state.camera;
    else orbit.reset();
    this.writeAddress();
    this.redraw();
  }

  private showControls(): void {
    if (!this.showing) return;
    const { opened, outcome } = this.showing;
    const { scale, notes } = colouringOf(this.state, outcome);
    showControls(opened, outcome, this.state);
    showLegend(outcome.state.colour, scale, notes);
  }

  private writeAddress(): void {
    if (this.showing) writeAddress(this.showing.opened, this.showing.defaults, this.state);
  }
}
