// What counts as a secret. scrub.ts removes the ones that were found.
export const REDACTED = '*********(redacted)';

/** Spark's own list, and more. Also given to Spark, so it must be a Java pattern too. */
const SECRET_WORDS = [
  'secret(?!ar)|passw(?:or)?d|token(?!i[sz])|passphrase|authorization|auth[._-]user[._-]?info',
  '(?:access|account|api|private|encryption|session|signing|shared|(?<![a-z])(?:sse|sas))[._-]?keys?',
  // As whole words only: DB_PASS and pwd=, but not bypass or passthrough.
  '(?<![a-z])(?:db|pg|sql|user|admin)?(?:pass|pwd)(?![a-z/])|credentials?(?![a-z])',
  // What Hadoop's hadoop.security.sensitive-config-keys adds to those, and Azure's shared access signatures.
  'fs\\.(?:s3a\\.encryption\\.algorithm|(?:azure|adl)\\.oauth2|azure\\.sas\\.|gs\\.(?:encryption|proxy|auth))',
].join('|');

/** What Spark is told to hide in its event log and UI. */
export const SECRETS_FOR_SPARK = `(?i)${SECRET_WORDS}|delegation=|://[^/:@]*:[^/]+@|jdbc:[\\w:]+:[^/:@]+/.+@`;

const SECRET_NAME = new RegExp(SECRET_WORDS, 'i');
const SECRET_ENDING = new RegExp(`(?:${SECRET_WORDS})$`, 'i');
/** These name the class that fetches a secret. */
const PROVIDER = /providers?(?:\.(?:type|class))?$/i;
/** With a number for a value, these are a count or a warehouse's surrogate key: max_tokens, account_key. */
const COUNT =
  /(?<![a-z])(?:max|min|num|count|limit|length|size|interval|timeout|tokens|(?:account|session).?key)(?![a-z])/i;

/** Settings by which users add to the lists of Spark and Hadoop. They describe secrets and hold none. */
const KEY_RULE = /^spark\.(?:redaction|sql\.redaction\.options)\.regex$/;
const TEXT_RULE = /^spark\.(?:sql\.)?redaction\.string\.regex$/;
const HADOOP_RULE = /^(?:spark\.hadoop\.)?hadoop\.security\.sensitive-config-keys$/;

const ASSIGNMENT = /(?<![\w.-])([\w.-]+)=(?=(\{[^}]*\}|"[^"]+"|'[^']+'|[^\s&;"']+))/g;
const INSIDE_TEXT = [
  /(?:delegation|[?&](?:[\w-]+-)?sig(?:nature)?)=([^\s&;"']+)/gi,
  /\b(?:Bearer|Authorization: *\w+) +([\w.~+/=-]{6,})/g,
  // As Oracle's URLs have it.
  /\bjdbc:[\w:]+:[^\s/:@]+\/(\S+)@/gi,
  /:\/\/[^/\s:@]*:([^/\s]+)@/g,
  // A key of AWS may hold a slash.
  /\bs3[an]?:\/\/[^/\s:@]+:([^\s@]+)@/g,
  // A token in place of the user.
  /\bhttps?:\/\/([\w-]{20,})@/g,
];

const usersRules = { keys: [] as RegExp[], texts: [] as RegExp[] };

/** Undefined for what only Java can read. */
function fromJava(pattern: string): RegExp | undefined {
  try {
    return new RegExp(pattern.replaceAll('(?i)', ''), pattern.includes('(?i)') ? 'gi' : 'g');
  } catch {
    return undefined;
  }
}

/** If a setting says what else to redact, that holds from now on. False if its pattern cannot be read. */
export function followRule(key: string, value: string): boolean {
  const isList = HADOOP_RULE.test(key);
  if (!isList && !KEY_RULE.test(key) && !TEXT_RULE.test(key)) return true;
  const patterns = (isList ? value.split(/\s*[,\n]\s*/) : [value]).map((one) => one.trim()).filter(Boolean);
  const rules = patterns.flatMap((pattern) => fromJava(pattern) ?? []);
  usersRules[TEXT_RULE.test(key) ? 'texts' : 'keys'].push(...rules);
  return rules.length === patterns.length;
}

/** Words in camel case are parted, so that dbPass counts. */
const parted = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, '.');

function isSecret(name: string, value: string): boolean {
  if (/^(true|false|)$/i.test(value)) return false;
  if (usersRules.keys.some((rule) => name !== '' && name.search(rule) >= 0)) return true;
  if (PROVIDER.test(name) || (/^\d+$/.test(value) && COUNT.test(parted(name)))) return false;
  return SECRET_NAME.test(name) || SECRET_NAME.test(parted(name));
}

/** Stricter, for names in code: DB_PASSWORD holds a secret, and PASSWORD_COLUMN does not. */
export function endsAsSecret(name: string): boolean {
  return SECRET_ENDING.test(name) || SECRET_ENDING.test(parted(name));
}

/** What the user's spark.redaction.string.regex finds. */
export function secretsByRule(text: string): string[] {
  return usersRules.texts.flatMap((rule) => text.match(rule) ?? []).filter(Boolean);
}

/** The secrets in a named value: all of it if the name says so, or else passwords in URLs and JVM options. */
export function secretsIn(key: string, value: string): string[] {
  if ([KEY_RULE, TEXT_RULE, HADOOP_RULE].some((rule) => rule.test(key))) return [];
  if (isSecret(key, value)) return [value];
  const assigned = [...value.matchAll(ASSIGNMENT)].flatMap(([, name = '', given = '']) =>
    isSecret(name, given) ? given.replace(/^[{"'](.+)[}"']$/, '$1') : [],
  );
  const inside = INSIDE_TEXT.flatMap((pattern) =>
    [...value.matchAll(pattern)].map((match) => match[1] ?? ''),
  );
  return [...new Set([...assigned, ...inside, ...secretsByRule(value)])];
}

export function redact(
  key: string,
  value: string,
  hide: (secret: string) => string = () => REDACTED,
): string {
  const secrets = secretsIn(key, value).sort((a, b) => b.length - a.length);
  if (secrets.length === 0) return value;
  if (secrets[0] === value) return hide(value);
  // In one pass, so that a short secret is not found in what replaced another.
  return value.replace(new RegExp(secrets.map(literally).join('|'), 'g'), hide);
}

/** As a pattern. */
export function literally(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

export function redactAll(settings: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, redact(key, value)]));
}

/** One word of a command line, which may be NAME=VALUE, --name=VALUE or --conf=NAME=VALUE. */
export function redactWord(word: string): string {
  const [, start = '', key = '', value = word] =
    /^((?:--(?:conf|var|param)=)?([\w.-]+)=)(.*)$/s.exec(word) ?? [];
  return start + redact(key, value);
}

/** Python, less the quoted text on each line that names a secret, and less the passwords in its URLs. */
export function redactCode(source: string): string {
  const quoted = /(["'])((?:\\.|(?!\1).)+)\1/g;
  return source.replace(/^.+$/gm, (line) =>
    line.replace(quoted, (whole, quote: string, text: string, at: number) => {
      const isValue = secretsIn(line.slice(0, at), text).includes(text);
      return isValue ? quote + REDACTED + quote : redact('', whole);
    }),
  );
}
