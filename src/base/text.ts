// Turns bytes into text, for every reader of users' files.
import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Detector from 'jschardet';

export const WESTERN = 'windows-1252';

// Left to choose among all that it knows, the library would take a short Western file for another alphabet.
const CANDIDATES = ['ascii', 'utf-8', 'utf-8-sig', 'utf-16', 'utf-16-le', 'utf-16-be', 'cp1252'];

/** As TextDecoder names it. */
export function encodingOf(bytes: Uint8Array): string {
  // Most files need not pay for loading it, which takes 50 MB.
  if (isAscii(bytes) && !bytes.includes(0)) return 'utf-8';
  const { chardet } = createRequire(import.meta.url)('jschardet') as typeof Detector;
  const { encoding } = chardet.detect(bytes, { includeEncodings: CANDIDATES, maxBytes: bytes.length + 1 });
  if (encoding === 'UTF-16') return bytes[0] === 0xfe ? 'utf-16be' : 'utf-16le';
  if (encoding?.startsWith('utf-16')) return encoding.replace('16-', '16');
  // It has no answer for text that looks binary, such as a header that starts with BMI.
  return (encoding ? encoding === 'Windows-1252' : !isUtf8(bytes)) ? WESTERN : 'utf-8';
}

/** Throws on bytes that the encoding does not have. */
export function decoderOf(encoding: string): (bytes?: Uint8Array) => string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Without `stream`, some Node 20 releases decode Windows-1252 as Latin-1, which has no euro sign.
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

export function notUnicode(file: string): string {
  return `${file} is not UTF-8, and was read as Windows-1252.`;
}
