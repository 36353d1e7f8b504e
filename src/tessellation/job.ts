import { engineOf } from '../evaluator/engine.js';
import { Lifetime } from '../evaluator/lifetime.js';
import type { Evaluator } from '../evaluator/types.js';
import { isGpuBuffer } from '../gpu/resources.js';
import { PATCH_ALGORITHMS } from '../gpu/wgsl/patch-function.js';
import { checkChoice, checkInteger, checkOptions } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, throwIfAborted } from '../base/progress.js';
import { checkSameModelShape, copyModel, toModel, type Model } from '../model/model.js';
import { shapesOf } from '../model/topology/cells.js';
import { REFINEMENT_KEYS, type Criterion } from './criterion.js';
import { Frames } from './gpu/frames.js';
import { compileTessellation } from './gpu/kernels.js';
import { readMesh, readStatus } from './gpu/read.js';
import { checkBudget, chooseBase, leastBudget, planRates } from './rates.js';
import { Subject } from './subject.js';
import { TESSELLATE_OPTIONS, tessellateSubject, toSubject } from './tessellate.js';
import type { PrepareTessellationOptions, Refinement, TessellationJob } from './types.js';

const LEAST_DEFAULT_BUDGET = 2 ** 20;

/** Room for a fixed level or tolerance as first asked for, and for a camera to come closer. */
function defaultBudget(subject: Subject, refinement: Refinement): number {
  const { topology } = subject;
  const least = Math.max(LEAST_DEFAULT_BUDGET, 4 * leastBudget(topology));
  if (refinement.pixels !== undefined) return least;
  const criterion = subject.criterionFor(refinement, 'single');
  const { triangles, vertices } = planRates(topology, subject.needsFor(criterion), criterion);
  return Math.max(least, triangles, vertices);
}

/** Checks a refinement, and gives it to the frames if there are any. */
function refineFrames(frames: Frames | undefined, subject: Subject, refinement: Refinement): Criterion {
  const { topology } = subject;
  const criterion = subject.criterionFor(refinement, 'single');
  subject.checkAboveRounding(refinement.tolerance, 'single');
  const floors = subject.floorsFor(criterion);
  frames?.refine(
    criterion,
    chooseBase(topology, () => subject.needsFor(criterion), criterion),
  );
  frames?.setFloors(floors);
  return criterion;
}

function copyRefinement({ level, tolerance, pixels, camera, cull, maxLevel, fieldTolerance }: Refinement): Refinement {
  const view = camera && { ...camera, viewProjection: Array.from(camera.viewProjection) };
  return { level, tolerance, pixels, cull, maxLevel, camera: view, fieldTolerance: { ...fieldTolerance } };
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
  const { algorithm = 'horner', maxTriangles: given, normalField, signal, onProgress } = options;
  checkChoice('algorithm', algorithm, PATCH_ALGORITHMS);
  let subject = toSubject(copyModel(toModel(input)), options);
  const fields = subject.fields.map(({ name }) => name);
  let criterion = refineFrames(undefined, subject, options);
  let refinement = copyRefinement(options);
  const maxTriangles =
    given === undefined
      ? defaultBudget(subject, refinement)
      : checkBudget(checkInteger('maxTriangles', given, 0), subject.topology);
  let frames: Frames | undefined;
  if (engine.backend === 'gpu') {
    const context = await engine.gpu();
    const kernels = await compileTessellation(context, subject, algorithm);
    throwIfAborted(signal);
    frames = await context.build((resources) => {
      const made = new Frames(context, resources, kernels, subject, maxTriangles);
      refineFrames(made, subject, refinement);
      return made;
    });
  }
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
      criterion = refineFrames(frames, subject, next);
      refinement = copyRefinement(next);
      changes++;
    },
    update(source) {
      lifetime.check();
      changes++;
      if (isGpuBuffer(source)) return lifetime.onGpu('update from a GPUBuffer', frames).follow(source, subject);
      const next = copyModel(toModel(source));
      checkSameModelShape('update', next, subject.model);
      const { topology } = subject;
      const batches = topology.batches.map((batch) => ({
        ...batch,
        shapes: shapesOf(next, batch.cells, topology.origin),
      }));
      const moved = new Subject(next, { ...topology, batches }, { fields, normalField });
      const floors = moved.floorsFor(criterion);
      frames?.update(moved);
      frames?.setFloors(floors);
      subject = moved;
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
