// Files of many batches, where the reader's fast ways must hand over to its careful ones at the right item.
import { describe, expect, test } from 'vitest';
import { readModel } from 'bernstein-gpu/io';
import { expectRefusal } from '../support/oracle.js';

const CELLS = 3000;
const ODD_ONE = 2500;

/** Quadratic curves in a chain along a parabola. Node n is at (n, n², -n). */
function chain(tagOf = (n) => n + 1, count = CELLS) {
  return {
    nodes: Array.from({ length: 2 * count + 1 }, (_, n) => [tagOf(n), n, n * n, 0 - n]),
    elements: Array.from({ length: count }, (_, cell) => [cell, 2 * cell, 2 * cell + 2, 2 * cell + 1].map(tagOf)),
  };
}

/** MSH 4.1, with a field that is twice each node's x. The encoding is 'text', or a byte order and the size of a size_t. */
function encode({ nodes, elements }, encoding) {
  const [little, sizeBytes] = [encoding.startsWith('little'), encoding.endsWith('4') ? 4 : 8];
  const row = (kinds, values) => {
    if (encoding === 'text') return `${values.join(' ')}\n`;
    const view = new DataView(new ArrayBuffer(8 * values.length));
    let at = 0;
    values.forEach((value, i) => {
      const kind = kinds[i] ?? kinds.at(-1);
      const width = { i: 4, r: 8, s: sizeBytes }[kind];
      if (kind === 'r') view.setFloat64(at, value, little);
      else if (width === 4) view.setUint32(at, value, little);
      else view.setBigUint64(at, BigInt(value), little);
      at += width;
    });
    return new Uint8Array(view.buffer, 0, at);
  };
  const section = (name, ...parts) => [
    `$${name}\n`,
    ...parts.flat(),
    `${encoding === 'text' ? '' : '\n'}$End${name}\n`,
  ];
  const header = (count, kind) => [row('s', [1, count, 1, count]), row('iiis', [1, 1, kind, count])];
  const values = nodes.filter(([tag]) => tag < 2 ** 31).map(([tag, x]) => row('ir', [tag, 2 * x]));
  return Buffer.concat(
    [
      section('MeshFormat', encoding === 'text' ? '4.1 0 8\n' : [`4.1 1 ${sizeBytes}\n`, row('i', [1])]),
      section(
        'Nodes',
        header(nodes.length, 0),
        nodes.map(([tag]) => row('s', [tag])),
        nodes.map(([, ...xyz]) => row('r', xyz)),
      ),
      section(
        'Elements',
        header(elements.length, 8),
        elements.map((tags) => row('s', tags)),
      ),
      values.length === nodes.length ? section('NodeData', `1\n"u"\n1\n0\n3\n0\n1\n${nodes.length}\n`, values) : [],
    ]
      .flat()
      .map((part) => Buffer.from(part)),
  );
}

function expectChain({ blocks }, tagOf = (n) => n + 1, count = CELLS) {
  const cells = [...Array(count).keys()];
  const controlPoints = (a, b) => [a, a * a, 0 - a, a + 1, a * b, -a - 1, b, b * b, -b];
  expect(blocks).toHaveLength(1);
  const [{ geometry, cellIds, vertexIds, fields }] = blocks;
  expect(geometry.coefficients.join()).toBe(cells.flatMap((cell) => controlPoints(2 * cell, 2 * cell + 2)).join());
  expect(cellIds.join()).toBe(cells.map(tagOf).join());
  expect(vertexIds.join()).toBe(cells.flatMap((cell) => [2 * cell, 2 * cell + 2].map(tagOf)).join());
  if (cells.every((cell) => tagOf(2 * cell + 2) < 2 ** 31))
    expect(fields.u.coefficients.join()).toBe(cells.flatMap((cell) => [4 * cell, 4 * cell + 2, 4 * cell + 4]).join());
}

const NUMBERINGS = {
  'from 1': (n) => n + 1,
  'from 0': (n) => n,
  'with a gap': (n) => (n < ODD_ONE ? n + 1 : n + 2),
  falling: (n) => 1e4 - n,
  scattered: (n) => ((n * 7919) % 10_007) * 1000,
  'past nine digits': (n) => 1e9 - ODD_ONE + n,
  'past 31 bits': (n) => 2 ** 31 - ODD_ONE + n,
};

describe.each(['text', 'little-endian 8', 'big-endian 8', 'little-endian 4', 'big-endian 4'])('%s', (encoding) => {
  const read = (mesh) => readModel(encode(mesh, encoding), { name: 'a.msh' });
  const wide = encoding.endsWith('4') ? {} : { 'past 32 bits': (n) => 2 ** 32 - ODD_ONE + n };

  test.each(Object.entries({ ...NUMBERINGS, ...wide }))('tags %s', async (_, tagOf) => {
    expectChain(await read(chain(tagOf)), tagOf);
  });

  test('a node and an element that come again are kept once', async () => {
    const mesh = chain();
    mesh.nodes.splice(ODD_ONE, 0, mesh.nodes[7]);
    mesh.elements.splice(ODD_ONE, 0, mesh.elements[7]);
    expectChain(await read(mesh));
  });

  test('a fault far into a block is named, with its place', async () => {
    const placeOf = (bytes, other) => {
      const at = bytes.findIndex((byte, i) => byte !== other[i]);
      if (encoding === 'text') return `line ${bytes.subarray(0, at).toString().split('\n').length}`;
      return `byte (${Array.from({ length: 8 }, (_, back) => at - back).join('|')})`;
    };
    const faults = {
      'element 2501 uses node 6002': ({ elements }) => (elements[ODD_ONE][2] = 2 * CELLS + 2),
      'element 2501 uses node 0': ({ elements }) => (elements[ODD_ONE][3] = 0),
      'node 2501: expected a finite coordinate': ({ nodes }) => (nodes[ODD_ONE][2] = -Infinity),
    };
    if (encoding.endsWith('8'))
      faults['element 2501 uses node 4294972299'] = ({ elements }) => (elements[ODD_ONE][2] += 2 ** 32);
    const sound = encode(chain(), encoding);
    for (const [message, damage] of Object.entries(faults)) {
      const mesh = chain();
      damage(mesh);
      const place = placeOf(encode(mesh, encoding), sound);
      await expectRefusal(() => read(mesh), 'invalid-file', new RegExp(`^a.msh, ${place}: ${message}`));
    }
  });
});

test.each(['text', 'little-endian 8'])(
  '%s nodes that the kernels read in place give a model of its own',
  async (encoding) => {
    const count = 12_000;
    const file = encode(chain(undefined, count), encoding);
    const more = encode({ nodes: [[2 * count + 2, 0, 0, 0]], elements: [] }, encoding);
    for (const bytes of [file, Buffer.concat([file, more])]) {
      const model = await readModel(bytes);
      const { buffer } = model.blocks[0].geometry.coefficients;
      expectChain(structuredClone(model, { transfer: [buffer] }), undefined, count);
      expect(buffer.byteLength).toBe(0);
    }
  },
);

test('any element that comes again is told from one that only shares its tag', async () => {
  const mesh = chain();
  mesh.elements.push(...mesh.elements.toReversed());
  const model = await readModel(encode(mesh, 'text'));
  expectChain(model);
  expect(model.warnings).toEqual([]);
  mesh.elements.push([8, ...mesh.elements[8].slice(1)]);
  expect((await readModel(encode(mesh, 'text'))).warnings.join()).toMatch(/share a tag, the first being 8/);
});

test.each([1, 2, 3])('coefficients that overflow on axis %i are refused', async (axis) => {
  const mesh = chain();
  mesh.nodes[2 * ODD_ONE + 1][axis] = 1.7e308;
  await expectRefusal(() => readModel(encode(mesh, 'text')), 'out-of-range', /overflows/);
});

test('so are those of a field', async () => {
  const text = encode(chain(), 'text').toString().replace('\n5002 10002\n', '\n5002 1.7e308\n');
  await expectRefusal(() => readModel(text), 'out-of-range', /overflows/);
});

test('an unusual space far into a block changes nothing', async () => {
  const text = encode(chain(), 'text').toString();
  const spaced = text.replace('\n2501\n', '\n2501\u00a0\n').replace('\n2501 5001 ', '\n2501 +5001\u00a0');
  expect(spaced).toHaveLength(text.length + 2);
  expectChain(await readModel(spaced));
});
