import { engineOf } from '../evaluator/engine.js';
import { Lifetime } from '../evaluator/lifetime.js';
import type { Evaluator } from '../evaluator/types.js';
import { isGpuBuffer } from '../gpu/resources.js';
import { PATCH_ALGORITHMS } from '../gpu/wgsl/patch-function.js';
import { checkChoice, checkInteger, checkOptions } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, throwIfAborted } from '../base/progress.js';
import { shapesOf } from '../model/cells.js';
import { checkSameModelShape, copyModel, toModel, type Model } from '../model/model.js';
import { REFINEMENT_KEYS, toCriterion } from './criterion.js';
import { Frames } from './gpu/frames.js';
import { compileTessellation } from './gpu/kernels.js';
import { readMesh, readStatus } from './gpu/read.js';
import { checkBudget, chooseBase, findNeeds, planRates } from './rates.js';
import { checkAboveRounding, lessRounding, toSubject, type Subject } from './subject.js';
import { TESSELLATE_OPTIONS, tessellateSubject } from './tessellate.js';
import { findTopology } from './topology.js';
import type { PrepareTessellationOptions, Refinement, TessellationJob } from './types.js';

const LEAST_DEFAULT_BUDGET = 2 ** 20;

/** Room for a fixed level or tolerance as first asked for, and for a camera to come closer. */
function defaultBudget(subject: Subject, refinement: Refinement): number {
  const { topology } = subject;
  const least = Math.max(LEAST_DEFAULT_BUDGET, 4 * topology.flags.length);
  if (refinement.pixels !== undefined) return least;
  const criterion = lessRounding(toCriterion(refinement, topology.origin), subject);
  const { triangles, vertices } = planRates(topology, findNeeds(topology, subject.survey, criterion), criterion);
  return Math.max(least, triangles, vertices);
}

function refineFrames(frames: Frames | undefined, subject: Subject, refinement: Refinement): void {
  const { topology } = subject;
  const criterion = lessRounding(toCriterion(refinement, topology.origin), subject);
  checkAboveRounding(refinement.tolerance, subject);
  const fixed = frames && refinement.tolerance !== undefined;
  frames?.refine(criterion, fixed ? chooseBase(findNeeds(topology, subject.survey, criterion), criterion) : 1);
}

/** A tessellation whose topology, kernels and buffers are made once, to be run for every frame. */
export async function prepareTessellation(
  evaluator: Evaluator,
  input: Model | Patches,
  options: PrepareTessellationOptions,
): Promise<TessellationJob> {
  const engine = engineOf(evaluator);
  checkOptions('options', options, [...TESSELLATE_OPTIONS, 'algorithm']);
  checkRunOptions(options);
  const { algorithm = 'horner', fields, maxTriangles: given, signal, onProgress, ...first } = options;
  checkChoice('algorithm', algorithm, PATCH_ALGORITHMS);
  let model = copyModel(toModel(input));
  let subject = toSubject(model, findTopology(model), fields);
  const names = subject.fields.map(({ name }) => name);
  const maxTriangles =
    given === undefined
      ? defaultBudget(subject, first)
      : checkBudget(checkInteger('maxTriangles', given, 0), subject.topology);
  let refinement: Refinement = first;
  let frames: Frames | undefined;
  if (engine.backend === 'gpu') {
    const context = await engine.gpu();
    const kernels = await compileTessellation(context, subject, algorithm);
    throwIfAborted(signal);
    frames = await context.build((resources) => {
      const made = new Frames(context, resources, kernels, subject, maxTriangles);
      refineFrames(made, subject, first);
      made.update(subject);
      return made;
    });
  } else refineFrames(undefined, subject, first);
  onProgress?.(1);

  const lifetime = new Lifetime(engine);
  let changes = 0;
  return {
    origin: [...subject.topology.origin],
    get buffers() {
      return lifetime.onGpu('buffers', frames).buffers;
    },
    refine(next) {
      lifetime.check();
      checkOptions('refinement', next, REFINEMENT_KEYS);
      refineFrames(frames, subject, next);
      const camera = next.camera && { ...next.camera, viewProjection: Array.from(next.camera.viewProjection) };
      refinement = { ...next, camera };
      changes++;
    },
    update(source) {
      lifetime.check();
      changes++;
      if (isGpuBuffer(source)) return lifetime.onGpu('update from a GPUBuffer', frames).follow(source, model, subject);
      const next = copyModel(toModel(source));
      checkSameModelShape('update', next, model);
      const { topology } = subject;
      const moved = toSubject(next, { ...topology, shapes: shapesOf(next, topology.cells, topology.origin) }, names);
      frames?.update(moved);
      [model, subject] = [next, moved];
    },
    encode: (encoder) => lifetime.onGpu('encode', frames).encode(encoder),
    status: () => lifetime.run(() => readStatus(lifetime.onGpu('status', frames))),
    read: () =>
      lifetime.run(async () => {
        if (!frames) return tessellateSubject(engine, subject, { ...refinement, maxTriangles });
        const before = changes;
        const mesh = await readMesh(frames, subject);
        if (changes !== before)
          throw new BernsteinError('invalid-argument', 'read: the job was changed before it had been read');
        return mesh;
      }),
    destroy() {
      lifetime.end();
      frames?.destroy();
    },
  };
}
