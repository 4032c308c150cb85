import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { openSync, type Font } from 'fontkit';

export interface Face {
  file: string;
  font: Font;
  /** Its name within a file that holds several. */
  member?: string;
}

export const FAMILY = 'DejaVu Sans';

const bundled: Record<string, Face[]> = {};

function facesIn(file: string): Face[] {
  const opened = openSync(file);
  if (!('fonts' in opened)) return [{ file, font: opened }];
  return opened.fonts.map((font) => ({ file, font, member: font.postscriptName ?? undefined }));
}

export function bundledFace(bold: boolean): Face {
  const name = `dejavu-fonts-ttf/ttf/DejaVuSans${bold ? '-Bold' : ''}.ttf`;
  return (bundled[name] ??= facesIn(createRequire(import.meta.url).resolve(name)))[0] as Face;
}

export function covers({ font }: Face, char: string): boolean {
  return (
    /[\s\p{Default_Ignorable_Code_Point}]/u.test(char) || font.hasGlyphForCodePoint(char.codePointAt(0) ?? 0)
  );
}

/** From the bundled font alone, so that a layout is the same on every machine. Other glyphs count as square. */
export function textWidth(text: string, size: number, bold = false): number {
  const { font } = bundledFace(bold);
  let ems = 0;
  for (const char of text) {
    const point = char.codePointAt(0) ?? 0;
    const glyph = font.hasGlyphForCodePoint(point) ? font.glyphForCodePoint(point) : undefined;
    ems += glyph ? glyph.advanceWidth / font.unitsPerEm : 1;
  }
  return ems * size;
}

/** SPARKBENCH_FONTS, if set, is searched in place of the system's folders. */
function systemFontFiles(): string[] {
  const folders = process.env.SPARKBENCH_FONTS?.split(':') ?? [
    ...['.local/share/fonts', '.fonts', 'Library/Fonts'].map((folder) => join(homedir(), folder)),
    ...['/usr/local/share/fonts', '/usr/share/fonts', '/Library/Fonts', '/System/Library/Fonts'],
  ];
  const files = folders.flatMap((folder) => {
    try {
      return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
    } catch {
      return [];
    }
  });
  const oddity = (file: string): number =>
    Number(/bold|italic|oblique|light|thin|black/i.test(file)) * 2 + Number(/serif|mono/i.test(file));
  // LastResort has a placeholder for every character, and colour fonts have no outlines.
  return files
    .filter((file) => /\.(ttf|otf|ttc)$/i.test(file) && !/lastresort|color/i.test(file))
    .sort()
    .sort((a, b) => oddity(a) - oddity(b));
}

/** The faces of a file that have any of `chars`. A damaged font has none. */
function facesWith(file: string, chars: string[]): Face[] {
  try {
    return facesIn(file).filter((face) => chars.some((char) => covers(face, char)));
  } catch {
    return [];
  }
}

/** System fonts for what the bundled one lacks, and the characters that none has. Most text needs no search. */
export function fallbackFaces(text: string): { faces: Face[]; missing: string[] } {
  const unusual = new Set(text.match(/[^ -~]/gu));
  let missing = [...unusual].filter((char) => !covers(bundledFace(false), char));
  const faces: Face[] = [];
  for (const file of missing.length > 0 ? systemFontFiles() : []) {
    const [face] = facesWith(file, missing);
    if (!face) continue;
    faces.push(face);
    missing = missing.filter((char) => !covers(face, char));
    if (missing.length === 0) break;
  }
  return { faces, missing };
}
