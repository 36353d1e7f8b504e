import { DEPTH, type Stage } from '../common/stage.js';
import shader from './draw.wgsl';

const vector = (shaderLocation: number): GPUVertexAttribute => ({ shaderLocation, offset: 0, format: 'float32x3' });
const POSITIONS = { arrayStride: 12, attributes: [vector(0)] };
const VERTICES: GPUVertexBufferLayout[] = [
  POSITIONS,
  { arrayStride: 12, attributes: [vector(1)] },
  { arrayStride: 16, attributes: [vector(2), { shaderLocation: 3, offset: 12, format: 'uint32' }] },
];
const OVER: GPUBlendState = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'zero', dstFactor: 'one' },
};

interface PassLayout {
  vertex: string;
  fragment: string;
  topology: GPUPrimitiveTopology;
  buffers?: GPUVertexBufferLayout[];
  /** An opaque pass, which evaluates the field. */
  solid?: Partial<GPUDepthStencilState>;
}

const PASSES = {
  // Pushed back, so that lines on the surface show.
  surface: {
    vertex: 'plainVertex',
    fragment: 'surface',
    topology: 'triangle-list',
    solid: { depthBias: 8, depthBiasSlopeScale: 1.5 },
  },
  curve: { vertex: 'boldVertex', fragment: 'curve', topology: 'line-list', solid: {} },
  glass: { vertex: 'plainVertex', fragment: 'glass', topology: 'triangle-list' },
  edge: { vertex: 'plainVertex', fragment: 'edge', topology: 'line-list' },
  netLink: { vertex: 'linkVertex', fragment: 'net', topology: 'line-list', buffers: [POSITIONS] },
  netDot: {
    vertex: 'dotVertex',
    fragment: 'net',
    topology: 'triangle-strip',
    buffers: [{ ...POSITIONS, stepMode: 'instance' }],
  },
} satisfies Record<string, PassLayout>;

export type Pass = keyof typeof PASSES;

/** The render pipelines of one device, each made when it is first needed. */
export class Pipelines {
  readonly layout: GPUBindGroupLayout;
  private readonly made = new Map<string, GPURenderPipeline>();

  constructor(private readonly stage: Stage) {
    const { VERTEX, FRAGMENT } = GPUShaderStage;
    const entries = Object.values(shader.bindings).map(({ binding, type }) => ({
      binding,
      visibility: type === 'uniform' ? VERTEX | FRAGMENT : FRAGMENT,
      buffer: { type },
    }));
    this.layout = stage.device.createBindGroupLayout({ entries });
  }

  get(pass: Pass, fieldCode: string): GPURenderPipeline {
    const layout: PassLayout = PASSES[pass];
    const key = pass + (layout.solid ? fieldCode : '');
    const pipeline = this.made.get(key) ?? this.create(layout, fieldCode);
    this.made.set(key, pipeline);
    return pipeline;
  }

  private create(
    { vertex, fragment, topology, buffers = VERTICES, solid }: PassLayout,
    code: string,
  ): GPURenderPipeline {
    const { device, format, samples } = this.stage;
    const module = device.createShaderModule({ code: `${shader.code}\n${code}` });
    return device.createRenderPipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [this.layout] }),
      multisample: { count: samples },
      vertex: { module, entryPoint: vertex, buffers },
      fragment: { module, entryPoint: fragment, targets: [{ format, blend: solid ? undefined : OVER }] },
      primitive: { topology },
      depthStencil: { ...DEPTH, ...(solid ?? { depthWriteEnabled: false }) },
    });
  }
}
