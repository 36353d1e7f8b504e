import { onWarning } from '../page/messages.js';
import type { Opened } from '../page/opening.js';
import { applies } from './choices.js';
import { fromText, KEYS, toText, type State } from './state.js';

/** A browser refuses an address that changes too often. */
const REST_MILLISECONDS = 350;
let [wanted, resting] = ['', false];

function flush(): void {
  resting = wanted !== '';
  if (!resting) return;
  history.replaceState(null, '', wanted);
  wanted = '';
  setTimeout(flush, REST_MILLISECONDS);
}

/** The view that the address asks for. Each hidden group is a `hide`, and a `show` undoes one that is hidden at first. */
export function readAddress(opened: Opened, defaults: State): State {
  const { asked } = opened;
  const state = { ...defaults };
  for (const key of KEYS) {
    const text = asked.get(key);
    if (text === null && key !== 'hide') continue;
    const value =
      key === 'hide'
        ? [...defaults.hide.filter((group) => !asked.getAll('show').includes(group)), ...asked.getAll(key)]
        : fromText(key, text ?? '');
    if (value !== undefined && applies(key, value, opened)) Object.assign(state, { [key]: value });
    else onWarning(`The address has ${key}=${asked.getAll(key)}, which does not apply to ${opened.name}.`);
  }
  return state;
}

/** Writes what differs from the first view. */
export function writeAddress({ address }: Opened, defaults: State, state: State): void {
  const parts = new URLSearchParams(address);
  for (const key of KEYS)
    if (key !== 'hide' && toText(state[key]) !== toText(defaults[key])) parts.set(key, toText(state[key]));
  for (const group of state.hide) if (!defaults.hide.includes(group)) parts.append('hide', group);
  for (const group of defaults.hide) if (!state.hide.includes(group)) parts.append('show', group);
  wanted = `${location.pathname}${parts.size ? '?' : ''}${String(parts).replaceAll('%2C', ',')}`;
  if (!resting) flush();
}
