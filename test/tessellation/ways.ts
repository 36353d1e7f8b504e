import { prepareTessellation, tessellate } from 'bernstein-gpu';

/** The three ways to a mesh, by name. */
export function waysOf({ cpu, gpu }) {
  async function inFrame(model, options) {
    const job = await prepareTessellation(gpu, model, { maxTriangles: 200_000, ...options });
    return job.read().finally(job.destroy);
  }
  return [
    ['cpu', tessellate.bind(null, cpu)],
    ['gpu', tessellate.bind(null, gpu)],
    ['frame', inFrame],
  ];
}
