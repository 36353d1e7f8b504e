import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Plugin } from 'vite';
import { ResourceType, WgslReflect, type VariableInfo } from 'wgsl_reflect/wgsl_reflect.module.js';
import type { BindingLayout, Shader } from '../src/gpu/shader.js';

/** The file's text without comments, each `// #include "path"` line replaced, once, by that file. */
function expand(path: string, included: Set<string>): string {
  if (included.has(path)) return '';
  included.add(path);
  return readFileSync(path, 'utf8')
    .replace(/^\/\/ #include "(.+)"/gm, (_, name: string) => expand(resolve(dirname(path), name), included))
    .replace(/\/\/.*/g, '')
    .replace(/\s*\n\s*/g, '\n');
}

function describeBinding(variable: VariableInfo): BindingLayout {
  const { binding } = variable;
  if (variable.resourceType !== ResourceType.Uniform) {
    return { binding, type: variable.access === 'read_write' ? 'storage' : 'read-only-storage' };
  }
  return { binding, type: 'uniform' };
}

function reflect(name: string, code: string): Shader {
  const info = new WgslReflect(code);
  const variables = [...info.uniforms, ...info.storage];
  if (variables.some(({ group }) => group !== 0)) throw new Error(`${name}: every binding must be in group 0`);
  const structs = info.structs.map((struct) => {
    const members = struct.members.map(({ name, offset, size, type }) => {
      const scalar = /u32|vec\du/.test(type.getTypeName())
        ? 'u32'
        : /i32|vec\di/.test(type.getTypeName())
          ? 'i32'
          : 'f32';
      return [name, { offset, size, scalar }];
    });
    return [struct.name, { size: struct.size, members: Object.fromEntries(members) }];
  });
  return {
    name,
    code,
    bindings: Object.fromEntries(variables.map((variable) => [variable.name, describeBinding(variable)])),
    structs: Object.fromEntries(structs),
  };
}

/** Makes `import shader from './stage.wgsl'` give a Shader, so that wgsl_reflect stays out of users' bundles. */
export function wgsl(): Plugin {
  return {
    name: 'wgsl',
    load(path) {
      if (!path.endsWith('.wgsl')) return undefined;
      const included = new Set<string>();
      const shader = reflect(basename(path, '.wgsl'), expand(path, included));
      for (const file of included) this.addWatchFile(file);
      return { code: `export default ${JSON.stringify(shader)};`, moduleType: 'js' };
    },
  };
}
