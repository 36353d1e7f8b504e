import { expect, test } from 'vitest';
import { decodeNumbers, NUMBER_TYPES } from '../../src/io/vtk/number-types.js';

const COUNT = 10_001;

test.each(Object.keys(NUMBER_TYPES).filter((name) => name !== 'Bit'))(
  '%s is decoded in either byte order, from any offset',
  (name) => {
    const type = NUMBER_TYPES[name];
    const isBig = name.endsWith('Int64');
    const [range, size] = [2 ** Math.min(type.bits, type.isReal ? 24 : 52), type.bits / 8];
    const expected = Array.from(
      { length: COUNT },
      (_, i) => Math.floor(((i * 0.618) % 1) * range) - (name[0] === 'U' ? 0 : range / 2),
    );
    for (const littleEndian of [true, false]) {
      const view = new DataView(new ArrayBuffer(3 + size * COUNT));
      const setter = `set${isBig ? 'Big' : ''}${name.replace('UI', 'Ui')}`;
      expected.forEach((value, i) => view[setter](3 + size * i, isBig ? BigInt(value) : value, littleEndian));
      expect([...decodeNumbers(new Uint8Array(view.buffer, 3), type, COUNT, littleEndian)]).toEqual(expected);
    }
  },
);

test('bits come highest first', () => {
  const bytes = Uint8Array.from({ length: Math.ceil(COUNT / 8) }, (_, i) => i % 251);
  const expected = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
  expect(decodeNumbers(bytes, NUMBER_TYPES.Bit, COUNT, false).join('')).toBe(expected.slice(0, COUNT));
});
