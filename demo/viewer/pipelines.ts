import { COLOUR_MAP } from '../page/channels.js';
import { DEPTH, type Stage } from '../page/stage.js';
import source from './draw.wgsl?raw';

export type Pass = 'surface' | 'cap' | 'pickSurface' | 'pickCap' | 'line' | 'netLine' | 'netDot';

export const PICK_FORMAT = 'rgba32uint';

const vector = (shaderLocation: number): GPUVertexAttribute => ({ shaderLocation, offset: 0, format: 'float32x3' });
const POSITIONS = { arrayStride: 12, attributes: [vector(0)] };
const SURFACE_BUFFERS: GPUVertexBufferLayout[] = [
  POSITIONS,
  { arrayStride: 12, attributes: [vector(1)] },
  { arrayStride: 16, attributes: [vector(2), { shaderLocation: 3, offset: 12, format: 'uint32' }] },
];
const OVER: GPUBlendComponent = { operation: 'add', srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' };

/** The render pipelines for one field shader, each made when it is first needed. */
export class Pipelines {
  readonly layout: GPUBindGroupLayout;
  private readonly module: GPUShaderModule;
  private readonly made = new Map<Pass, GPURenderPipeline>();

  constructor(
    private readonly stage: Stage,
    fieldCode: string,
  ) {
    const { VERTEX, FRAGMENT } = GPUShaderStage;
    const stored = [1, 2, 3].map((binding) => ({
      binding,
      visibility: FRAGMENT,
      buffer: { type: 'read-only-storage' as const },
    }));
    this.layout = stage.device.createBindGroupLayout({
      entries: [{ binding: 0, visibility: VERTEX | FRAGMENT, buffer: {} }, ...stored],
    });
    this.module = stage.device.createShaderModule({ code: [source, COLOUR_MAP, fieldCode].join('\n') });
  }

  get(pass: Pass): GPURenderPipeline {
    if (!this.made.has(pass)) this.made.set(pass, this.stage.device.createRenderPipeline(this.describe(pass)));
    return this.made.get(pass) as GPURenderPipeline;
  }

  private describe(pass: Pass): GPURenderPipelineDescriptor {
    const { module, stage } = this;
    const layout = stage.device.createPipelineLayout({ bindGroupLayouts: [this.layout] });
    const picking = pass.startsWith('pick');
    const multisample = { count: picking ? 1 : stage.samples };
    if (/surface|cap/i.test(pass)) {
      return {
        layout,
        multisample,
        vertex: { module, entryPoint: 'surfaceVertex', buffers: SURFACE_BUFFERS },
        fragment: { module, entryPoint: pass, targets: [{ format: picking ? PICK_FORMAT : stage.format }] },
        primitive: { cullMode: /cap/i.test(pass) ? 'front' : 'none' },
        // Pushed back, so that lines on the surface show.
        depthStencil: { ...DEPTH, depthBias: 8, depthBiasSlopeScale: 1.5 },
      };
    }
    const dots = pass === 'netDot';
    return {
      layout,
      multisample,
      vertex: {
        module,
        entryPoint: dots ? 'dotVertex' : 'lineVertex',
        buffers: [{ ...POSITIONS, stepMode: dots ? 'instance' : 'vertex' }],
      },
      fragment: {
        module,
        entryPoint: pass === 'line' ? 'line' : 'net',
        targets: [
          {
            format: stage.format,
            blend: { color: OVER, alpha: { operation: 'add', srcFactor: 'zero', dstFactor: 'one' } },
          },
        ],
      },
      primitive: { topology: dots ? 'triangle-strip' : 'line-list' },
      depthStencil: { ...DEPTH, depthWriteEnabled: false },
    };
  }
}
