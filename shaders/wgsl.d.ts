declare module '*.wgsl' {
  const shader: import('../src/gpu/shader.js').Shader;
  export default shader;
}
