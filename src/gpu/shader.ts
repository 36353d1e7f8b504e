export interface BindingLayout {
  binding: number;
  type: GPUBufferBindingType;
}

export interface StructLayout {
  size: number;
  members: Record<string, { offset: number; size: number; scalar: 'f32' | 'u32' | 'i32' }>;
}

/** A `.wgsl` file with its layouts, which wgsl_reflect derives at build time. All bindings are in group 0. */
export interface Shader {
  name: string;
  code: string;
  bindings: Record<string, BindingLayout>;
  structs: Record<string, StructLayout>;
}

const scalarArrays = { f32: Float32Array, u32: Uint32Array, i32: Int32Array };

/** The bytes of a WGSL struct. Every member must be given; vectors, matrices and arrays as flat, padded lists. */
export function packStruct(layout: StructLayout, values: Record<string, number | ArrayLike<number>>): ArrayBuffer {
  const bytes = new ArrayBuffer(Math.ceil(layout.size / 16) * 16);
  for (const [name, { offset, size, scalar }] of Object.entries(layout.members)) {
    const value = values[name];
    if (value === undefined) throw new TypeError(`struct member ${name} has no value`);
    new scalarArrays[scalar](bytes, offset, size / 4).set(typeof value === 'number' ? [value] : value);
  }
  return bytes;
}

/** The position of a member in its struct, in 32-bit words. */
export function memberWord({ members }: StructLayout, name: string): number {
  return members[name].offset / 4;
}

/** The bytes of an array of structs, from a flat list for each member. A list that is short leaves zeros. */
export function packStructs(
  layout: StructLayout,
  count: number,
  lists: Record<string, ArrayLike<number>>,
): ArrayBuffer {
  const bytes = new ArrayBuffer(count * layout.size);
  for (const [name, { offset, size, scalar }] of Object.entries(layout.members)) {
    const [list, words, width] = [lists[name], new scalarArrays[scalar](bytes), size / 4];
    for (let from = 0, to = offset / 4; from < list.length; to += layout.size / 4) {
      for (let i = 0; i < width; i++) words[to + i] = list[from++];
    }
  }
  return bytes;
}
