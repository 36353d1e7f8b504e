export { toBufferGeometry } from './geometry.js';
export { createLiveMesh, type LiveMesh, type LiveMeshOptions } from './live-mesh.js';
export { fromNurbs } from './nurbs.js';
