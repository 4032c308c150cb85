import { escapeXml } from '../../escape.js';

/** Markup that is safe as it is. Everything else is escaped on its way into a template. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Markup = Html | string | number | false | undefined | Markup[];

function render(value: Markup): string {
  if (value instanceof Html) return value.markup;
  if (Array.isArray(value)) return value.map(render).join('');
  return value === undefined || value === false ? '' : escapeXml(String(value));
}

/** Not named `html`, since Prettier would re-indent those templates, and white space shows in the page. */
export function markup(literals: TemplateStringsArray, ...values: Markup[]): Html {
  return new Html(literals.map((literal, index) => literal + render(values[index])).join(''));
}

export function details(summary: Markup, body: Markup, isOpen: boolean): Html {
  return markup`<details${isOpen && ' open'}><summary>${summary}</summary>\n${body}</details>\n`;
}
