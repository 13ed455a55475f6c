/** The build points this name at meshoptimizer's decoder that needs no WebAssembly. */
declare module 'meshopt-in-script' {
  export { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
}
