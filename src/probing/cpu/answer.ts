import { allocate } from '../../base/memory.js';
import { FieldValues } from '../../cpu/field-values.js';
import type { Runner } from '../../cpu/runner.js';
import type { FloatArray } from '../../math/request.js';
import type { FieldParts } from '../../model/fields.js';
import { allocateColumns, NOWHERE, rowsOf, type Answer, type Places } from '../answers.js';
import type { Setup } from '../setup.js';
import { Finder } from './finder.js';

const QUERIES_AT_ONCE = 2 ** 14;
/** One query can cost a thousand times another, so a slice of work is timed. */
const MILLISECONDS_AT_ONCE = 20;
const QUERIES_BETWEEN_CLOCKS = 8;

function allocatePlaces(count: number): Places {
  const [distances, positions, normals] = [1, 3, 3].map((width) =>
    allocate('the results', Float64Array, width * count).fill(NaN),
  );
  return { distances, positions, normals };
}

export function answerOnCpu(runner: Runner, setup: Setup): Answer {
  const { plan, withGradients, stride } = setup;
  const finder = new Finder(plan);
  const bound = new WeakMap<FieldParts, FieldValues>();
  const valuesOf = (field: FieldParts): FieldValues => {
    if (!bound.has(field)) bound.set(field, new FieldValues(runner, field, withGradients));
    return bound.get(field) as FieldValues;
  };
  return async (queries, checkpoint) => {
    const { count } = queries;
    const fields = setup.fields.map(valuesOf);
    const [patchIds, points] = [new Uint32Array(count), allocate('the results', Float64Array, count * stride)];
    const columns = allocateColumns(setup, Float64Array, count);
    const places = plan.kind === 'probe' ? undefined : allocatePlaces(count);
    const duals = withGradients ? new Float64Array(9 * Math.min(count, QUERIES_AT_ONCE)) : undefined;
    const answerOne = (query: number, slot: number): void => {
      const found = finder.find(queries, query);
      patchIds[query] = found ? finder.patchId : NOWHERE;
      if (!found) return;
      let rest = 1;
      for (let v = 1; v < stride; v++) rest -= points[query * stride + v] = finder.parameters[v - 1];
      points[query * stride] = rest;
      if (duals) finder.findDuals(duals, 9 * slot);
      if (!places) return;
      finder.measure();
      places.distances[query] = finder.distance;
      for (let axis = 0; axis < 3; axis++) {
        places.positions[3 * query + axis] = finder.position[axis];
        places.normals[3 * query + axis] = finder.normal[axis];
      }
    };
    /** Returns where it stopped. */
    const answerSlice = (first: number): number => {
      const deadline = performance.now() + MILLISECONDS_AT_ONCE;
      let end = first;
      do answerOne(end, end++ - first);
      while (
        end < Math.min(count, first + QUERIES_AT_ONCE) &&
        (end % QUERIES_BETWEEN_CLOCKS > 0 || performance.now() < deadline)
      );
      const part = <Rows extends FloatArray | Uint32Array>(array: Rows): Rows => rowsOf(array, count, first, end);
      const sites = { patchIds: part(patchIds), points: part(points) };
      fields.forEach((field, i) =>
        field.fill(sites, part(columns[i]), duals, duals && part(columns[fields.length + i])),
      );
      return end;
    };
    for (let first = 0; first < count; first = answerSlice(first)) await checkpoint(first / count);
    return { sites: { patchIds, points }, columns, places };
  };
}
