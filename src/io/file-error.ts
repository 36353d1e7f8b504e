import { BernsteinError, type ErrorCode } from '../base/errors.js';

const fileErrors = new WeakSet<Error>();

/** Whether the error is one from `fileError`. */
export const namesFile = (error: Error): boolean => fileErrors.has(error);

/** "wing.msh, line 12: problem". `place` is such as "line 12" or "byte 4096"; leave it out for the file as a whole. */
export function fileError(
  code: ErrorCode,
  name: string,
  problem: string,
  place?: string,
  options?: { cause?: unknown; missing?: string },
): BernsteinError {
  const error = new BernsteinError(code, `${name}${place ? `, ${place}` : ''}: ${problem}`, options);
  fileErrors.add(error);
  return error;
}

/** The error for a file that breaks the rules of its format. */
export function invalidFile(name: string, problem: string, place?: string): BernsteinError {
  return fileError('invalid-file', name, problem, place);
}

const LONGEST_QUOTE = 60;

/** Text from a file, made safe for a message of one line. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
  return quoted.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`);
}
