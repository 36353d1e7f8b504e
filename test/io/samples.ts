import { readdirSync } from 'node:fs';
import { fixtureBytes, fixturePath } from '../support/shapes.js';

const names = readdirSync(fixturePath('formats')).map((name) => `formats/${name}`);
export const GMSH_FILES = names.filter((name) => name.endsWith('.msh'));
export const VTK_FILES = names.filter((name) => /\.vt[uk]$/.test(name));

export const textOf = (name: string) => new TextDecoder().decode(fixtureBytes(name));

export const PATCH_FILES = {
  'a.bpt': '# two halves\n2\n1 1\n0 0 0\n0 1 0\n3 0 0\n3 1 0\n1 1\n0 1 0\n0 2 0\n3.0 1 0\n3 2 0\n',
  'a.bv':
    'group 1 half\n3 1\n0 0 0\n3 0 0\n0 1 0\n3 1\n3 0 0\n3 1 0\n0 1 0\n5 1 2\n0 1 0 0 1.5 0 0 2 0\n3 1 0 3 1.5 0 3 2 0\n',
};

export const OBJ = `# a house
v 0 0 0
v 1 0 0
v 1 1 0
v 0 1 0
v 0.5 2 0
vt 0 0
vt 1 0
vt 1 1
vt 0 1
f 1/1 2/2 3/3 4/4
g roof
f -2/4 3/3 -1/1
l 1 2 3

`;
