import { UNGROUPED } from '../common/channels.js';
import { byId, element, formatNumber } from '../page/dom.js';
import { rounded } from '../page/legend.js';
import type { Opened } from '../page/opening.js';
import { choicesFor, hasNet } from './choices.js';
import type { Outcome } from './director.js';
import { AUTOMATIC, fromText, KEYS, orElse, toText, type Automatic, type Key, type State } from './state.js';

const all = (selector: string): HTMLInputElement[] => [...document.querySelectorAll<HTMLInputElement>(selector)];

/** Calls `onChange` with what a control now holds. It returns false for a value that does not apply. */
export function onControl(onChange: (key: Key, value: State[Key]) => boolean): void {
  const onEvent = ({ target, type: event }: Event): void => {
    const control = target as HTMLInputElement;
    const { type, checked, value } = control;
    const key = control.name as Key;
    // A slider acts as it moves, and typed text once it is entered.
    if (!KEYS.includes(key) || (type === 'range') !== (event === 'input')) return;
    const read =
      key === 'hide'
        ? all('[name=hide]:not(:checked)').map((box) => box.value)
        : type === 'checkbox'
          ? checked
          : fromText(key, value);
    const accepted = read !== undefined && !control.validity.badInput && onChange(key, read);
    control.setCustomValidity(accepted ? '' : (control.dataset.expects ?? 'Expected a number.'));
    control.reportValidity();
  };
  for (const event of ['input', 'change']) document.addEventListener(event, onEvent);
}

/** Replaces a list's children only when they differ, so that an open menu stays open while time runs. */
function fill(list: HTMLElement, names: string[], make: (name: string) => Node): void {
  if (list.dataset.names === JSON.stringify(names)) return;
  list.dataset.names = JSON.stringify(names);
  list.replaceChildren(...names.map(make));
}

function fillLists({ summary }: Outcome, state: State): void {
  for (const [key, labels] of Object.entries(choicesFor(summary))) {
    const shorten = (label: string): string =>
      key === 'warp' || key === 'arrows' ? label.replace(/ \(length\)$/, '') : label;
    // A step may lack the field that is chosen.
    const names = [...new Set(['', ...labels, state[key as 'colour']])];
    fill(byId(key), names, (label) => new Option(shorten(label) || 'Nothing', label));
  }
  fill(byId('groups'), summary.groups, (value) => {
    const box = Object.assign(element('input', ''), { type: 'checkbox', name: 'hide', value });
    return element('label', 'check', box, value === UNGROUPED ? 'Cells in no group' : value);
  });
}

/** Shows the elements whose `data-if` names something that holds. */
function showWhatApplies({ times, exhibit }: Opened, { summary, range }: Outcome, state: State): void {
  const choices = choicesFor(summary);
  const [top] = summary.dimensions;
  const holds: Record<string, unknown> = {
    ...state,
    ...Object.fromEntries(Object.entries(choices).map(([key, labels]) => [`can-${key}`, labels.length])),
    'can-net': hasNet(summary),
    'can-animate': exhibit?.animate,
    times: times.length > 1,
    range,
    limited: !Number.isNaN(state.low) || !Number.isNaN(state.high),
    surfaces: top > 1,
    volumes: top === 3,
    sheets: top === 2,
    groups: summary.groups.length > 1 || state.hide.length,
    from: state.from.length,
    to: state.to.length,
    'by-level': state.mode === 'level',
    'by-pixels': state.mode === 'pixels',
  };
  for (const part of all('[data-if]')) part.hidden = !part.dataset.if?.split(' ').some((name) => holds[name]);
}

function showValue(control: HTMLInputElement, { found, spans, range }: Outcome, state: State): void {
  const key = control.name as Key;
  const value = state[key];
  if (control.type === 'checkbox') {
    control.checked = key === 'hide' ? !state.hide.includes(control.value) : Boolean(value);
    return;
  }
  let text = Array.isArray(value) ? value.join(', ') : toText(value);
  if (key in AUTOMATIC) {
    const [low, high] = range ? rounded(range) : [];
    const automatic = { ...found, low, high }[key as Automatic] ?? NaN;
    const span = spans[key as Automatic];
    if (control.type === 'range' && span) {
      // The steps are round numbers.
      const step = 10 ** (Math.floor(Math.log10(span[1] - span[0] || 1)) - 2);
      const [min, max] = [Math.ceil(span[0] / step), Math.floor(span[1] / step)].map((n) => formatNumber(n * step, 14));
      Object.assign(control, { min, max, step: formatNumber(step, 1) });
      text = toText(orElse(value as number, automatic));
    } else control.placeholder = toText(automatic);
  }
  // What is being typed is left alone.
  const isTyping = control === document.activeElement && control.type !== 'range' && control.dataset.shown === text;
  control.dataset.shown = text;
  if (isTyping) return;
  control.value = text;
  control.setCustomValidity('');
}

/** Brings the controls up to date. */
export function showControls(opened: Opened, outcome: Outcome, state: State): void {
  const { times } = opened;
  fillLists(outcome, state);
  showWhatApplies(opened, outcome, state);
  byId('step').max = String(times.length - 1);
  for (const control of all(KEYS.map((key) => `[name=${key}]`).join())) showValue(control, outcome, state);
  const { step } = outcome.state;
  byId('time').value = times.length > 0 ? `t = ${formatNumber(times[step], 6)} · ${step + 1} of ${times.length}` : '';
  byId('level-value').value = String(state.level);
  byId('pixels-value').value = `${formatNumber(2 ** state.pixels, 2)} px`;
}

/** Unfolds the groups that a new model's view makes use of. */
export function unfoldInUse({ cut, iso, warp, arrows, hide, from }: State): void {
  const inUse = { inside: cut || iso, vectors: warp || arrows, parts: hide.length, readings: from.length };
  for (const [id, used] of Object.entries(inUse)) byId<HTMLDetailsElement>(id).open = Boolean(used);
}
