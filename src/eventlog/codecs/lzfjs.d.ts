declare module 'lzfjs' {
  export function decompress(block: Uint8Array): Buffer;
}
