import type { YAMLError } from 'yaml';
import type { SourceProblem } from '../model/problems.js';

export const YAML_REMEDY =
  'Check the indentation and brackets here, and quote text that holds : # * or a comma.';

/** What text copied from a web page brings with it, and YAML's own messages would not name. */
const PASTED = [
  { pattern: /^```/m, cause: 'a Markdown fence', remedy: 'Remove the ``` lines.' },
  {
    pattern: /(^ *-?|:)\u00a0/m,
    cause: 'a no-break space',
    remedy: 'Replace no-break spaces with ordinary ones.',
  },
];

/** Explains a syntax error. Later ones mostly follow from the first. */
export function syntaxProblem(text: string, { code, message, pos }: YAMLError): SourceProblem {
  for (const { pattern, cause, remedy } of PASTED) {
    const offset = text.search(pattern);
    if (offset >= 0) return { offset, message: `not valid YAML: this line has ${cause}`, remedy };
  }
  const [offset] = pos;
  if (code === 'MULTIPLE_DOCS')
    return { offset, message: 'a second YAML document starts here', remedy: 'Keep one suite in a file.' };
  const remedy = code === 'TAB_AS_INDENT' ? 'Indent with spaces.' : YAML_REMEDY;
  return { offset, message: `not valid YAML: ${message}`, remedy };
}
