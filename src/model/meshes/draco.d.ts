declare module 'draco3dgltf/draco_decoder_gltf_nodejs.js' {
  export default function start(options: object): Promise<import('draco3d').DecoderModule>;
}
