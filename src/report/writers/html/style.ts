import { GRID, INK, MUTED, PALETTE, PAPER } from '../../figures/theme.js';

const [BLUE, ORANGE, GREEN, PINK, , , GREY] = PALETTE;

export const STYLE = `
:root {
  color-scheme: light;
  --ink: ${INK}; --muted: ${MUTED}; --paper: ${PAPER}; --grid: ${GRID}; --shade: #f5f7f9; --accent: ${BLUE};
  --good: #00684b; --warn: #8a5a00; --bad: #b83200; --left: #cfe6f7; --right: #ffe2a8;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --ink: #e6edf3; --muted: #a3adb8; --paper: #14181d; --grid: #343b44; --shade: #1d232a; --accent: #56b4e9;
    --good: #4cd4a8; --warn: #f0c050; --bad: #ff9266; --left: #17466b; --right: #614500;
  }
}
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
main { max-width: 60rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; }
h1 { font-size: 1.8rem; line-height: 1.2; margin: 0 0 .4rem; }
h2 { font-size: 1.3rem; margin: 2.4rem 0 .6rem; padding-bottom: .2rem; border-bottom: 2px solid var(--grid); }
h3 { font-size: 1.1rem; margin: 1.4rem 0 .3rem; }
h4, h5, h6 { font-size: .9rem; margin: .9rem 0 .1rem; }
small { margin-left: .5em; color: var(--muted); font-size: .875rem; font-weight: normal; }
summary > *, summary small { display: inline; color: inherit; font-size: 1em; }
p { margin: .5rem 0; }
a { color: var(--accent); font-weight: 600; }
.note { margin: .3rem 0; color: var(--muted); font-size: .875rem; }
.headline { font-size: 1.1rem; font-weight: 600; }
#conclusions dl { font-size: 1em; }
#conclusions dd { margin: 0 0 .6rem; }
.caution { padding: .4rem .8rem; border-left: 4px solid ${ORANGE}; background: var(--shade); }
.good { color: var(--good); font-weight: 600; }
.warn { color: var(--warn); }
.bad { color: var(--bad); }
.quiet { color: var(--muted); }
details { margin: .9rem 0; }
details details { margin: .4rem 0; font-size: .875rem; }
summary { cursor: pointer; }
pre, code, .plans td { font: .8rem/1.45 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
pre { margin: .4rem 0; padding: .6rem .8rem; border-radius: 4px; background: var(--shade); white-space: pre-wrap; overflow-wrap: anywhere; }
.printed { white-space: pre; overflow-x: auto; }

.scroll { margin: .4rem 0; overflow-x: auto; }
table { border-collapse: collapse; font-size: .9rem; }
th, td { padding: .25rem 1.4rem .25rem 0; border-bottom: 1px solid var(--grid); text-align: left; vertical-align: top; }
th { color: var(--muted); font-weight: 600; white-space: nowrap; }
.scroll td:not(.number, .verdict) { min-width: 7.5em; max-width: 28em; white-space: pre-wrap; overflow-wrap: anywhere; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.number, .verdict { white-space: nowrap; }
dl { margin: .6rem 0; font-size: .9rem; }
dd, dd p { margin: 0; overflow-wrap: anywhere; }
.remarks dt { margin-top: .4rem; font-weight: 600; }
.remarks dd { margin-top: .4rem; }
.remarks dt + dd { margin: 0 0 0 1rem; }
.facts { display: grid; grid-template-columns: fit-content(45%) 1fr; gap: .15rem 1.2rem; }
.facts dt { color: var(--muted); overflow-wrap: anywhere; }

figure { margin: .8rem 0 .8rem -12px; }
figure svg { display: block; width: 100%; max-width: 42rem; height: auto; }
figure > svg > rect { fill: none; }
figure [fill="${INK}"] { fill: var(--ink); }
figure [fill="${MUTED}"] { fill: var(--muted); }
figure [stroke="${INK}"] { stroke: var(--ink); }
figure [stroke="${MUTED}"] { stroke: var(--muted); }
figure [stroke="${GRID}"] { stroke: var(--grid); }

.strip { display: grid; grid-template-columns: 30% minmax(0, 1fr); align-items: center; padding-right: .8rem; font-size: .875rem; }
.strip > span { padding-right: .9rem; line-height: 1.2; overflow-wrap: anywhere; }
.strip svg { display: block; width: 100%; overflow: visible; }
.axis, .timeline .strip { color: var(--muted); font-size: .8rem; }
.axis text { fill: currentColor; text-anchor: middle; }
.dots .strip { border-bottom: 1px solid var(--grid); }
.grid { stroke: var(--grid); }
.centre { stroke: var(--ink); stroke-width: 1.5; }
.sample { fill: var(--accent); fill-opacity: .7; }
.flagged { fill-opacity: 0; stroke: var(--bad); stroke-width: 2; }
.stage { fill: var(--accent); }
.key { margin: 0 0 .3rem calc(30% - .24rem); color: var(--muted); font-size: .8rem; }
.key span { margin-right: .5em; white-space: nowrap; }
.key i { display: inline-block; width: .75em; height: .75em; margin-right: .3em; }
${[ORANGE, BLUE, PINK, GREEN, GREY].map((colour, index) => `.part${index} { fill: ${colour}; background: ${colour}; }`).join('\n')}

.plans { width: 100%; margin-top: .4rem; table-layout: fixed; }
.plans th { padding-left: .4rem; white-space: normal; }
.plans td { padding: .1rem .4rem .1rem calc(.4rem + min(var(--depth) * .6ch, 20vw)); border: 0; color: var(--muted); font-size: .75rem; overflow-wrap: anywhere; }
.plans td + td { border-left: 1px solid var(--grid); }
.plans .changed td { background: var(--shade); color: var(--ink); }
del, ins { font-weight: bold; text-decoration: none; }
del { background: var(--left); }
ins { background: var(--right); }

.wide { margin: .4rem 0; overflow-x: auto; }
.operators { width: 100%; font-size: .8rem; }
.operators td { padding: 0 0 0 .9rem; line-height: 1.7; }
.operators th { padding: .2rem 0 .2rem .9rem; }
.operators :is(td, th):first-child { width: 100%; min-width: 22rem; padding-left: 0; }
.branch { display: flex; }
.branch span { min-width: 0; color: var(--muted); overflow-wrap: anywhere; }
.branch b { color: var(--ink); font-weight: 600; }
.branch i { position: relative; flex: 0 0 1.1em; }
.branch i::before, .branch i::after { position: absolute; left: .3em; content: ''; }
.branch .through::before { top: -1px; bottom: -1px; border-left: 1px solid var(--muted); }
.branch .last::before { top: -1px; height: calc(.85em + 1px); border-left: 1px solid var(--muted); }
.branch .turn::after { top: .85em; width: .6em; border-top: 1px solid var(--muted); }
.tight table { font-size: .8rem; }
.tight :is(th, td) { padding-right: .8rem; }
.tight.scroll td:not(.number) { min-width: 14em; }
.move { display: grid; grid-template-columns: minmax(0, 5fr) 6em minmax(0, 3fr); gap: .8rem; align-items: center; padding: .15rem 0; border-bottom: 1px solid var(--grid); font-size: .875rem; overflow-wrap: anywhere; }
.move svg { width: 100%; overflow: visible; }

@media screen and (max-width: 40rem) {
  h1 { font-size: 1.45rem; }
  table { font-size: .8rem; }
  th, td { padding-right: .7rem; }
  figure { margin-inline: -1rem; }
  .strip { grid-template-columns: 38% minmax(0, 1fr); }
  .key { margin-left: 0; }
  pre { white-space: pre; overflow-x: auto; }
  .plans td { padding-left: calc(.2rem + min(var(--depth) * .3ch, 10vw)); font-size: .65rem; }
}
@media print {
  @page { margin: 16mm; }
  :root { font-size: 13px; }
  body { font-size: 1rem; }
  main { max-width: none; padding: 0 0 0 1px; }
  a { color: inherit; text-decoration: none; }
  summary { list-style: none; }
  details::details-content { content-visibility: visible; }
  h2, h3, h5, summary, .note { break-after: avoid; }
  figure, tr, .stack, .timeline, .scroll { break-inside: avoid; }
  .axis { break-before: avoid; }
  .scroll, .wide { overflow: visible; }
  .scroll :is(th, td, td:not(.number, .verdict)) { min-width: 0; white-space: normal; }
}
`;
