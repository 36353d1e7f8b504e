import type { BernsteinError, ErrorCode } from '../../base/errors.js';
import { maxDegree } from '../../math/limits.js';
import { SplineList, withLastFastest } from '../cells/splines.js';
import { quote } from '../file-error.js';
import type { Scanner } from '../scanner.js';

/** What the free-form statements need of the rest of the file. */
export interface Vertices {
  /** Reads the rest of the line as references, and gives [point][x, y, z, weight]. */
  readControlPoints(): number[];
  /** The groups that are current. */
  groupNames(): readonly string[];
}

/** From `curv` or `surf` up to `end`. */
interface Body {
  keyword: string;
  /** Where it starts in the file. */
  at: number;
  /** Empty for a body that is no geometry. */
  ranges: [number, number][];
  points: number[];
  /** The numbers of `parm u` and `parm v`. */
  parameters: (number[] | undefined)[];
  isTrimmed: boolean;
}

/** They steer another program's tessellation, or belong to trimming curves, and leave the shape alone. */
const IDLE = new Set(['vp', 'scrv', 'sp', 'con', 'ctech', 'stech', 'bmat', 'step', 'mg']);
const DIRECTIONS = ['u', 'v'];
/** Of the width of the knots: a range and its knots may have been printed with different digits. */
const RANGE_SLACK = 1e-6;

/** The statements of curves and surfaces. */
export class FreeForms {
  readonly splines: SplineList;
  /** The number of surfaces that have `trim` or `hole`. */
  trimmed = 0;
  /** The error for the first body of a type that is not read, and how many there are. */
  refused?: { error: BernsteinError; type: string; count: number };
  private type?: string;
  private isRational = false;
  private degrees: number[] = [];
  private body?: Body;

  constructor(
    private readonly scanner: Scanner,
    private readonly vertices: Vertices,
  ) {
    this.splines = new SplineList(scanner.bytes.length);
  }

  /** Reads the statement if it is a free-form one, and tells whether it was. */
  read(keyword: string): boolean {
    const { scanner, body } = this;
    if (keyword === 'cstype') this.readType();
    else if (keyword === 'deg') this.degrees = this.numbers();
    else if (keyword === 'curv' || keyword === 'surf' || keyword === 'curv2') this.begin(keyword);
    else if (IDLE.has(keyword)) this.words();
    else if (!['parm', 'trim', 'hole', 'end'].includes(keyword)) return false;
    else if (!body && keyword === 'end') return false;
    else if (!body) throw scanner.error(`expected curv or surf before ${keyword}`);
    else if (keyword === 'parm') this.readParameters(body);
    else if (keyword === 'end') this.end(body);
    else body.isTrimmed = this.words().length > 0;
    return true;
  }

  /** Refuses a body that is still open. */
  checkClosed(): void {
    if (this.body) throw this.errorIn(this.body, 'expected end after it: the file may be cut');
  }

  private words(): string[] {
    const words: string[] = [];
    while (this.scanner.hasMoreInLine()) words.push(this.scanner.word().toLowerCase());
    return words;
  }

  private numbers(most = Infinity): number[] {
    const values: number[] = [];
    while (values.length < most && this.scanner.hasMoreInLine()) values.push(this.scanner.finite('a number'));
    return values;
  }

  private errorIn({ keyword, at }: Body, problem: string, code?: ErrorCode): BernsteinError {
    this.scanner.start = at;
    return this.scanner.error(`${keyword}: ${problem}`, code);
  }

  private readType(): void {
    const words = this.words();
    this.isRational = words[0] === 'rat';
    this.type = words.slice(Number(this.isRational)).join(' ');
  }

  private begin(keyword: string): void {
    this.checkClosed();
    const body: Body = { keyword, at: this.scanner.start, ranges: [], points: [], parameters: [], isTrimmed: false };
    this.body = body;
    if (keyword === 'curv2') return void this.words();
    const count = keyword === 'curv' ? 2 : 4;
    const ends = this.numbers(count);
    if (ends.length < count) throw this.errorIn(body, `expected ${count} numbers for its range, then control points`);
    for (let i = 0; i < count; i += 2) body.ranges.push([ends[i], ends[i + 1]]);
    body.points = this.vertices.readControlPoints();
  }

  private readParameters(body: Body): void {
    const { scanner } = this;
    const name = scanner.hasMoreInLine() ? scanner.word() : ' ';
    const direction = DIRECTIONS.indexOf(name.toLowerCase());
    if (direction < 0) throw scanner.unexpected('u or v after parm', name);
    body.parameters[direction] = this.numbers();
  }

  /** A Bézier direction lists the ends of its segments, which are knots of full multiplicity. */
  private knotsOf(body: Body, f: number, degree: number): number[] {
    const [given, name] = [body.parameters[f], `parm ${DIRECTIONS[f]}`];
    const least = this.type === 'bezier' ? 2 : 2 * degree + 2;
    if (!given || given.length < least) {
      throw this.errorIn(body, `expected ${name} with at least ${least} numbers, got ${given?.length ?? 'none'}`);
    }
    if (given.some((value, i) => value < given[i - 1])) throw this.errorIn(body, `the numbers of ${name} decrease`);
    const knots =
      this.type === 'bezier' ? [given[0], ...given.flatMap((t) => Array(degree).fill(t)), given.at(-1)] : given;
    const [[from, to], first, last] = [body.ranges[f], knots[degree], knots[knots.length - 1 - degree]];
    const slack = RANGE_SLACK * (last - first);
    if (!(Math.max(from, first) < Math.min(to, last) && from >= first - slack && to <= last + slack)) {
      const expected = `a rising range within ${first} to ${last}, as ${name} has`;
      throw this.errorIn(body, `expected ${expected}, got ${from} to ${to}`);
    }
    return knots;
  }

  private degreesOf(body: Body): number[] {
    const { length } = body.ranges;
    const degrees = this.degrees.slice(0, length);
    if (degrees.length < length || !degrees.every((degree) => Number.isInteger(degree) && degree >= 1)) {
      throw this.errorIn(
        body,
        `expected deg with ${length} whole numbers from 1 before it, got ${degrees.join(' ') || 'none'}`,
      );
    }
    if (degrees.every((degree) => degree <= maxDegree(length))) return degrees;
    throw this.errorIn(
      body,
      `expected a degree of at most ${maxDegree(length)}, got ${degrees.join(' ')}`,
      'limit-exceeded',
    );
  }

  private end(body: Body): void {
    const { type } = this;
    const { ranges, points } = body;
    this.body = undefined;
    if (ranges.length === 0) return;
    if (type === undefined) throw this.errorIn(body, 'expected cstype before it');
    if (type !== 'bspline' && type !== 'bezier') {
      const problem = `the type ${quote(type)} is not read; export it as bspline or bezier`;
      this.refused ??= { error: this.errorIn(body, problem, 'unsupported'), type, count: 0 };
      return void this.refused.count++;
    }
    const degrees = this.degreesOf(body);
    const knots = degrees.map((degree, f) => this.knotsOf(body, f, degree));
    const counts = degrees.map((degree, f) => knots[f].length - degree - 1);
    if (4 * counts.reduce((all, count) => all * count) !== points.length) {
      throw this.errorIn(
        body,
        `expected ${counts.join(' × ')} control points for deg and parm, got ${points.length / 4}`,
      );
    }
    const net = withLastFastest(points, counts, 4);
    const weights = this.isRational ? net.filter((_, i) => i % 4 === 3) : undefined;
    const faulty = weights?.find((weight) => weight <= 0);
    if (faulty !== undefined) throw this.errorIn(body, `expected positive weights, got ${faulty}`, 'unsupported');
    const coefficients = net.filter((_, i) => i % 4 < 3);
    this.splines.add({ degrees, knots, ranges, coefficients, weights, groups: this.vertices.groupNames() });
    if (body.isTrimmed) this.trimmed++;
  }
}
