import { unlinkSync } from 'node:fs';

/** What the program tells the process that watches it. A draft is a file to remove at the end, if it is still there. */
export type Report = { text: string; failure?: true } | { progress: number } | { draft: string };

export function removeDraft(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // It has been renamed, or could never be made.
  }
}

/** Text from a file cannot break a line or steer the terminal. */
export function printable(text: string): string {
  return text
    .replace(/\s*\n\s*/g, ' ')
    .replace(/\p{Cc}/gu, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export const failureLine = (message: string): string => `bernstein: ${printable(message)}\n`;
