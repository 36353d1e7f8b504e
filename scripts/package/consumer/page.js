// Evaluates on the GPU, and on the CPU until a worker has helped.
import { createEvaluator, createPatches } from 'bernstein-gpu';

const seen = { instances: 0, replies: 0 };
WebAssembly.Instance = class extends WebAssembly.Instance {
  counted = seen.instances++;
};
window.Worker = class extends Worker {
  listening = this.addEventListener('message', ({ data }) => data && seen.replies++);
};

async function run() {
  const patches = createPatches({
    dimension: 2,
    degree: 9,
    components: 3,
    coefficients: new Float64Array(165).fill(2),
  });
  const isRight = ({ values }) => values.every((value) => Math.abs(value - 2) < 1e-5);
  const [gpu, cpu] = [await createEvaluator({ backend: 'gpu' }), await createEvaluator({ backend: 'cpu', threads: 2 })];
  let right = isRight(await gpu.evaluate(patches, { grid: 20 }));
  // By rows, this is too little work to share.
  for (let round = 0; round < 30 && seen.replies === 0; round++)
    right &&= isRight(await cpu.evaluate(patches, { grid: 1200 }, { algorithm: 'horner' }));
  return { right, webAssembly: seen.instances > 0, workers: seen.replies > 0 };
}

window.outcome = run();
