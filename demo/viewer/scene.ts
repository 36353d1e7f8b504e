import { mat4d } from 'wgpu-matrix';
import { prepareTessellation, type Model, type TessellationJob } from 'bernstein-gpu';
import type { Choice } from '../page/model-choice.js';
import type { Orbit } from '../page/orbit.js';
import type { Stage } from '../page/stage.js';
import { isDark } from '../page/theme.js';
import { ControlNet } from './control-net.js';
import { toFieldShader } from './field-shader.js';
import { Pipelines, type Pass } from './pipelines.js';
import { Section } from './section.js';
import type { Settings } from './settings.js';
import { Wireframe } from './wireframe.js';

const VIEW_FLOATS = 60;
const NO_CUT = [0, 0, 0, -1, ...Array<number>(8).fill(0)];

/** One model with one colouring on one device: its tessellation, and how that is drawn. */
export class Scene {
  net?: ControlNet;
  private wireframe?: Wireframe;
  private readonly pipelines: Pipelines;
  private readonly buffers: GPUBuffer[];
  private readonly bindGroup: GPUBindGroup;
  private readonly fieldSettings: number[];
  private readonly hasSurface: boolean;
  private cutting = false;

  private constructor(
    readonly stage: Stage,
    readonly job: TessellationJob,
    private readonly section: Section | undefined,
    private readonly choice: Choice,
  ) {
    const { code, patches, coefficients, isLength, low } = toFieldShader(choice);
    const { UNIFORM, STORAGE } = GPUBufferUsage;
    this.pipelines = new Pipelines(stage, code);
    this.buffers = [
      stage.upload(new Float32Array(VIEW_FLOATS), UNIFORM),
      stage.upload(patches, STORAGE),
      stage.upload(coefficients, STORAGE),
    ];
    const bound = [...this.buffers, section?.job.buffers.sites ?? this.buffers[2]];
    const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
    this.bindGroup = stage.device.createBindGroup({ layout: this.pipelines.layout, entries });
    this.fieldSettings = [Number(isLength), low];
    this.hasSurface = Math.max(...choice.dimensions) > 1;
  }

  static async create(stage: Stage, choice: Choice, { algorithm }: Settings): Promise<Scene> {
    const { gpu } = stage;
    const patches = choice.model.blocks.reduce((sum, { geometry }) => sum + geometry.count, 0);
    const maxTriangles = Math.max(gpu.adapter?.software ? 2 ** 17 : 2 ** 21, 2 * patches);
    const job = await prepareTessellation(gpu, choice.model, { level: 1, fields: [], algorithm, maxTriangles });
    try {
      return new Scene(
        stage,
        job,
        choice.dimensions.has(3) ? await Section.create(gpu, choice, job.origin) : undefined,
        choice,
      );
    } catch (error) {
      job.destroy();
      throw error;
    }
  }

  /** New control points. */
  update(model: Model): void {
    this.job.update(model);
    this.net?.update(model);
  }

  /** Tessellates for the camera, and draws. */
  encode(encoder: GPUCommandEncoder, orbit: Orbit, settings: Settings): void {
    const { stage, job, section } = this;
    const { width, height, clientWidth, clientHeight } = stage.canvas;
    const { level, pixels, cut } = settings;
    const viewProjection = orbit.viewProjection(width / height);
    const camera = {
      viewProjection: mat4d.translate(
        viewProjection,
        job.origin.map((x) => -x),
      ),
      width,
      height,
    };
    job.refine(level ? { level } : { pixels, camera });
    job.encode(encoder);
    this.cutting = Boolean(cut && section);
    if (cut) section?.encode(encoder, cut, orbit.eye);
    if (settings.wireframe) (this.wireframe ??= new Wireframe(stage.device, job.buffers)).encode(encoder);
    if (settings.net) this.net ??= new ControlNet(stage, this.choice.model, job.origin);

    const ink = this.hasSurface ? [0.02, 0.06, 0.1, 0.4] : [...Array<number>(3).fill(isDark() ? 0.9 : 0.1), 1];
    const switches = [settings.stripes, settings.isolines, settings.edges].map(Number);
    const matrices = [...viewProjection, ...orbit.view, ...orbit.eye, 1, ...(cut && section ? section.rows : NO_CUT)];
    const view = [
      ...matrices,
      ...ink,
      2 / clientWidth,
      2 / clientHeight,
      section?.side ?? 0,
      ...this.fieldSettings,
      ...switches,
    ];
    stage.device.queue.writeBuffer(this.buffers[0], 0, new Float32Array(view));

    const pass = stage.beginPass(encoder);
    this.drawSurface(pass, 'surface', 'cap');
    if (settings.wireframe && this.wireframe) this.draw(pass, 'line', this.wireframe.lines, this.wireframe.indirect, 0);
    if (settings.edges || !this.hasSurface) this.draw(pass, 'line', job.buffers.edges, job.buffers.indirect, 20);
    if (settings.net && this.net) this.drawNet(pass, this.net);
    pass.end();
  }

  /** The triangles of the last frame, and the section if there is one. */
  drawSurface(pass: GPURenderPassEncoder, surface: Pass, cap: Pass): void {
    const { positions, normals, sites, indices, indirect } = this.job.buffers;
    pass.setBindGroup(0, this.bindGroup);
    [positions, normals, sites].forEach((buffer, slot) => pass.setVertexBuffer(slot, buffer));
    for (const kind of this.cutting ? [cap, surface] : [surface]) this.draw(pass, kind, indices, indirect, 0);
  }

  destroy(): void {
    for (const part of [this.job, this.section?.job, this.wireframe, this.net, ...this.buffers]) part?.destroy();
  }

  private draw(pass: GPURenderPassEncoder, kind: Pass, indices: GPUBuffer, indirect: GPUBuffer, offset: number): void {
    pass.setPipeline(this.pipelines.get(kind));
    pass.setIndexBuffer(indices, 'uint32');
    pass.drawIndexedIndirect(indirect, offset);
  }

  private drawNet(pass: GPURenderPassEncoder, net: ControlNet): void {
    pass.setVertexBuffer(0, net.points);
    pass.setIndexBuffer(net.lines, 'uint32');
    pass.setPipeline(this.pipelines.get('netLine'));
    pass.drawIndexed(net.lineIndices);
    pass.setPipeline(this.pipelines.get('netDot'));
    pass.draw(4, net.positions.length / 3);
  }
}
