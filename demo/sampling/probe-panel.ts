import { createEvaluator, probe, type Model } from 'bernstein-gpu';
import { readPoints, writePoints } from 'bernstein-gpu/io';
import { byId, formatCount, formatNumber, toTable } from '../page/dom.js';
import { clearMessages, onWarning, reporting } from '../page/messages.js';
import { save } from './save.js';

const ROWS_SHOWN = 50;
const INVITATION = byId('probe-summary').textContent;

export function clearProbe(): void {
  byId('probe-summary').textContent = INVITATION;
  byId('probed').replaceChildren();
  byId('save-probed').hidden = true;
}

/** Probes on the CPU, for values in f64. */
export async function showProbe(model: Model, name: string, file: File): Promise<void> {
  clearMessages();
  clearProbe();
  byId<HTMLDetailsElement>('probing').open = true;
  const { positions, labels, warnings } = await readPoints(file);
  for (const warning of warnings) onWarning(`${file.name}: ${warning}`);
  const cpu = await createEvaluator({ backend: 'cpu' });
  const { found, cellIds, fields } = await probe(cpu, model, positions).finally(cpu.destroy);
  const count = found.length;
  const shown = count > ROWS_SHOWN ? ` The first ${ROWS_SHOWN} are shown.` : '';
  byId('probe-summary').textContent =
    `${formatCount(found.reduce((sum, flag) => sum + flag, 0))} of ${formatCount(count)} points are in the model.${shown}`;
  const textAt = (values: Float32Array | Float64Array, row: number): string =>
    Array.from(values.subarray((row * values.length) / count, ((row + 1) * values.length) / count), (value) =>
      formatNumber(value, 6),
    )
      .filter(Boolean)
      .join(', ');
  const rows = Array.from({ length: Math.min(count, ROWS_SHOWN) }, (_, row) => [
    ...Object.values(labels).map((texts) => texts[row]),
    textAt(positions, row),
    found[row] ? String(cellIds[row]) : 'outside',
    ...Object.values(fields).map((values) => textAt(values, row)),
  ]);
  byId('probed').replaceChildren(toTable([...Object.keys(labels), 'x, y, z', 'cell', ...Object.keys(fields)], rows));
  const columns = { cell: cellIds.map((id) => (id < 0 ? NaN : id)), ...fields };
  byId('save-probed').hidden = false;
  byId('save-probed').onclick = reporting(() =>
    save(
      `${name}-values.csv`,
      writePoints({ positions, origin: [0, 0, 0], fields: columns }, 'csv', { labels, onWarning }),
    ),
  );
}
