import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import drawSvg from 'svg-to-pdfkit';
import { bundledFace, covers, type Face } from './fonts.js';

const POINTS_PER_PIXEL = 0.75;
const TEXT = /(?<=>)[^<]+/g;

const RIGHT_TO_LEFT = /[\u0590-\u08ff]+( +[\u0590-\u08ff]+)*/g;

/** PDFKit sets words from left to right, so those of a Hebrew or Arabic phrase are handed to it last first. */
function orderRightToLeft(svg: string): string {
  return svg.replace(TEXT, (text) =>
    text.replace(RIGHT_TO_LEFT, (phrase) =>
      phrase
        .split(/ +/)
        .reverse()
        .map((word) => `<tspan>${word}</tspan>`)
        .join(' '),
    ),
  );
}

/** PDF has no font fallback, so each stretch of text that needs another face names it. */
function nameFallbacks(svg: string, faces: Face[]): string {
  const faceOf = (char: string): number =>
    covers(bundledFace(false), char) ? -1 : faces.findIndex((face) => covers(face, char));
  return svg.replace(TEXT, (text) => {
    const stretches: { face: number; text: string }[] = [];
    for (const char of text) {
      const last = stretches.at(-1);
      if (last?.face === faceOf(char)) last.text += char;
      else stretches.push({ face: faceOf(char), text: char });
    }
    return stretches
      .map(({ face, text }) => (face < 0 ? text : `<tspan font-family="fallback${face}">${text}</tspan>`))
      .join('');
  });
}

/** One page of vectors, the size of the figure, with its fonts embedded. */
export async function svgToPdf(svg: string, fallbacks: Face[]): Promise<Buffer> {
  const [, width, height] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg) ?? [];
  const document = new PDFDocument({
    size: [Number(width) * POINTS_PER_PIXEL, Number(height) * POINTS_PER_PIXEL],
    margin: 0,
    font: bundledFace(false).file,
    // The file's id is derived from this date, so a fixed one keeps the bytes the same.
    info: { Creator: 'sparkbench', CreationDate: new Date(0) },
  });
  document.registerFont('regular', bundledFace(false).file).registerFont('bold', bundledFace(true).file);
  fallbacks.forEach(({ file, member }, index) => document.registerFont(`fallback${index}`, file, member));
  drawSvg(document, nameFallbacks(orderRightToLeft(svg), fallbacks), 0, 0, {
    fontCallback: (family, bold) => (family.startsWith('fallback') ? family : bold ? 'bold' : 'regular'),
  });
  document.end();
  return buffer(document);
}
