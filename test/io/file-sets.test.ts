import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { measure } from 'bernstein-gpu';
import { chooseFiles, openModel, openSeries, readModel } from 'bernstein-gpu/io';
import { resolvePath, stemOf } from '../../src/io/paths.js';
import { findSurface, openSides } from '../../src/model/topology/surface.js';
import { cubes, EMPTY_PIECE, GMSH_SQUARE, gmshData, gmshLevel, gmshSection } from './set-samples.js';
import { openAmong, pvd, pvtu, RUN } from './set-samples.js';

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const least = ({ blocks }, name) => Math.min(...blocks.flatMap(({ fields }) => [...fields[name].coefficients]));

/** A `load` that notes what it was asked for. */
function watching(files) {
  const asked = [];
  return { asked, load: async (path) => (asked.push(path), files[path]) };
}

describe('a set of VTK files', () => {
  test('joins its pieces with no seam and no ghost', async () => {
    const model = await openAmong(RUN, { step: 1 });
    expect(model).toMatchObject({ times: [0.5, 3, 12], warnings: [] });
    expect(measure(model).volume).toBeCloseTo(4, 12);
    expect(Object.keys(model.blocks[0].fields)).toEqual(['heat']);
    expect(least(model, 'heat')).toBe(3);
    expect(new Set(model.blocks[0].cellIds).size).toBe(4);
    const surface = findSurface(model, false);
    expect(surface.outward.length).toBe(18);
    expect(openSides(surface)).toEqual([]);
  });

  test('loads only the step asked for, and the earliest by default', async () => {
    const { asked, load } = watching(RUN);
    expect(least(await openAmong(RUN, { step: 2, load }), 'heat')).toBe(12);
    expect(asked).toEqual(['run/steps/t12.pvtu', 'run/steps/t12/0.vtu', 'empty.vtu', 'run/steps/t12/1.vtu']);
    expect(least(await openAmong(RUN), 'heat')).toBe(0.5);
  });

  test('takes entries of one time, and those of none, as parts of a step', async () => {
    const parts = { a: cubes([0]), 'b&c': gzipSync(cubes([1])), d: new Blob([cubes([2, 3])]), e: cubes([4, 5, 6, 7]) };
    const files = { 'x.pvd': pvd([['a', '1.0'], ['d', 2], ['b&amp;c', '1D0'], ['e']]), ...parts };
    expect(measure(await openAmong(files)).volume).toBeCloseTo(6, 12);
    expect((await openAmong(files, { step: 1 })).times).toEqual([1, 2]);
    const steady = await openAmong({ 'x.pvd': pvd([['a'], ['d']]), ...parts });
    expect(steady.times).toBeUndefined();
    expect(measure(steady).volume).toBeCloseTo(3, 12);
  });

  test('counts a piece that is listed twice once, and says so', async () => {
    const model = await openAmong({ 'x.pvtu': pvtu(['a.vtu', 'b/../a.vtu']), 'a.vtu': cubes([0]) });
    expect(measure(model).volume).toBeCloseTo(1, 12);
    expect(model.warnings).toEqual(['a.vtu is listed more than once in this step, and was read once']);
  });

  test('joins files that hold one part with a field each, and warns if their cells differ', async () => {
    const list = pvd([
      ['a', 0],
      ['b', 0],
    ]).replaceAll('file=', 'part="0" file=');
    const a = cubes([0, 1], { ghosts: [2] });
    const model = await openAmong({ list, a, b: a.replace('heat', 'cold') });
    expect(measure(model).volume).toBeCloseTo(2, 12);
    expect([Object.keys(model.blocks[0].fields), model.warnings]).toEqual([['heat', 'cold'], []]);
    const { warnings } = await openAmong({ list, a, b: cubes([0, 1, 2]) });
    expect(warnings).toEqual([expect.stringContaining('listed as the same part')]);
  });

  test('says so if every piece is empty', async () => {
    const model = await openAmong({ 'x.pvtu': pvtu(['a']), a: EMPTY_PIECE });
    expect(model).toEqual({ blocks: [], warnings: ['the file holds no cells'] });
  });

  test('keeps the objects of a mesh that does not change, and lists its files without loading a piece', async () => {
    const { asked, load } = watching(RUN);
    const series = await openSeries(RUN['run/flow.pvd'], { name: 'run/flow.pvd', load });
    expect(series).toMatchObject({ times: [0.5, 3, 12], stepNumbers: [0, 1, 2] });
    expect(asked).toEqual([]);
    expect((await series.files()).sort()).toEqual(Object.keys(RUN).slice(1).sort());
    expect(asked.every((path) => path.endsWith('.pvtu'))).toBe(true);
    const [first, second, third] = [await series.read(0), await series.read(1), await series.read(2)];
    expect(second.blocks[0].geometry).toBe(first.blocks[0].geometry);
    expect([first, second, third].map((model) => least(model, 'heat'))).toEqual([0.5, 3, 12]);
    expect(measure(third).volume).toBeCloseTo(8, 12);
    expect(second).toEqual(await openAmong(RUN, { step: 1 }));
  });

  test('lists the files of a run that is still being written', async () => {
    const files = { ...RUN, 'run/steps/t3.pvtu': undefined, 'run/steps/t0.5.pvtu': '<VTKFile' };
    const series = await openSeries(RUN['run/flow.pvd'], { name: 'run/flow.pvd', load: (path) => files[path] });
    expect(await series.files()).toSatisfy((paths) => paths.length === 6 && paths.includes('run/steps/t3.pvtu'));
  });

  test('reports rising progress, and stops on its signal', async () => {
    const seen = [];
    await openAmong(RUN, { onProgress: (fraction) => seen.push(fraction) });
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect(new Set(seen).size).toBeGreaterThan(3);
    expect(seen.at(-1)).toBe(1);
    const controller = new AbortController();
    const load = () => (controller.abort(), Promise.reject(new Error('stopped')));
    expect(await failure(openAmong(RUN, { load, signal: controller.signal }))).toMatchObject({ code: 'aborted' });
  });

  test.each([
    ['run/a.pvd', 'b/../c.vtu', 'run/c.vtu'],
    ['a.pvd', '../../c.vtu', '../../c.vtu'],
    ['/a.pvd', '../c.vtu', '/c.vtu'],
    ['run/a.pvd', '/scratch/c.vtu', '/scratch/c.vtu'],
    ['C:\\run\\a.pvd', 'b\\c.vtu', 'C:/run/b/c.vtu'],
    ['\\\\server\\share\\a.pvd', 'c.vtu', '//server/share/c.vtu'],
    ['https://example.org/run/a.pvd?from=x/y', '../../c.vtu', 'https://example.org/c.vtu'],
    ['run #1/a.pvd', 'c.vtu', 'run #1/c.vtu'],
  ])('in %s, the name %s means %s', (base, path, resolved) => expect(resolvePath(base, path)).toBe(resolved));

  test('a stem has no folder and no extension', () => {
    expect(['a.b/u.1.gf', 'C:\\u.gf.gz', 'u', '.gf'].map(stemOf)).toEqual(['u.1', 'u', 'u', '.gf']);
  });
});

describe('a bad set', () => {
  const PIECE = 'run/steps/t0.5/1.vtu';
  const BOTH = `${PIECE} (listed in run/steps/t0.5.pvtu)`;

  test('names a missing piece and its list', async () => {
    const cause = new Error('no such file');
    const load = (path) => (path === PIECE ? Promise.reject(cause) : RUN[path]);
    const error = await failure(openAmong(RUN, { load }));
    expect(error).toMatchObject({ code: 'invalid-file', missing: PIECE, cause });
    expect(error.message).toBe(`${BOTH}: it cannot be loaded: no such file`);
    expect(await failure(openAmong({ ...RUN, [PIECE]: undefined }))).toMatchObject({ missing: PIECE });
    const unloaded = await failure(openAmong(RUN, { load: undefined }));
    expect(unloaded).toMatchObject({ missing: 'run/steps/t0.5.pvtu', message: expect.stringContaining('load') });
  });

  test.each([
    ['empty', ''],
    ['cut', RUN[PIECE].slice(0, -200)],
    ['of another format', GMSH_SQUARE],
    ['with a point that it lacks', RUN[PIECE].replace('>0 1 2 3 4', '>0 1 2 3 99')],
    ['with a NaN coordinate', RUN[PIECE].replace('>2 0 0', '>nan 0 0')],
    ['that is no content', 42],
  ])('names a piece that is %s, and its list', async (_, content) => {
    const error = await failure(openAmong({ ...RUN, [PIECE]: content }));
    expect(error.name).toBe('BernsteinError');
    expect(error.message.startsWith(BOTH), error.message).toBe(true);
    expect(error.missing).toBeUndefined();
  });

  test.each([
    [pvd([]), 'expected at least one <DataSet>'],
    [pvd([['', 1]]), 'expected a path as file'],
    [pvd([['a', 'soon']]), 'expected timestep to be a finite number, got "soon"'],
    [pvtu(['a', 'b']).replace('<Piece', '<piece'), 'expected <Piece>'],
  ])('refuses a faulty list (%#)', async (text, message) => {
    await expect(openAmong({ x: text })).rejects.toThrow(message);
  });

  test('says which steps exist', async () => {
    const message = 'run/flow.pvd: step: expected 0 to 2, for the times 0.5, 3, 12, got 3';
    await expect(openAmong(RUN, { step: 3 })).rejects.toThrow(message);
    await expect(openModel(cubes([0]), { step: 1 })).rejects.toThrow('expected 0, as the file has no time steps');
    expect((await openModel(cubes([0]), { step: 0 })).blocks).toHaveLength(1);
  });

  test('refuses a file that lists itself, at any step or remove', async () => {
    const { asked, load } = watching({});
    const direct = {
      './a/x.pvd': pvd([
        ['b.vtu', 0],
        ['../a/x.pvd', 1],
      ]),
    };
    await expect(openAmong(direct, { load })).rejects.toThrow('a/x.pvd: it lists itself');
    expect(asked).toEqual([]);
    const ring = { 'x.pvd': pvd([['y.pvtu']]), 'y.pvtu': pvtu(['z.pvtu']), 'z.pvtu': pvtu(['y.pvtu']) };
    await expect(openAmong(ring)).rejects.toThrow('y.pvtu: it lists itself, through z.pvtu');
  });

  test('refuses lists that nest or multiply without end, after few loads', async () => {
    const deeper = pvtu(['more/x.pvtu']);
    const deep = await failure(openModel(deeper, { name: 'x.pvtu', load: () => deeper }));
    expect(deep).toMatchObject({ code: 'limit-exceeded', message: expect.stringContaining('at most 8 deep') });
    const level = (n) => [`${n}`, pvtu(Array(100).fill(n + 1))];
    const files = { ...Object.fromEntries([0, 1, 2, 3, 4].map(level)), 5: cubes([0]) };
    const { asked, load } = watching(files);
    const wide = await failure(openAmong(files, { load }));
    expect(wide).toMatchObject({ code: 'limit-exceeded', message: expect.stringContaining('at most 100000 files') });
    expect(asked).toEqual(['1', '2']);
  });

  test('refuses gzip data that expands without end', async () => {
    const member = gzipSync(Buffer.alloc(2 ** 24));
    const error = await failure(openModel(gzipSync(Buffer.concat(Array(1000).fill(member))), { name: 'x.gz' }));
    expect(error).toMatchObject({ code: 'limit-exceeded', message: expect.stringMatching(/^x.gz: .* 268 MB/) });
  });

  test('hands every name to load alone', async () => {
    const names = ['data:text/plain,x', 'file:///x.vtu', import.meta.filename];
    const { asked, load } = watching(Object.fromEntries(names.map((name, i) => [name, cubes([i])])));
    expect(measure(await openModel(pvtu(names), { load })).volume).toBeCloseTo(3, 12);
    expect(asked).toEqual(names);
    for (const name of names) expect(await failure(openModel(pvtu([name])))).toMatchObject({ missing: name });
  });

  test('readModel points to openModel', async () => {
    expect(await failure(readModel(pvtu(['a'])))).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('openModel'),
    });
  });
});

describe('Gmsh', () => {
  const STEPS = GMSH_SQUARE + gmshLevel('u', 1, 10, 0.25) + gmshLevel('u', 2, 20, 0.5) + gmshLevel('wall', 9, 10);
  const withData = (...contents) =>
    openModel(GMSH_SQUARE, { name: 'm.msh', data: contents.map((content, i) => ({ name: `d${i}.msh`, content })) });

  test('openModel counts steps from 0, and readModel by their numbers', async () => {
    const model = await openModel(STEPS, { step: 1 });
    expect(model).toMatchObject({ times: [0.25, 0.5], warnings: [] });
    expect([least(model, 'u'), least(model, 'wall')]).toEqual([2, 9]);
    const released = await readModel(STEPS, { step: 20 });
    expect([least(released, 'u'), released.times]).toEqual([2, undefined]);
    await expect(openModel(STEPS, { step: 20 })).rejects.toThrow('expected 0 to 1, for the times 0.25, 0.5');
    expect((await openModel(GMSH_SQUARE + gmshLevel('u', 1))).times).toBeUndefined();
    const series = await openSeries(STEPS);
    expect(series.stepNumbers).toEqual([10, 20]);
    expect((await series.read(0)).blocks[0].geometry).toBe((await series.read(1)).blocks[0].geometry);
  });

  test('data files add fields and steps, with or without a copy of the mesh', async () => {
    const onCells = gmshSection('ElementData', 'cell size', [
      [8, 5],
      [7, 6],
    ]);
    const model = await withData(
      gzipSync(gmshData(gmshLevel('u', 2, 1, 4))),
      GMSH_SQUARE + gmshLevel('u', 1) + onCells,
    );
    expect(model.times).toEqual([0, 4]);
    expect(least(model, 'u')).toBe(1);
    expect([...model.blocks[0].fields['cell size'].coefficients]).toEqual([6, 5]);
  });

  test.each([
    [gmshData(gmshSection('NodeData', 'u', [[5, 1]])), 'd0.msh: it does not fit m.msh: field "u" has node 5'],
    [gmshData(gmshSection('ElementData', 'u', [[1, 1]])), 'd0.msh: it does not fit m.msh: field "u" has element 1'],
    [gmshData(gmshSection('ElementNodeData', 'u', [[7, 2, 1, 1]])), 'd0.msh, element 7: field "u" has 2 values'],
    [GMSH_SQUARE.replace('3 1 1 0', '3 2 1 0') + gmshLevel('u', 1), 'its node 3 is not at the same place'],
    [
      gmshData(
        gmshSection('NodeData', 'u', [
          [1, 0],
          [2, 0],
        ]),
      ),
      'd0.msh: it does not fit m.msh: field "u" has 2 of 4 nodes, which',
    ],
    [GMSH_SQUARE, 'd0.msh: expected $NodeData'],
    [gmshData(gmshLevel('u', 1)).slice(0, -20), 'd0.msh, line'],
    [cubes([0]), 'd0.msh: expected a Gmsh file of data, to fit m.msh'],
  ])('data that does not fit is refused (%#)', async (content, message) => {
    await expect(withData(content)).rejects.toThrow(message);
  });

  test('data may cover some cells, or come in parts', async () => {
    const on = (...tags) =>
      gmshData(
        gmshSection(
          'NodeData',
          'u',
          tags.map((tag) => [tag, 1]),
        ),
      );
    expect((await withData(on(1, 2, 3))).warnings).toEqual([expect.stringContaining('on 1 of 2 cells')]);
    expect((await withData(on(1, 2), on(3, 4))).warnings).toEqual([]);
  });

  test('data needs a mesh of its format', async () => {
    const content = gmshData(gmshLevel('u', 1));
    await expect(openModel(content)).rejects.toThrow('open its mesh, and give this as data');
    await expect(openModel(cubes([0]), { data: [{ name: 'd', content }] })).rejects.toThrow('is neither');
    await expect(openModel(GMSH_SQUARE, { data: [content] })).rejects.toThrow('data[0]: expected an object');
  });
});

describe('chooseFiles', () => {
  const choose = (files) =>
    chooseFiles(Object.entries(files).map(([name, text]) => ({ name, content: new Blob([text]) })));
  const open = ({ content, name, data, load }, step) => openModel(content, { name, data, load, step });

  test('opens the collection of a folder', async () => {
    const chosen = await choose({ 'a.txt': 'notes', 'run/._flow.pvd': '\0', ...RUN, 'run/other.pvd': '' });
    expect(chosen).toMatchObject({ name: 'run/flow.pvd', data: [], unused: ['run/other.pvd'] });
    expect(least(await open(chosen, 2), 'heat')).toBe(12);
  });

  test('finds a piece that came without its folder, for one path only', async () => {
    const chosen = await choose({
      'p.vtu': cubes([0]),
      'x.pvd': pvd([
        ['0/p.vtu', 0],
        ['1/p.vtu', 1],
      ]),
    });
    expect((await open(chosen, 0)).blocks).toHaveLength(1);
    expect(await failure(open(chosen, 1))).toMatchObject({ missing: '1/p.vtu' });
  });

  test('tells a mesh from its data by their content', async () => {
    const data = { 'a.msh': gzipSync(gmshData(gmshLevel('u', 1))), 'b.msh': GMSH_SQUARE + gmshLevel('v', 2) };
    const chosen = await choose({ ...data, 'z.msh': GMSH_SQUARE, 'c.obj': '' });
    expect(chosen).toMatchObject({ name: 'z.msh', unused: ['c.obj'] });
    expect(Object.keys((await open(chosen)).blocks[0].fields).sort()).toEqual(['u', 'v']);
    expect(await choose(data)).toMatchObject({ name: 'b.msh', data: [{ name: 'a.msh' }] });
    await expect(chooseFiles([])).rejects.toThrow('at least one file');
  });
});
