// The secrets that this command has met, and their removal from whatever it stores.
import { createHash } from 'node:crypto';
import { literally, redact, REDACTED, secretsIn } from './secrets.js';

export interface Secret {
  value: string;
  /** The text before it, where it was given. A short secret is known only by that. */
  before?: string;
}

/** Gives what is stored in a secret's place. */
export type Hide = (secret: string | number) => string;

/** Anything shorter would be found all over the logs by chance. */
export const SHORTEST_SEARCHED = 6;
/** Spark and bench cut long text. This much of a secret's start, before a cut, is removed too. */
const SHORTEST_CUT = 8;
/** A line of a longer secret, such as a private key, is searched for by itself from this length. */
const SHORTEST_LINE = 16;

/** A secret as it is written, and as JSON, URLs, SQL and Spark's plans write it. */
function formsOf(value: string): string[] {
  const hex = Buffer.from(value).toString('hex');
  const lines = value.split('\n').map((line) => line.trim());
  const decoded = value.replace(/%([0-7][\da-f])/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  return [
    value,
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(Buffer.from(value).toString()),
    decoded,
    value.replaceAll("'", "''"),
    value.replace(/['\\]/g, '\\$&'),
    hex,
    hex.toUpperCase(),
    ...lines.filter((line) => line.length >= SHORTEST_LINE),
  ].filter((form) => form.length >= SHORTEST_SEARCHED);
}

const known = new Map<string, Secret>();
/** Longest first. */
let forms: string[] = [];
/** Finds the start of a form, or in its group the whole of a short secret. */
let finder: RegExp | undefined;

export function knownSecrets(): Secret[] {
  return [...known.values()];
}

export function remember(secrets: Secret[]): void {
  const count = known.size;
  for (const { value, before } of secrets) {
    if (value === REDACTED) continue;
    if (value.length >= SHORTEST_SEARCHED) known.set(value, { value });
    else if (value && before) known.set(`${before}\0${value}`, { value, before });
  }
  if (known.size === count) return;
  const all = knownSecrets();
  forms = [...new Set(all.flatMap(({ value, before }) => (before ? [] : formsOf(value))))];
  forms.sort((a, b) => b.length - a.length);
  const starts = forms.map((form) => literally(form.slice(0, SHORTEST_SEARCHED)));
  const short = all.flatMap(({ value, before }) =>
    before ? `(?<=${literally(before)})${literally(value)}(?!\\w)` : [],
  );
  finder = new RegExp([...starts, `(${short.join('|') || '(?!)'})`].join('|'), 'g');
}

/** The secrets in a named value, which follows the text `before`. */
export function secretsAt(name: string, value: string, before = `${name}=`): Secret[] {
  return secretsIn(name, value).flatMap((secret) => {
    const places = value.matchAll(new RegExp(`(?<=^|[:=/{"' ])${literally(secret)}(?!\\w)`, 'g'));
    const leads = Array.from(places, ({ index }) => value.slice(0, index) || before);
    return (leads.length > 0 ? leads : ['']).map((lead) => ({ value: secret, before: lead }));
  });
}

/** How much of `form` stands at this place as a secret: all of it, its start before a cut, or nothing. */
function lengthAt(text: string, at: number, form: string): number {
  let length = 0;
  while (length < form.length && text[at + length] === form[length]) length++;
  const end = at + length;
  if (length < form.length) {
    const isCut = text.startsWith('...', end) || text[end] === '…' || (at > 0 && end === text.length);
    return isCut && length >= SHORTEST_CUT ? length : 0;
  }
  const isPartOfNumber = /^\d+$/.test(form) && /\d/.test(text.charAt(at - 1) + text.charAt(end));
  return isPartOfNumber ? 0 : length;
}

/** Text, less the known secrets. */
export function scrub(text: string, hide: Hide = () => REDACTED): string {
  if (!finder) return text;
  // A secret may be a part of that mark.
  if (text.includes(REDACTED))
    return text
      .split(REDACTED)
      .map((part) => scrub(part, hide))
      .join(REDACTED);
  let [result, done] = ['', 0];
  finder.lastIndex = 0;
  for (let match; (match = finder.exec(text));) {
    const { index: at, 1: short = '' } = match;
    const length = Math.max(short.length, ...forms.map((form) => lengthAt(text, at, form)));
    finder.lastIndex = at + Math.max(1, length);
    if (length === 0) continue;
    result += text.slice(done, at) + hide(text.slice(at, at + length));
    done = at + length;
  }
  return result + text.slice(done);
}

/** As long as the secret, so that a binary file stays whole, and another for each, so that answers still differ. */
function maskOf(form: string): Buffer {
  const size = Buffer.byteLength(form);
  const tag = createHash('sha256').update(form).digest('base64url').slice(0, 8);
  return Buffer.from(`*${tag}`.padEnd(size, '*').slice(0, size));
}

function swapped(bytes: Buffer, pairs: Buffer[][]): Buffer {
  let result = bytes;
  for (const [from, to] of pairs as [Buffer, Buffer][]) {
    for (let at = result.indexOf(from); at >= 0; at = result.indexOf(from, at + from.length)) {
      if (result === bytes) result = Buffer.from(bytes);
      to.copy(result, at);
    }
  }
  return result;
}

const masks = (): Buffer[][] => forms.map((form) => [Buffer.from(form), maskOf(form)]);

/** For what is compared later. It returns `bytes` itself if they hold no secret. */
export function masked(bytes: Buffer): Buffer {
  return swapped(bytes, masks());
}

/** Puts back the secrets that this command knows. */
export function unmasked(bytes: Buffer): Buffer {
  return swapped(
    bytes,
    masks().map((pair) => pair.reverse()),
  );
}

/** In bench's JSON, these hold its own words, ids and paths. A password may be any word, and must not damage them. */
const STRUCTURE = new Set(
  [
    'id suite query variant reference cell dataset config axes ignore orderedBy anyListOrder order saveTo uris',
    'type kind status format sink storage protocol mode phase take verdict outcome unchecked writes where flags',
    'file arrow plan operators log folder cwd helpers imported digest restDigest fingerprint commit machine heat',
    'differing',
  ].flatMap((keys) => keys.split(' ')),
);
/** These hold values by the user's names, and a name can say that its value is a secret. */
const NAMED = new Set(['conf', 'benchConf', 'variables', 'var', 'params', 'param', 'options']);

/** For a name, which is left alone unless it has the look of an expression or a URL. */
export function scrubName(name: string, hide?: Hide): string {
  return /[(@?]/.test(name) ? scrub(name, hide) : name;
}

function scrubNamed(name: string, value: unknown, hide: Hide): unknown {
  if (typeof value === 'number') return redact(name, String(value)) === REDACTED ? hide(value) : value;
  if (typeof value !== 'string') return value;
  const rest = scrub(value, hide);
  return rest === value ? redact(name, value, hide) : rest;
}

/** One of bench's own JSON values, less its secrets. Keys, and what holds the value together, stay. */
export function scrubJson<T>(json: T, hide?: Hide): T {
  const walk = (value: unknown, key: string): unknown => {
    if (typeof value === 'string') {
      if (key === 'columns' && !hide) return masked(Buffer.from(value)).toString();
      return (STRUCTURE.has(key) ? scrubName : scrub)(value, hide);
    }
    if (Array.isArray(value)) return value.map((item) => walk(item, key));
    if (typeof value !== 'object' || value === null) return value;
    const inner = ([name, item]: [string, unknown]): unknown => {
      if (NAMED.has(key)) return scrubNamed(name, item, hide ?? (() => REDACTED));
      // The keys of these are the user's, and say nothing of their values.
      return walk(item, /^(config|axes|helpers|imported|table)$/.test(key) ? key : name);
    };
    return Object.fromEntries(Object.entries(value).map((entry) => [entry[0], inner(entry)]));
  };
  return walk(json, '') as T;
}
