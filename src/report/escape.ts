/** Without what a terminal would obey or XML would refuse. Tabs and line feeds stay. */
export function printable(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

export function oneLine(text: string): string {
  return printable(text).replace(/[\t\n]+/g, ' ');
}

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** For the text and the quoted attributes of HTML, SVG and XML. */
export function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}

/** For a line or a table cell of GitHub's Markdown. */
export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]|~#$]/g, '\\$&')
    .replace(/[&<>]/g, (char) => ENTITIES[char] ?? char)
    .replace(/^(\s*)([-+](?=\s|-|$))/, '$1\\$2')
    .replace(/^(\s*\d+)([.)]\s)/, '$1\\$2');
}

/** A fenced block of Markdown that its content cannot close. */
export function markdownCode(text: string, language = ''): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${printable(text).trimEnd()}\n${fence}`;
}

/** A CSV field that no spreadsheet takes for a formula. Negative numbers stay numbers. */
export function escapeSpreadsheet(text: string): string {
  const number = /^-(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text);
  return !number && /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
}
