declare module 'lz4js' {
  /** Returns where its output ends. */
  export function decompressBlock(
    from: Uint8Array,
    to: Uint8Array,
    start: number,
    length: number,
    at: number,
  ): number;
}

declare module 'lzfjs' {
  export function decompress(block: Uint8Array): Buffer;
}
