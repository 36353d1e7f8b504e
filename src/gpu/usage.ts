/** The flags of GPUBufferUsage, which is not a global in Node. */
export const Usage = {
  MAP_READ: 0x1,
  COPY_SRC: 0x4,
  COPY_DST: 0x8,
  INDEX: 0x10,
  VERTEX: 0x20,
  UNIFORM: 0x40,
  STORAGE: 0x80,
  INDIRECT: 0x100,
} as const;

export const MAP_MODE_READ = 0x1;
export const COMPUTE_STAGE = 0x4;
