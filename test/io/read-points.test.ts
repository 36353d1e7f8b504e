import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readPoints } from 'bernstein-gpu/io';
import { expectRefusal } from '../support/oracle.js';

const POINTS = [0.5, -2, 1250, 4, 0.001, 6];

test.each([
  ['a header', 'x,y,z\n0.5,-2,1250\n4,1e-3,6\n'],
  ['no header', '0.5,-2,1250\n4,.001,6'],
  ['a byte-order mark and CRLF', '\ufeffx,y,z\r\n0.5,-2,1250\r\n4,0.001,6\r\n'],
  ['UTF-16 with tabs', Buffer.from('\ufeffx\ty\tz\r\n0.5\t-2\t1250\r\n4\t0.001\t6\r\n', 'utf16le')],
  ['gzip', gzipSync('0.5,-2,1250\n4,0.001,6')],
  ['semicolons and decimal commas', 'x;y;z\n0,5;-2;1.250\n4;0,001;6'],
  ['quoted decimal commas', 'x,y,z\n"0,5",-2,1250\n4,"0,001",6'],
  ['thousands', 'x,y,z\n0.5,-2,"1,250"\n4,0.001,6'],
  ['spaces', '  0.5   -2  1250\n  4  0.001     6\n'],
  ['spaces and decimal commas', '0,5 -2 1250,0\n4,0 0,001 6'],
  ['spaces after commas', 'x, y, z\n0.5, -2, 1250\n4, 0.001, 6'],
  ['columns in another order, with units', 'Z (m),id,Y [m],X_coord\n1250,1,-2,0.5\n6,2,0.001,4'],
  ["ParaView's headings", '"Points:0","Points:1","Points:2"\n0.5,-2,1250\n4,0.001,6'],
  ['a title and empty rows', 'Run 12, 3 May,,\n,,\nX,Y,Z\n0.5,\u22122,1250\n,,\n\n4,0.001,6\n,,\n'],
  ['a separator line', 'sep=;\nx;y;z\n0.5;-2;1250\n4;0.001;6'],
  ['comments', '# made by hand\n# x y z\n0.5 -2 1250\n# 1 2 3\n4 0.001 6'],
  ['labels and no header', 'a,0.5,-2,1250\nb,4,0.001,6'],
  ['labels that hold numbers', 'Sensor\tx\ty\tz\nB 2\t0.5\t-2\t1250\n2024-01-05\t4\t0.001\t6'],
  ['a row of units', 'x,y,z\n[m],[m],[m]\n0.5,-2,1250\n4,0.001,6'],
  ['a repeated header', 'x,y,z\n0.5,-2,1250\nx,y,z\n4,0.001,6'],
])('%s gives the clean result', async (_, content) => {
  expect([...(await readPoints(content)).positions]).toEqual(POINTS);
});

test('other columns are kept as text, and a missing z is said', async () => {
  expect(await readPoints('sensor,x,y\n"007, left",1,2\n#2,3,4')).toEqual({
    positions: Float64Array.of(1, 2, 0, 3, 4, 0),
    labels: { sensor: ['007, left', '#2'] },
    warnings: ['there is no z column, so z is 0'],
  });
  expect((await readPoints('x,y,z\n')).positions).toHaveLength(0);
});

test.each([
  ['1,2,3,4\n5,6,7,8', /line 1: there are 4 columns of numbers and no header/],
  ['x,y,z\n0,5,1,5,2,5', /line 2: expected 3 cells, got 6/],
  ['x\ty\tz\n1,250\t2\t3', /line 2: the comma in "1,250" may mark decimals or thousands/],
  ['x;y;z\n1,5;2;3\n1.5;2;3', /decimal comma/],
  ['x,y,z\n1,2,3\n4,,6', /line 3: expected a finite number, got an empty cell/],
  ['1,abc,3\n4,5,6', /line 1: .*"abc"/],
  ['#DIV/0!\t2\t3\n4\t5\t6', /line 1: .*"#DIV/],
  ['x,y,z\n1,2,3\ntotal,,', /line 3: .*"total"/],
  ['x,y,z,X\n1,2,3,4', /same axis/],
  ['x,y,z,name\n1,2,3,"open\n4,5,6,b', /never closed/],
  ['hello', /got none/],
])('%j is refused with its cause', (text, message) =>
  expectRefusal(() => readPoints(text, { name: 'p.csv' }), 'invalid-file', message),
);

describe('a table of many pieces', () => {
  const COUNT = 30_000;
  const labelOf = (i) => (i === 100 ? 'long\n'.repeat(COUNT).trim() : `😀😀 ${i}\nsecond line`);
  const table = (last) =>
    ['name;x;y;z', ...Array.from({ length: COUNT }, (_, i) => `"${labelOf(i)}";${i};1.250;-7,125`), last].join('\n');
  const lastLine = table('').split('\n').length;

  test.each([
    ['LF', (text) => text],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['CRLF in UTF-16', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ])('keeps its quoted lines with %s', async (_, save) => {
    const { positions, labels } = await readPoints(save(table('end;0,5;0;0')));
    const rows = [...Array(COUNT).keys()];
    expect(positions.join()).toBe([...rows.flatMap((i) => [i, 1250, -7.125]), 0.5, 0, 0].join());
    expect(labels.name.join()).toBe([...rows.map(labelOf), 'end'].join());
  });

  test('takes its decimal mark from the last row', async () => {
    expect([...(await readPoints(table('end;0.5;0;0'))).positions.subarray(0, 3)]).toEqual([0, 1.25, -7125]);
  });

  test.each([
    ['end;0,5;none;0', 'expected a finite number'],
    ['"end;0,5;0;0', 'a quotation mark is never closed'],
  ])('names the line of %j', (last, cause) =>
    expectRefusal(() => readPoints(table(last)), 'invalid-file', new RegExp(`line ${lastLine}: ${cause}`)),
  );
});

test('a row longer than any string is refused', () =>
  expectRefusal(() => readPoints(Buffer.alloc(2 ** 28 + 1, '1,')), 'invalid-file', /line 1: a row .* never ends/));
