import { renderAsync } from '@resvg/resvg-js';
import * as vega from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { writeOutput, type Warn } from '../base/outputs.js';
import { printable } from './escape.js';
import { bundledFace, fallbackFaces, FAMILY, textWidth, type Face } from './figures/fonts.js';
import { THEME } from './figures/theme.js';

/** `json` is the Vega-Lite spec. */
export type FigureFormat = 'svg' | 'png' | 'pdf' | 'json';

const PNG_ZOOM = 2;

// With no canvas Vega guesses widths from the length of a text. Its typings leave this hook out.
(vega as unknown as { textMetrics: { width: unknown } }).textMetrics.width = (
  { fontSize = 11, fontWeight }: { fontSize?: number; fontWeight?: string },
  text: string | number | null,
) => textWidth(String(text ?? ''), fontSize, fontWeight === 'bold');

function themed(spec: TopLevelSpec): TopLevelSpec {
  const config = vega.mergeConfig(THEME as vega.Config, (spec.config ?? {}) as vega.Config);
  return { $schema: 'https://vega.github.io/schema/vega-lite/v6.json', ...spec, config } as TopLevelSpec;
}

/** Draws a spec in the project's theme, which its own `config` overrides. */
export async function renderSvg(spec: TopLevelSpec): Promise<string> {
  const compiled = compile(themed(spec), { logger: vega.logger(vega.Error) }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: 'none' });
  try {
    return printable(await view.toSVG());
  } finally {
    view.finalize();
  }
}

async function svgToPng(svg: string, fallbacks: Face[]): Promise<Buffer> {
  const fontFiles = [bundledFace(false), bundledFace(true), ...fallbacks].map((face) => face.file);
  const image = await renderAsync(svg, {
    font: { loadSystemFonts: false, fontFiles, defaultFontFamily: FAMILY },
    fitTo: { mode: 'zoom', value: PNG_ZOOM },
    logLevel: 'off',
  });
  return image.asPng();
}

/** Writes `stem`.svg, .png, .pdf or .vl.json for each of `formats`. It warns of characters that no font has. */
export async function writeFigure(
  stem: string,
  spec: TopLevelSpec,
  formats: readonly FigureFormat[],
  warn: Warn,
): Promise<{ svg: string; files: string[] }> {
  const svg = await renderSvg(spec);
  const needsFonts = formats.includes('png') || formats.includes('pdf');
  const { faces, missing } = fallbackFaces(needsFonts ? svg : '');
  if (missing.length > 0) {
    warn(
      `no font here has ${missing.slice(0, 8).join(' ')}, so PNG and PDF figures show boxes in their place. ` +
        'Install a font that has them (such as Noto Sans), or set SPARKBENCH_FONTS to its folder.',
    );
  }
  const content = {
    svg: () => `${svg}\n`,
    json: () => `${JSON.stringify(themed(spec), null, 2)}\n`,
    png: () => svgToPng(svg, faces),
    pdf: async () => (await import('./figures/pdf.js')).svgToPdf(svg, faces),
  };
  const files = await Promise.all(
    formats.map(async (format) => {
      const file = `${stem}.${format === 'json' ? 'vl.json' : format}`;
      await writeOutput(file, await content[format](), warn);
      return file;
    }),
  );
  return { svg, files };
}
