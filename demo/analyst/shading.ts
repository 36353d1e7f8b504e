import type { Model, TessellateOptions } from 'bernstein-gpu';

export const NORMAL = 'normal';

/** Whether the field "normal" is that of PN triangles, as an OBJ file gives. It is for shading, and no data. */
export const hasPnNormals = ({ blocks }: Model): boolean =>
  blocks.some(({ geometry: { shape, dimension, degree }, fields: { [NORMAL]: normals } }) => {
    return !shape && dimension === 2 && degree === 3 && normals?.degree === 2 && normals.components === 3;
  });

/** Normals in a field do not follow a warp. */
export const shadingOf = (model: Model, isWarped: boolean): Pick<TessellateOptions, 'orientation' | 'normalField'> => ({
  orientation: 'outward',
  normalField: hasPnNormals(model) && !isWarped ? NORMAL : undefined,
});
