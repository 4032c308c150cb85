import { scrubber } from '../base/secrets.js';

/** The delegation token to send with each WebHDFS request. */
export function delegationToken(): string | undefined {
  return process.env.WEBHDFS_DELEGATION_TOKEN?.trim() || undefined;
}

/** The password of a gateway that asks for HTTP basic authentication. */
export function gatewayPassword(): string | undefined {
  return process.env.WEBHDFS_PASSWORD || undefined;
}

/** Values from the environment that must never be shown or stored. */
export function storageSecrets(): string[] {
  return [delegationToken(), gatewayPassword()].filter((secret) => secret !== undefined);
}

/** For text from a server, which may repeat the request. */
export function withoutSecrets(text: string): string {
  return scrubber(storageSecrets())?.(text) ?? text;
}
