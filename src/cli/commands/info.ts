import type { Command } from 'commander';
import { counted } from '../../io/reading.js';
import { lagrangeValues } from '../../math/algebra/interpolation.js';
import { wrapPatches } from '../../math/patches.js';
import { measure, type Measure } from '../../model/measure.js';
import type { Model } from '../../model/model.js';
import { controlBounds, type Bounds } from '../../model/origin.js';
import { loadModel, writeToStandardOutput } from '../files.js';
import { modelCommand, type CommonOptions } from '../options.js';
import { printable } from '../terminal.js';

interface Summary {
  blocks: {
    dimension: number;
    degree: number;
    rational: boolean;
    cells: number;
    patches: number;
    fields: string[];
    groups: string[];
  }[];
  fields: { name: string; components: number }[];
  /** Of the nodes; and of the control points, which hold the whole shape. */
  bounds: Bounds | null;
  controlBounds: Bounds | null;
  measure: Measure;
  warnings: string[];
}

function summarise(model: Model): Summary {
  const geometries = model.blocks.map(({ geometry }) => geometry);
  const fields = new Map(model.blocks.flatMap((block) => Object.entries(block.fields)));
  return {
    blocks: model.blocks.map(({ geometry: { dimension, degree, weights, count }, cellIds, fields, groups = {} }) => ({
      dimension,
      degree,
      rational: weights !== undefined,
      cells: new Set(Array.from(cellIds)).size,
      patches: count,
      fields: Object.keys(fields),
      groups: Object.keys(groups),
    })),
    fields: Array.from(fields, ([name, { components }]) => ({ name, components })),
    bounds: controlBounds(geometries.map((geometry) => wrapPatches(geometry, lagrangeValues(geometry)))) ?? null,
    controlBounds: controlBounds(geometries) ?? null,
    measure: measure(model),
    warnings: model.warnings,
  };
}

function describe({ blocks, fields, bounds, measure: totals, warnings }: Summary): string[] {
  const short = (x: number): number => Number(x.toPrecision(10));
  const line = (label: string, text: string): string => printable(`${label.padEnd(9)}${text}`);
  return [
    ...blocks.map(({ dimension, degree, rational, cells, patches, groups }) => {
      const shapes = counted(
        patches,
        `${rational ? 'rational ' : ''}${['curve', 'triangle', 'tetrahedron'][dimension - 1]}`,
      );
      const extras = `${cells < patches ? `, from ${counted(cells, 'cell')}` : ''}${groups.length > 0 ? `; groups: ${groups.join(', ')}` : ''}`;
      return line('block', `${shapes} of degree ${degree}${extras}`);
    }),
    ...fields.map(({ name, components }) =>
      line('field', `${name} (${components === 1 ? 'scalar' : `${components} components`})`),
    ),
    ...(bounds
      ? [line('bounds', `(${bounds.min.map(short).join(', ')}) to (${bounds.max.map(short).join(', ')})`)]
      : []),
    ...Object.entries(totals).flatMap(([name, total]) => (total > 0 ? line(name, String(short(total))) : [])),
    ...warnings.map((warning) => line('warning', warning)),
  ];
}

export function addInfo(program: Command): void {
  modelCommand(program, 'info', 'list the blocks, fields, bounds, measure and warnings of a model', [
    'wing.msh',
    'wing.msh --json',
  ])
    .option('--json', 'print JSON')
    .action(async (path: string, options: CommonOptions & { json?: boolean }) => {
      const summary = summarise(await loadModel(path, options, true));
      await writeToStandardOutput(
        `${options.json ? JSON.stringify(summary, undefined, 2) : describe(summary).join('\n')}\n`,
      );
    });
}
