// Marks are placed in percentages, so they fit any screen with their text at full size.
import { distinct, sum } from '../../../base/lists.js';
import { formatCount, plural } from '../../../base/units.js';
import type { Shape } from '../../document.js';
import { extentOf, spansWidely, ticksOf, type Extent } from '../../figures/scales.js';
import { details, markup, type Html, type Markup } from './markup.js';
import { diffPlans, type PlanLine } from './plan-diff.js';

type Of<Name> = Extract<Shape, { shape: Name }>;

const GUIDES: Record<string, string> = { '│': 'through', '├': 'through turn', '└': 'last turn' };

const percent = (share: number): string => `${(Math.min(1, Math.max(0, share)) * 100).toFixed(2)}%`;

function position(value: number, { log, min, max }: Extent): string {
  return percent(log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min));
}

function strip(label: string, height: number, marks: Markup, extent?: Extent): Html {
  const grid = extent && ticksOf(extent).map((tick) => position(tick, extent));
  const lines = grid?.map((x) => markup`<line class="grid" x1="${x}" x2="${x}" y2="100%"/>`);
  return markup`<div class="strip"><span>${label}</span><svg height="${height}">${lines}${marks}</svg></div>\n`;
}

function axis(extent: Extent): Html {
  const labels = ticksOf(extent).map(
    (tick) => markup`<text x="${position(tick, extent)}" y="13">${tick}</text>`,
  );
  return markup`<div class="strip axis"><span>seconds${extent.log && ' (log scale)'}</span><svg height="18">${labels}</svg></div>\n`;
}

function dotStrips({ rows }: Of<'dots'>): Html {
  const all = rows.flatMap(({ dots }) => dots);
  const values = all.map(({ value }) => value);
  const extent = extentOf(all, spansWidely(values, 10));
  const strips = rows.map(({ label, centre, dots }) => {
    const trials = distinct(dots.map(({ trial }) => trial));
    const circles = dots.map(({ value, trial, title, isFlagged }) => {
      const y = (trials.length > 1 ? 8 + (14 * trials.indexOf(trial)) / (trials.length - 1) : 15).toFixed(1);
      return markup`<circle class="sample${isFlagged && ' flagged'}" cx="${position(value, extent)}" cy="${y}" r="3.5"><title>${title}</title></circle>`;
    });
    const x = centre !== undefined && position(centre, extent);
    const line = x && markup`<line class="centre" x1="${x}" x2="${x}" y1="3" y2="27"/>`;
    return strip(label, 30, [line, circles], extent);
  });
  const rings = all.some(({ isFlagged }) => isFlagged) && ' Rings are flagged samples.';
  return markup`<p class="note">Each dot is a sample, with later trials lower. The line is the cell's time.${rings}</p><div class="dots">${strips}</div>${axis(extent)}`;
}

function stacks({ names, rows }: Of<'shares'>): Markup {
  return rows.map(({ label, shares }) => {
    const segments = shares.map(
      (share, at) =>
        markup`<rect class="part${at}" x="${percent(sum(shares.slice(0, at)))}" width="${percent(share)}" y="6" height="14"/>`,
    );
    const key = shares.map(
      (share, at) =>
        share >= 0.005 &&
        markup`<span><i class="part${at}"></i>${names[at]} ${Math.round(100 * share)}%</span> `,
    );
    return markup`<div class="stack">${strip(label, 22, segments)}<p class="key">${key}</p></div>\n`;
  });
}

function timeline({ end, rows }: Of<'spans'>): Html {
  const extent = extentOf([{ value: end }], false);
  const strips = rows.map(({ label, title, from, to }) => {
    const width = percent(Math.max(0.003, (to - from) / extent.max));
    const bar = markup`<rect class="stage" x="${position(from, extent)}" width="${width}" y="4" height="12"><title>${title}</title></rect>`;
    return strip(label, 20, bar, extent);
  });
  return markup`<div class="timeline">${strips}${axis(extent)}</div>`;
}

/** From a common zero, which is at the left unless some are negative. */
function bars({ rows }: Of<'bars'>): Markup {
  const values = [0, ...rows.map(({ value }) => value)];
  const [least, span] = [Math.min(...values), Math.max(...values) - Math.min(...values) || 1];
  const zero = percent(-least / span);
  return rows.map(({ label, link, about, text, value }) => {
    const name = link ? markup`<a href="#${link}">${label}</a>` : markup`<b>${label}</b>`;
    const bar = markup`<rect class="${value < 0 ? 'part3' : 'part0'}" x="${percent((Math.min(0, value) - least) / span)}" width="${percent(Math.abs(value) / span)}" y="3" height="14"/>`;
    return markup`<div class="move"><span>${name} ${about}</span><span class="number">${text}</span><svg height="20" aria-hidden="true">${bar}<line class="centre" x1="${zero}" x2="${zero}" y2="20"/></svg></div>\n`;
  });
}

/** The operators come first and wrap, so that a deep plan keeps its figures in view. */
function tree({ figures, lines, leftOut }: Of<'tree'>): Html {
  const head = figures.columns.map(({ name }) => markup`<th class="number">${name}</th>`);
  const body = lines.map(({ branch, label }, at) => {
    const [, name = '', rest = ''] = /^((?:Execute )?\w*)(.*)$/s.exec(label) ?? [];
    const guides = branch.match(/.{3}/g)?.map((piece) => markup`<i class="${GUIDES[piece.charAt(0)]}"></i>`);
    const cells = figures.rows[at]?.map((text) => markup`<td class="number">${text}</td>`);
    return markup`<tr><td><div class="branch">${guides}<span><b>${name}</b>${rest}</span></div></td>${cells}</tr>\n`;
  });
  return markup`<div class="wide" tabindex="0"><table class="operators"><thead><tr><th>operator</th>${head}</tr></thead><tbody>\n${body}</tbody></table></div>
${leftOut > 0 && markup`<p class="note">${formatCount(leftOut)} more operators are left out.</p>`}`;
}

function planSide(line: PlanLine | undefined, mark: 'del' | 'ins'): Html {
  const parts = line?.parts.map(({ text, changed }) =>
    changed && text ? markup`<${mark}>${text}</${mark}>` : text,
  );
  return markup`<td style="--depth:${line?.depth ?? 0}">${parts}</td>`;
}

/** Each plan beside the first. */
function sideBySide({ plans: [first, ...others], isOpen }: Of<'plans'>): Markup {
  if (!first) return undefined;
  return others.map((other, at) => {
    const rows = diffPlans(first.text, other.text);
    const count = rows.filter(({ changed }) => changed).length;
    const body = rows.map(
      ({ left, right, changed }) =>
        markup`<tr class="${changed && 'changed'}">${planSide(left, 'del')}${planSide(right, 'ins')}</tr>\n`,
    );
    return details(
      `${other.names} beside ${first.names}: ${plural(count, 'line differs', 'lines differ')}`,
      markup`<table class="plans"><thead><tr><th>${first.names}</th><th>${other.names}</th></tr></thead><tbody>\n${body}</tbody></table>`,
      isOpen && at === 0,
    );
  });
}

export function drawn(drawing: Shape): Markup {
  switch (drawing.shape) {
    case 'dots':
      return dotStrips(drawing);
    case 'shares':
      return stacks(drawing);
    case 'spans':
      return timeline(drawing);
    case 'bars':
      return bars(drawing);
    case 'tree':
      return tree(drawing);
    case 'plans':
      return sideBySide(drawing);
  }
}
