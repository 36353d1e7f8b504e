// Prints the back end that it gets when it asks for the GPU, and what that computes.
import { createEvaluator, createPatches } from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';

const evaluator = await createEvaluator({ backend: 'gpu' }).catch((error) => {
  console.log(error.code, /npm install webgpu/.test(error.message));
  return createEvaluator();
});
const patches = createPatches({ dimension: 1, degree: 2, components: 1, coefficients: [0, 0, 4] });
const { values } = await evaluator.evaluate(patches, { grid: 2 });
console.log(evaluator.backend, values.join(), (await readModel('v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3')).blocks.length);
evaluator.destroy();
