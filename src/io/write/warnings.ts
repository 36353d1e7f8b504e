import { checkOptions } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { quote } from '../file-error.js';

export type Warn = (message: string) => void;

/** What every writer takes. */
export interface WriteOptions {
  /** Told of each thing that the format cannot hold, or that had to be renamed. `console.warn` by default. */
  onWarning?: (message: string) => void;
}

/** Checks the options, which may also have the keys in `others`, and returns where warnings go. */
export function warnerOf(options: WriteOptions, others: readonly string[] = []): Warn {
  checkOptions('options', options, ['onWarning', ...others]);
  const { onWarning = (message: string): void => console.warn(`bernstein-gpu: ${message}`) } = options;
  if (typeof onWarning !== 'function') throw invalidArgument('onWarning', 'a function', onWarning);
  return onWarning;
}

export function warnOfFieldsLeftOut(format: string, fields: object, warn: Warn): void {
  const names = Object.keys(fields).map(quote);
  if (names.length > 0) warn(`${format} has no fields; left out: ${names.join(', ')}`);
}
