import { allocate } from '../base/memory.js';

/** `what` names the whole, for when memory is short. */
export function joinBytes(what: string, pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const whole = allocate(what, Uint8Array, length) as Uint8Array<ArrayBuffer>;
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
