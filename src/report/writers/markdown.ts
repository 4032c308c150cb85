import { blocksOf, type Block, type Blocks, type Document, type Item, type TableBlock } from '../document.js';
import { escapeMarkdown as escape, markdownCode } from '../escape.js';

function tableText({ columns, rows, tones, details }: TableBlock): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const all = details ? [...columns, { name: details.name, kind: undefined }] : columns;
  const body = rows.map((row, at) => {
    const cells = row.map(escape);
    if (tones?.[at] === 'bad') cells[0] = `**${cells[0]}**`;
    if (details) cells.push((details.rows[at] ?? []).map(escape).join('<br>'));
    return cells;
  });
  const rule = all.map(({ kind }) => (kind === 'number' ? '--:' : '---'));
  return [all.map(({ name }) => escape(name)), rule, ...body].map(line).join('\n');
}

function itemLines({ terms = [], text = '', under }: Item): string[] {
  const names = terms.map(escape).join('<br>');
  return [
    names && text ? `- **${names}**: ${escape(text)}` : `- ${names}${escape(text)}`,
    ...blocksOf(under).flatMap((block) =>
      block.kind === 'paragraph'
        ? `  - ${escape(block.text)}`
        : blockTexts(block, 6).map((one) => one.replace(/^/gm, '    ')),
    ),
  ];
}

function blockTexts(block: Block, level: number): string[] {
  switch (block.kind) {
    case 'heading': {
      const own = Math.min(block.level ?? level, 6);
      const heading = `${'#'.repeat(own)} ${escape(block.title)}`;
      return [heading, escape(block.aside ?? ''), ...contentTexts(block.blocks, own + 1)];
    }
    case 'paragraph':
      if (block.style === 'headline') return [`**${escape(block.text)}**`];
      return [`${block.style === 'caution' ? '> ' : ''}${escape(block.text)}`];
    case 'list':
      return [block.items.flatMap(itemLines).join('\n')];
    case 'table':
      return [...contentTexts(block.notes, level), tableText(block)];
    case 'code':
      return [markdownCode(block.text, block.language)];
    case 'figure':
      return [`![${escape(block.description)}](${encodeURI(block.path ?? '')})`];
    case 'drawing':
      return contentTexts(block.otherwise, level);
  }
}

function contentTexts(content: Blocks, level: number): string[] {
  return blocksOf(content).flatMap((block) => blockTexts(block, level));
}

export function toMarkdown({ title, content }: Document): string {
  const texts = [title && `# ${escape(title)}`, ...contentTexts(content, 2)];
  return `${texts.filter(Boolean).join('\n\n')}\n`;
}
