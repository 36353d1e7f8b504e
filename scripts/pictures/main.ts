// Draws the manual's picture of each query from its results: npm run pictures
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { castRays, closestPoints, contour, createEvaluator, fieldRange, slice, tessellate } from 'bernstein-gpu';
import { mixedBlock } from '../../demo/models/mixed.js';
import { torus } from '../../demo/models/revolve.js';
import { colourOf, HEIGHT, lit, Picture, TOWARDS_LIGHT, WIDTH } from './picture.js';

const cpu = await createEvaluator({ backend: 'cpu' });

async function drawLevelSets(): Promise<void> {
  const model = mixedBlock();
  const tolerance = 5e-3;
  const outside = await tessellate(cpu, model, { tolerance });
  const plane = { point: [0, 0, 0.1], normal: [0.5, -0.5, 1] };
  const pictures = [
    ['contour', 'temperature', await contour(cpu, model, { field: 'potential', value: -11.8, tolerance })],
    ['slice', 'potential', await slice(cpu, model, { ...plane, tolerance, fieldTolerance: { potential: 0.05 } })],
  ] as const;
  for (const [name, field, mesh] of pictures) {
    const [{ min }, max] = [fieldRange(model, field), name === 'slice' ? 5 : 370];
    const picture = new Picture(1.4);
    picture.drawTriangles(mesh, mesh.fields[field], (value) =>
      colourOf(interpolateViridis((value - min[0]) / (max - min[0]))),
    );
    picture.drawLines(outside, outside.edges, [110, 110, 120]);
    picture.save(`docs/${name}.png`);
  }
}

/** The signed distance to a torus, over a plane that leans on its inner side. */
async function drawDistances(): Promise<void> {
  const picture = new Picture(2.6);
  const xyz = new Float64Array(3 * WIDTH * HEIGHT);
  for (let sample = 0; sample < WIDTH * HEIGHT; sample++) {
    const [x, y] = picture.placeOf(sample);
    xyz.set([x, 0.968 * y, 0.25 * y], 3 * sample);
  }
  const { distances } = await closestPoints(cpu, torus(), xyz, { signed: true });
  distances.forEach((distance, sample) => {
    const band = (Math.floor(8 * distance) + 0.5) / 8;
    picture.paint(sample, colourOf(interpolateRdBu(0.5 + 0.1 * Math.sign(band) + band / (band < 0 ? 1.3 : 4))));
  });
  picture.save('docs/closest-points.png');
}

/** A torus over a floor, with a ray from the eye and one to the sun for each sample. */
async function drawRays(): Promise<void> {
  const picture = new Picture(2.45);
  const rays = picture.rays();
  const { found, positions, normals, patchIds } = await castRays(cpu, torus(), rays);
  const origins = positions.map((x, i) => {
    const z = i - (i % 3) + 2;
    if (found[Math.floor(i / 3)]) return x + 1e-6 * normals[i];
    return rays.origins[i] - (rays.directions[i] * (rays.origins[z] + 0.8)) / rays.directions[z];
  });
  const shadows = await castRays(cpu, torus(), { origins, directions: origins.map((_, i) => TOWARDS_LIGHT[i % 3]) });
  found.forEach((isHit, sample) => {
    const sun = 1 - shadows.found[sample];
    const colour = colourOf(interpolateViridis(0.45 + 0.5 * ((0.618 * patchIds[sample]) % 1)));
    if (isHit) picture.paint(sample, lit(colour, normals.subarray(3 * sample, 3 * sample + 3), sun));
    else if (!sun) picture.paint(sample, [190, 192, 200]);
  });
  picture.save('docs/rays.png');
}

await drawLevelSets();
await drawDistances();
await drawRays();
cpu.destroy();
