import {
  blocksOf,
  type Block,
  type CodeBlock,
  type Blocks,
  type Document,
  type Item,
  type TableBlock,
} from '../../document.js';
import { escapeLatex as escape } from './escape.js';
import { latexTable } from './table.js';

/** Of a figure, in pixels: 14 cm. */
export const LATEX_WIDTH = 530;

const TABLES_FOLDER = 'report-tables';

const PREAMBLE = String.raw`\documentclass[a4paper]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[LGR,T1]{fontenc}
  \usepackage{lmodern,textalpha}
  \DeclareFontFamilySubstitution{LGR}{lmr}{cmr}
  \DeclareFontFamilySubstitution{LGR}{lmtt}{cmtt}
  % A letter that pdfLaTeX lacks is shown as a box and named in the log. LuaLaTeX has more.
  \makeatletter
  \def\UTFviii@undefined@err#1{\PackageWarning{sparkbench}{No letter \detokenize{#1}}\fbox{?}}
  \makeatother
\else
  \usepackage{fontspec}
  \setmainfont{DejaVu Serif}[Scale=0.85]
  \setmonofont{DejaVu Sans Mono}[Scale=0.85]
\fi
\usepackage{array,booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setcounter{secnumdepth}{0}
\newcommand{\minorsection}[1]{\textit{#1}\par\nopagebreak}
\sloppy`;

const HEADINGS = ['section', 'subsection', 'subsubsection'];
/** pdfLaTeX lacks the lines of a tree. */
const BRANCHES: Record<string, string> = { '│': '|', '├': '+', '└': '`', '─': '-' };

/** By path. */
type Files = Map<string, string>;

/** Not verbatim, which users' text could end. */
function codeText({ text, keepsColumns }: CodeBlock): string {
  const lines = text.split('\n').map((line) => {
    const indent = line.search(/[^ ]|$/);
    const plain = line.trim().replace(/[│├└─]/g, (branch) => BRANCHES[branch] ?? branch);
    const words = keepsColumns ? escape(plain, true).replaceAll(' ', '\\ ') : escape(plain, true);
    // TeX reads a line into a buffer, which a plan's line can overflow.
    const broken = words.replace(/.{2000}.*?(\\allowbreak\{\}| |$)/g, '$&%\n');
    return `\\hangindent${indent + 4}\\fontcharwd\\font48\\hspace*{${indent}\\fontcharwd\\font48}${broken}\\par`;
  });
  const size = keepsColumns ? 'scriptsize' : 'small';
  return [`{\\${size}\\ttfamily\\raggedright\\parskip0pt`, ...lines, '}'].join('\n');
}

function itemText({ terms = [], text = '', under }: Item, files: Files): string {
  const names = terms.map((term) => `\\textbf{${escape(term, true)}}`).join('; ');
  const lead = [names, escape(text, true)].filter(Boolean).join(': ');
  return [`\\item ${lead}`, ...contentTexts(under, HEADINGS.length, files)].join('\n\n');
}

function tableText(table: TableBlock, files: Files): string {
  const { file, notes = [] } = table;
  const note = [file?.title, ...notes.map(({ text }) => text), file?.context].filter(Boolean).join(' ');
  if (!file) return latexTable(table, note);
  files.set(`${TABLES_FOLDER}/${file.name}.tex`, latexTable(table, note));
  return `\\input{${TABLES_FOLDER}/${file.name}}`;
}

function blockTexts(block: Block, depth: number, files: Files): string[] {
  switch (block.kind) {
    case 'heading': {
      const heading = `\\${HEADINGS[depth] ?? 'minorsection'}{${escape(block.title)}}`;
      return [heading, escape(block.aside ?? ''), ...contentTexts(block.blocks, depth + 1, files)];
    }
    case 'paragraph':
      if (block.style === 'headline') return [`\\textbf{${escape(block.text, true)}}`];
      return [`${block.style === 'caution' ? 'Note: ' : ''}${escape(block.text, true)}`];
    case 'list':
      return ['\\begin{itemize}', ...block.items.map((item) => itemText(item, files)), '\\end{itemize}'];
    case 'table':
      return [tableText(block, files)];
    case 'code':
      return [codeText(block)];
    case 'figure':
      return [`\\includegraphics{${block.path}}`];
    case 'drawing':
      return contentTexts(block.otherwise, depth, files);
  }
}

function contentTexts(content: Blocks, depth: number, files: Files): string[] {
  return blocksOf(content).flatMap((block) => blockTexts(block, depth, files));
}

/** report.tex, and then each table that is a file of its own. */
export function toLatex({ title = '', content }: Document): Files {
  const files = new Map([['report.tex', '']]);
  const body = [`{\\LARGE ${escape(title)}\\par}`, ...contentTexts(content, 0, files)].filter(Boolean);
  return files.set('report.tex', [PREAMBLE, '\\begin{document}', ...body, '\\end{document}\n'].join('\n\n'));
}
