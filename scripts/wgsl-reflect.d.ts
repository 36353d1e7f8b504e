// The package's main file is CommonJS under "type": "module", so Node needs its other build, which has no types.
declare module 'wgsl_reflect/wgsl_reflect.module.js' {
  export * from 'wgsl_reflect';
}
