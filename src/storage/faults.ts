import { EnvironmentError, errorCode, errorMessage } from '../base/errors.js';
import { formatDuration } from '../base/units.js';
import { answerTimeoutMs } from './endpoint.js';
import { withoutSecrets } from './secrets.js';

export type FaultKind =
  'missing' | 'standby' | 'unreachable' | 'safe-mode' | 'passing' | 'stalled' | 'lasting';

/** A failed WebHDFS request, in plain words. Its kind says whether to try again. */
export class HdfsFault extends EnvironmentError {
  constructor(
    readonly kind: FaultKind,
    message: string,
    remedy: string,
  ) {
    super(withoutSecrets(message), withoutSecrets(remedy));
  }
}

const LEAVE_SAFE_MODE =
  'Wait for it to end, or ask its administrator to run `hdfs dfsadmin -safemode leave`.';
const MORE_QUOTA = 'Remove files, choose another folder, or ask for a larger quota. Each replica counts.';
const SEE_LOG = "See the NameNode's log.";
const CREDENTIALS =
  'Set WEBHDFS_DELEGATION_TOKEN to a valid token, or for a gateway put user@ in the URL and set WEBHDFS_PASSWORD.\n' +
  'bench does not do Kerberos (SPNEGO) itself.';

// Matched against the class and the message together, since a DataNode wraps what the NameNode told it.
const EXCEPTIONS: [pattern: RegExp, kind: FaultKind, cause: string, remedy: string][] = [
  [
    /StandbyException|in state standby/,
    'standby',
    'the NameNode is on standby',
    'List every NameNode: http://one:9870,two:9870/folder.',
  ],
  [
    /turned on manually|Resources are low/,
    'lasting',
    'HDFS is held in safe mode, so it is read-only',
    LEAVE_SAFE_MODE,
  ],
  [
    /SafeModeException|in safe mode/,
    'safe-mode',
    'HDFS is in safe mode, so it is read-only',
    LEAVE_SAFE_MODE,
  ],
  [/NSQuotaExceeded|NameSpace quota/, 'lasting', 'the quota on the number of files is used up', MORE_QUOTA],
  [/QuotaExceeded|QuotaByStorageType|DiskSpace quota/, 'lasting', 'the space quota is used up', MORE_QUOTA],
  [
    /InvalidToken|^SecurityException|^AuthenticationException/,
    'lasting',
    'the credentials were refused',
    CREDENTIALS,
  ],
  [
    /AccessControlException|AuthorizationException/,
    'lasting',
    'permission denied',
    'Choose a folder that you may use, or act as another user with HADOOP_USER_NAME.',
  ],
  [
    /ParentNotDirectory|is not a directory/,
    'lasting',
    'a file is in the way of this folder',
    'Choose another path.',
  ],
  [/^FileNotFoundException/, 'missing', 'no such file or folder', 'Check the path with `bench hdfs ls`.'],
  [/FileAlreadyExists/, 'lasting', 'something else is already there', 'Choose another path.'],
  [
    /InvalidPath|not a valid DFS filename|PathComponentTooLong|maximum path component name limit/,
    'lasting',
    'HDFS does not allow this name',
    'Use a name with no colon, of at most 255 bytes.',
  ],
  [
    /could only be written to|Failed to find datanode/,
    'passing',
    'no DataNode can take the data',
    'Check that the DataNodes are running and have free space.',
  ],
  [
    /BlockMissingException|Could not obtain block|No active nodes contain/,
    'passing',
    'no DataNode that holds the data answers',
    'Check that the DataNodes are running.',
  ],
  [
    /RetriableException|RecoveryInProgress|Timeout|ConnectException|EOFException/,
    'passing',
    'HDFS is busy',
    'Try again later.',
  ],
];

const causeOf = (error: unknown): string => errorCode(error) ?? errorMessage(error);

function remoteException(body: unknown): { exception?: string; message?: string } | undefined {
  try {
    const parsed: unknown = typeof body === 'string' ? JSON.parse(body) : body;
    return (parsed as { RemoteException?: object } | undefined)?.RemoteException;
  } catch {
    return undefined;
  }
}

export function notWebHdfs(origin: string, answer: string): HdfsFault {
  return new HdfsFault(
    'lasting',
    `${origin} does not answer as WebHDFS (${answer})`,
    "Give the NameNode's HTTP port (usually 9870), not its RPC port. For a gateway, end its path with /webhdfs/v1.",
  );
}

/** The fault in an answer that was not the one hoped for. */
export function answerFault(origin: string, path: string, status: number, body: unknown): HdfsFault {
  const remote = remoteException(body);
  if (remote) {
    const text = `${remote.exception}: ${remote.message ?? ''}`;
    const said = `HDFS said: ${(remote.message ?? remote.exception ?? '').split('\n')[0]}`;
    const known = EXCEPTIONS.find(([pattern]) => pattern.test(text));
    const [, kind, cause, remedy] = known ?? [null, 'lasting', `refused with ${remote.exception}`, SEE_LOG];
    const advice = kind === 'missing' ? remedy : `${remedy}\n${said}`;
    return new HdfsFault(kind, `${path} on ${origin}: ${cause}`, advice);
  }
  if (status === 401 || status === 403) {
    return new HdfsFault('lasting', `${origin} wants credentials (HTTP ${status})`, CREDENTIALS);
  }
  if (status >= 500 || status === 408 || status === 429) {
    return new HdfsFault('passing', `${origin} is failing (HTTP ${status})`, 'Try again later.');
  }
  return notWebHdfs(origin, `HTTP ${status}`);
}

/** The fault in a request that got no answer. */
export function networkFault(origin: string, error: unknown): HdfsFault {
  const code = causeOf(error);
  if (/CERT|SIGNATURE/.test(code)) {
    return new HdfsFault(
      'lasting',
      `the certificate of ${origin} is not trusted (${code})`,
      "Use the host name in the certificate, and point NODE_EXTRA_CA_CERTS at its authority's PEM file.",
    );
  }
  if (/^(HPE_|EPROTO|ERR_SSL)/.test(code))
    return notWebHdfs(origin, 'another protocol: check http against https');
  return new HdfsFault(
    'unreachable',
    `the NameNode at ${origin} cannot be reached (${code})`,
    'Check the address, and that HDFS is running.',
  );
}

export function dataNodeFault(host: string, error: unknown): HdfsFault {
  return new HdfsFault(
    'unreachable',
    `the DataNode at ${host} cannot be reached (${causeOf(error)}), though the NameNode answers`,
    'Behind Docker or NAT a DataNode gives an address that works only inside. Give one that works here with\n' +
      '--datanode HOST[:PORT], such as --datanode localhost:9864.',
  );
}

/** The fault in a transfer that had begun. */
export function brokenTransfer(path: string, host: string, error: unknown): HdfsFault {
  const remedy = "Check the network and the DataNode's log, then try again.";
  if (errorCode(error) !== 'ETIMEDOUT')
    return new HdfsFault('passing', `${path}: the connection to ${host} was cut (${causeOf(error)})`, remedy);
  return new HdfsFault(
    'stalled',
    `${path}: the transfer stalled, as ${host} was silent for ${formatDuration(answerTimeoutMs() / 1000)}`,
    `${remedy} WEBHDFS_TIMEOUT=2m allows a slow server more time.`,
  );
}
