import { oneLine } from '../../escape.js';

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

const BREAK = '\\allowbreak{}';
const NUMBER_IN_LIST = /^[[{(]*-?[\d.]{1,20}[\]})]*,?$/;

function escapeLetter(letter: string, next: string | undefined): string {
  if ('#$%&_{}'.includes(letter)) return `\\${letter}`;
  // Fonts join a doubled hyphen or comma into another mark.
  if (letter === next && '-,'.includes(letter)) return `${letter}{\\kern0pt}`;
  return COMMANDS[letter] ?? letter;
}

function escapeWord(word: string, joint: string): string {
  const letters = [...word];
  const escaped = letters.map((letter, at) => escapeLetter(letter, letters[at + 1])).join(joint);
  // TeX would break after a hyphen, and so take the sign from a number.
  return NUMBER_IN_LIST.test(word) && word.includes('-') && /[[\],]/.test(word)
    ? `\\mbox{${escaped}}`
    : escaped;
}

/** Text that TeX sets as it is written. With `breakable`, a long word may be broken, but never inside a number of a list. */
export function escapeLatex(text: string, breakable = false): string {
  return oneLine(text.normalize('NFC')).replace(/\S+/gu, (word) => {
    if (!breakable || [...word].length <= LONGEST_WORD) return escapeWord(word, '');
    return word
      .split(/(?<=,)(?!,)/)
      .map((item) => escapeWord(item, NUMBER_IN_LIST.test(item) ? '' : BREAK))
      .join(BREAK);
  });
}
