import { oneLine } from '../escape.js';

const COMMANDS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\textquotedbl{}',
  "'": '\\textquotesingle{}',
  '`': '\\textasciigrave{}',
  // After the end of a row, TeX would take these as its options.
  '[': '{[}',
  ']': '{]}',
  '*': '{*}',
};

/** The longest stretch with no space that may stay unbroken in a narrow column. */
const LONGEST_WORD = 14;

function escapeLetter(letter: string, next: string | undefined): string {
  if ('#$%&_{}'.includes(letter)) return `\\${letter}`;
  // Fonts join a doubled hyphen or comma into another mark.
  if (letter === next && '-,'.includes(letter)) return `${letter}{\\kern0pt}`;
  return COMMANDS[letter] ?? letter;
}

/** Text that TeX sets as it is written. With `breakable`, a long word may be broken, with no hyphen. */
export function escapeLatex(text: string, breakable = false): string {
  return oneLine(text.normalize('NFC')).replace(/\S+/gu, (word) => {
    const letters = [...word];
    const joint = breakable && letters.length > LONGEST_WORD ? '\\allowbreak{}' : '';
    return letters.map((letter, at) => escapeLetter(letter, letters[at + 1])).join(joint);
  });
}

/** A file name that \input and \includegraphics take on any engine. `at` keeps changed names apart. */
export function latexName(name: string, at: number): string {
  const plain = name.replace(/[^A-Za-z0-9-]+/g, '-').slice(0, 60);
  return plain === name ? name : `${plain}_${at + 1}`.replace(/^-+/, '');
}
