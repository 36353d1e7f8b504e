import { expect, test } from 'vitest';
import { readModel } from 'bernstein-gpu/io';
import { expectRefusal } from '../support/oracle.js';

const curves = (coefficients, more = '') =>
  `{"version": 1,\n"blocks": [{"geometry": {"dimension": 1, "degree": 1,\n"coefficients": ${coefficients}}${more}}]}`;
const SOUND = '[0, 0, 0, 1, 2, 3]';
const read = (text) => readModel(text, { name: 'a.json' });

test('numbers are those that JSON.parse gives, flat or nested', async () => {
  const words =
    '-0 1E+2 0.1 -2.5e-3 5e-324 1.7976931348623157e308 0.30000000000000004 9007199254740993 1e23 0e0 10 123456789012345678901234567890';
  const [flat, cells, points] = [12, 6, 3].map((size) =>
    Array.from({ length: 12 / size }, (_, i) => `[${words.split(' ').slice(size * i, size * (i + 1))}]`),
  );
  for (const list of [flat[0], `[${cells}]`, `[${points}]`, `[[${points.slice(0, 2)}],\r\n\t${cells[1]} ]`]) {
    expect([...(await read(curves(list))).blocks[0].geometry.coefficients]).toEqual(JSON.parse(flat[0]));
  }
});

test("names keep their escapes, and may be the format's own words", async () => {
  const names = ['coefficients', 'groups', '__proto__', 'a "b" \\', 'Δ😀\n'];
  const each = (value) => names.map((name) => `${JSON.stringify(name)}: ${value}`);
  const text = curves(SOUND, `, "fields": {${each('{"degree": 0, "coefficients": [7]}')}}, "groups": {${each('[0]')}}`);
  const [{ fields, groups }] = (await read(text)).blocks;
  expect(Object.entries(fields).map(([name, field]) => [name, ...field.coefficients])).toEqual(
    names.map((name) => [name, 7]),
  );
  expect(Object.entries(groups).map(([name, cells]) => [name, ...cells])).toEqual(names.map((name) => [name, 0]));
});

test.each(['01', '1.', '.5', '+1', '1e', '1e+', '-', 'NaN', '0x1', '1.2.3', 'nulls'])(
  '%s is no number',
  async (word) => {
    await expect(read(curves(`[0, 0, 0,\n${word}, 2, 3]`))).rejects.toThrow(
      `a.json, line 4: expected a value, got "${word}"`,
    );
  },
);

test.each([
  [curves('[0, 0, 0, 1, 2, 3,]'), 'line 3: expected a value, got "]" (remove the comma before it)'],
  [curves(`${SOUND},`), 'line 3: expected a name in double quotes, got "}" (remove the comma before it)'],
  [curves(`${SOUND} // end`), 'line 3: expected a comma or a closing bracket, got "/" (JSON has no comments)'],
  [curves(`${SOUND},\n"degree": 2`), 'line 4: "degree" is given twice'],
  [curves(`${SOUND}, "weights" []`), 'line 3: expected a colon, got "["'],
  [`${curves(SOUND)}\n{}`, 'line 4: expected the end, got "{"'],
  [`${curves(SOUND).slice(0, -7)}\n\n`, 'line 3: expected a value, got the end of the file'],
  [curves('['.repeat(1e5)), 'line 3: this JSON is not a model: it nests too deeply'],
  [curves('[[0, 0, 0], [1, 2], [3]]'), 'coefficients[1]: expected 3 or 6 numbers, got 2'],
  [curves('[[0, 0, 0], [1, null, 3]]'), 'coefficients[1][1]: expected a finite number, got null'],
  [curves('[0, 0, 0, 1, 2, 1e999]'), 'coefficients[5]: expected a finite number, got Infinity'],
  [curves('[[0, 0, 0], 1, 2, 3]'), 'coefficients[1]: expected a list, got 1'],
  [curves(`[[[${SOUND}]]]`), 'coefficients[0][0][0]: expected a finite number, got an array of length 6'],
  [curves(SOUND, ', "cellIds": [[4]]'), 'cellIds[0]: expected a finite number, got an array of length 1'],
  [curves('"none"'), 'coefficients: expected a list, got "none"'],
])('fault %# is named', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
  await expectRefusal(() => read(text), 'invalid-file', /^a\.json/);
});

test('a file longer than any string opens', async () => {
  const [start, end] = curves('[0, 0, 0,|1, 2, 3]').split('|');
  const bytes = Buffer.alloc(2 ** 29 + 1000, ' ');
  bytes.write(start);
  bytes.write(end, bytes.length - end.length);
  expect([...(await read(bytes)).blocks[0].geometry.coefficients]).toEqual(JSON.parse(SOUND));
});
