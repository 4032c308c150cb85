import {
  blocksOf,
  type Block,
  type Blocks,
  type Document,
  type List,
  type Heading,
  type TableBlock,
} from '../../document.js';
import { drawn } from './drawings.js';
import { details, Html, markup, type Markup } from './markup.js';
import { STYLE } from './style.js';

function sectionMarkup({ title, aside, id, tone, fold, blocks }: Heading, level: number): Html {
  const tag = `h${Math.min(level, 6)}`;
  const heading = markup`<${tag}${tone && markup` class="${tone}"`}>${title}${aside && markup` <small>${aside}</small>`}</${tag}>`;
  const body = contentMarkup(blocks, level + 1);
  return markup`\n<section${id && markup` id="${id}"`}>${fold ? details(heading, body, fold === 'open') : [heading, body]}</section>\n`;
}

function listMarkup({ items, isFacts }: List, level: number): Html {
  const entries = items.map(({ terms = [], text, tone, link, under }) => {
    const names = terms.map(
      (term) => markup`<dt>${link ? markup`<a href="#${link}">${term}</a>` : term}</dt>`,
    );
    return markup`${names}<dd class="${tone}">${text}${contentMarkup(under, level)}</dd>\n`;
  });
  return markup`\n<dl class="${isFacts ? 'facts' : 'remarks'}">${entries}</dl>\n`;
}

/** A table that is too wide scrolls by itself, not with the page. */
function tableMarkup({ columns, rows, tones, details: more, isDense }: TableBlock): Html {
  const head = columns.map(({ name, kind }) => markup`<th class="${kind}">${name}</th>`);
  const body = rows.map((row, at) => {
    const cells = columns.map(({ kind }, column) => {
      const tone = kind === 'verdict' && tones && ` ${tones[at]}`;
      return markup`<td class="${kind}${tone}">${row[column]}</td>`;
    });
    return markup`<tr>${cells}${more && markup`<td>${more.rows[at]?.join('\n')}</td>`}</tr>\n`;
  });
  return markup`\n<div class="scroll${isDense && ' tight'}" tabindex="0"><table><thead><tr>${head}${more && markup`<th>${more.name}</th>`}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}

function blockMarkup(block: Block, level: number): Markup {
  switch (block.kind) {
    case 'heading':
      return sectionMarkup(block, level);
    case 'paragraph':
      return markup`\n<p class="${block.style}">${block.text}</p>`;
    case 'list':
      return listMarkup(block, level);
    case 'table':
      return [contentMarkup(block.notes, level), tableMarkup(block)];
    case 'code':
      // A browser drops the first line feed, which would otherwise be the text's own.
      return markup`<pre class="${block.keepsColumns && 'printed'}">\n${block.text}</pre>`;
    case 'figure':
      return markup`\n<figure role="img" aria-label="${block.description}">${new Html(block.svg)}</figure>\n`;
    case 'drawing':
      return drawn(block);
  }
}

function contentMarkup(content: Blocks, level: number): Markup {
  return blocksOf(content).map((block) => blockMarkup(block, level));
}

/** One page with no script, which its own policy stops from fetching anything. */
export function toHtml({ title, content }: Document): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${new Html(STYLE)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
${contentMarkup(content, 2)}</main>
</body>
</html>
`.markup;
}
