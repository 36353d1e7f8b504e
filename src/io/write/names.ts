import { quote } from '../file-error.js';
import type { Warn } from './warnings.js';

/** Takes `name`, or if that is taken the first free one of name_2, name_3 and so on. */
export function claimName(taken: Set<string>, name: string): string {
  let free = name;
  for (let copy = 2; taken.has(free); copy++) free = `${name}_${copy}`;
  taken.add(free);
  return free;
}

/**
 * Distinct names that a format can hold, in the order of `names`. `clean` replaces what the format forbids. A name that
 * needs no change is never displaced by one that does.
 */
export function fitNames(names: readonly string[], clean: (name: string) => string, warn: Warn): string[] {
  const taken = new Set<string>();
  const kept = names.map((name) => name !== '' && clean(name) === name && !taken.has(name) && taken.add(name));
  return names.map((name, i) => {
    if (kept[i]) return name;
    const fitted = claimName(taken, clean(name || 'field'));
    warn(`${quote(name)} is written as ${quote(fitted)}`);
    return fitted;
  });
}
