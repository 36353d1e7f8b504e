import { mat4d } from 'wgpu-matrix';
import type { TessellationJob } from 'bernstein-gpu';
import { scaleMembers } from '../common/colour.js';
import type { FieldShader, Layer } from '../common/drawing.js';
import { dot, facing, minus, type Plane, type Point } from '../common/space.js';
import { Uniform, type Stage } from '../common/stage.js';
import shader from './draw.wgsl';
import { LAYERS, type Changes, type Frame, type LayerName } from './messages.js';
import { Pipelines, type Pass } from './pipelines.js';
import { Wireframe } from './wireframe.js';

/** As in draw.wgsl. */
const ROLES = { cut: 1, isosurface: 2, arrows: 3 };
/** A bold line is this many thin ones. */
const STROKES = 5;
const EDGES_OFFSET = 20;

type Part = Exclude<keyof Layer, 'origin'>;
type Uploaded = Record<Part, GPUBuffer> & { lengths: Record<Part, number> };

/** All that is drawn on one device. */
export class Scene {
  job?: TessellationJob;
  private wireframe?: Wireframe;
  private field?: Omit<FieldShader, 'patches' | 'coefficients'> & { buffers: GPUBuffer[]; bindGroup: GPUBindGroup };
  private readonly layers = new Map<LayerName, Uploaded>();
  private plane?: Plane | null;
  private glass = false;
  private readonly pipelines: Pipelines;
  private readonly view: Uniform;
  private readonly scale: Uniform;
  /** The tessellation's arguments for its edges, with an instance for each stroke. */
  private readonly boldEdges: GPUBuffer;

  constructor(readonly stage: Stage) {
    this.pipelines = new Pipelines(stage);
    this.view = new Uniform(stage.device, shader.structs.View);
    this.scale = new Uniform(stage.device, shader.structs.Scale);
    this.boldEdges = stage.upload(new Uint32Array([0, STROKES, 0, 0, 0]), GPUBufferUsage.INDIRECT);
  }

  /** Takes the tessellation over. Without one, nothing is drawn. */
  replace(job: TessellationJob | undefined): void {
    this.job?.destroy();
    this.wireframe?.destroy();
    [this.job, this.wireframe] = [job, undefined];
  }

  change(changes: Changes): void {
    const { moved, field, plane = this.plane, glass = this.glass } = changes;
    [this.plane, this.glass] = [plane, glass];
    if (moved) this.job?.update(moved);
    if (field) this.setField(field);
    for (const name of LAYERS) if (changes[name] !== undefined) this.setLayer(name, changes[name]);
  }

  /** Tessellates for the camera, and draws. */
  encode(encoder: GPUCommandEncoder, frame: Frame): void {
    const { stage, job, field } = this;
    if (!job || !field) return stage.beginPass(encoder, frame.dark).end();
    const { refinement, viewProjection } = frame;
    const camera = { viewProjection, width: stage.canvas.width, height: stage.canvas.height };
    job.refine('level' in refinement ? refinement : { ...refinement, camera });
    job.encode(encoder);
    const { edges, indices, indirect } = job.buffers;
    if (frame.wireframe) (this.wireframe ??= new Wireframe(stage.device, job.buffers)).encode(encoder);
    encoder.copyBufferToBuffer(indirect, EDGES_OFFSET, this.boldEdges, 0, 4);
    this.writeView(frame, job.origin);
    if (frame.scale) this.scale.write(scaleMembers(frame.scale, field));

    const pass = stage.beginPass(encoder, frame.dark);
    pass.setBindGroup(0, field.bindGroup);
    const use = (kind: Pass, vertices: Record<'positions' | 'normals' | 'sites', GPUBuffer>, list: GPUBuffer): void => {
      pass.setPipeline(this.pipelines.get(kind, field.code));
      [vertices.positions, vertices.normals, vertices.sites].forEach((own, slot) => pass.setVertexBuffer(slot, own));
      pass.setIndexBuffer(list, 'uint32');
    };
    const drawOutside = (kind: Pass, list: GPUBuffer, counts: GPUBuffer, offset = 0): void => {
      use(kind, job.buffers, list);
      pass.drawIndexedIndirect(counts, offset);
    };
    const drawLayer = (name: keyof typeof ROLES, kind: Pass, part: Part): void => {
      const layer = this.layers.get(name);
      if (!layer?.lengths[part]) return;
      use(kind, layer, layer[part]);
      pass.drawIndexed(layer.lengths[part], kind === 'curve' ? STROKES : 1, 0, 0, 8 * ROLES[name]);
    };
    for (const name of ['cut', 'isosurface', 'arrows'] as const) {
      drawLayer(name, 'surface', 'indices');
      drawLayer(name, 'curve', 'lines');
    }
    if (field.hasCurves) drawOutside('curve', edges, this.boldEdges);
    drawOutside(this.glass ? 'glass' : 'surface', indices, indirect);
    if (frame.wireframe && this.wireframe) drawOutside('edge', this.wireframe.lines, this.wireframe.indirect);
    if (frame.edges) {
      drawOutside('edge', edges, indirect, EDGES_OFFSET);
      drawLayer('cut', 'edge', 'edges');
      drawLayer('isosurface', 'edge', 'edges');
    }
    const net = this.layers.get('net');
    if (net) {
      use('netLink', net, net.lines);
      pass.drawIndexed(net.lengths.lines);
      pass.setPipeline(this.pipelines.get('netDot', field.code));
      pass.draw(4, net.lengths.positions / 3);
    }
    pass.end();
  }

  private writeView({ viewProjection, view, eye, viewport, dark, stripes, isolines }: Frame, origin: Point): void {
    // The half that holds the eye is cut away.
    const plane = this.plane && facing(this.plane, eye);
    const ink = dark ? [0.88, 0.9, 0.94] : [0.1, 0.13, 0.18];
    this.view.write({
      viewProjection: mat4d.translate(viewProjection, [...origin]),
      view,
      plane: plane ? [...plane.normal, dot(plane.normal, origin) - plane.offset] : [0, 0, 0, -1],
      edgeInk: this.glass ? [...(dark ? [0.5, 0.55, 0.62] : ink), 0.3] : [0.02, 0.06, 0.1, 0.4],
      eye: minus(eye, origin),
      ink,
      pixelSize: [2 / viewport.width, 2 / viewport.height],
      stripes,
      isolines,
    });
  }

  private setField({ patches, coefficients, ...rest }: FieldShader): void {
    const { stage, pipelines, view, scale } = this;
    for (const buffer of this.field?.buffers ?? []) buffer.destroy();
    const buffers = [patches, coefficients].map((data) => stage.upload(data, GPUBufferUsage.STORAGE));
    this.field = { ...rest, buffers, bindGroup: stage.bind(pipelines.layout, [view.buffer, scale.buffer, ...buffers]) };
  }

  private setLayer(name: LayerName, layer: Layer | null): void {
    for (const part of Object.values(this.layers.get(name) ?? {})) if (part instanceof GPUBuffer) part.destroy();
    this.layers.delete(name);
    if (!layer || !this.job) return;
    const { origin, ...parts } = layer;
    const shift = minus(origin, this.job.origin);
    for (let i = 0; i < parts.positions.length; i++) parts.positions[i] += shift[i % 3];
    const each = <Made>(make: (data: Layer[Part]) => Made): Record<Part, Made> =>
      Object.fromEntries(Object.entries(parts).map(([part, data]) => [part, make(data)])) as Record<Part, Made>;
    this.layers.set(name, {
      ...each((data) => this.stage.upload(data, GPUBufferUsage.VERTEX | GPUBufferUsage.INDEX)),
      lengths: each((data) => data.length),
    });
  }
}
