import { fileError, quote } from '../file-error.js';
import { listed, type Reading } from '../reading.js';
import type { Source } from '../source.js';
import type { DataSection } from './data.js';

const stepsOf = (sections: readonly DataSection[]): number[] =>
  [...new Set(sections.map((section) => section.step))].sort((a, b) => a - b);

function sectionsToRead(sections: DataSection[], reading: Reading): DataSection[] {
  const { step: wanted, warnings, simplicesOnly } = reading;
  const steps = stepsOf(sections);
  const step = steps.length === 1 ? steps[0] : (wanted ?? steps[0]);
  const chosen = sections.filter((section) => section.step === step);
  const field = `field ${quote(sections[0].name)}`;
  if (chosen.length === 0) {
    warnings.add(`${field} has no step ${step} and is left out; it has the steps ${listed(steps)}`);
  } else if (wanted !== undefined && !simplicesOnly) {
    // A caller of openModel has picked the step from the list of times.
    return chosen;
  } else if (steps.length > 1) {
    warnings.add(
      `${field} has ${steps.length} time steps (${listed(steps)}); step ${step} (time ${chosen[0].time}) was read, ` +
        'and the step option picks another',
    );
  } else if (step !== (wanted ?? step)) warnings.add(`${field} has only step ${step}, which was read`);
  return chosen;
}

/** The sections of each field at the step asked for, or else at its first. A field with one step holds at all times. */
export function chooseSteps(sections: readonly DataSection[], reading: Reading): DataSection[][] {
  const steps = sections.length > 0 ? stepsOf(sections) : [0];
  if (reading.step !== undefined && !steps.includes(reading.step)) {
    throw fileError('invalid-argument', reading.name, `step: expected one of ${listed(steps)}, got ${reading.step}`);
  }
  const byField = new Map<string, DataSection[]>();
  for (const section of sections) {
    const key = `${section.kind} ${section.components} ${section.name}`;
    if (!byField.has(key)) byField.set(key, []);
    byField.get(key)?.push(section);
  }
  return Array.from(byField.values(), (all) => sectionsToRead(all, reading)).filter((some) => some.length > 0);
}

/** One step at time 0 is how Gmsh writes a steady field, which has no time. */
export function listSteps(sections: readonly DataSection[]): Pick<Source, 'times' | 'stepNumbers'> {
  if (sections.length === 0) return {};
  const stepNumbers = stepsOf(sections);
  // A steady field's time of 0 gives way to that of a field that changes.
  const timeOf = new Map<number, number>();
  for (const { step, time } of sections) timeOf.set(step, timeOf.get(step) || time);
  const times = stepNumbers.map((step) => timeOf.get(step) as number);
  return times.length === 1 && times[0] === 0 ? { stepNumbers } : { times, stepNumbers };
}
