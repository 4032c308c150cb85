import { remember, scrub } from '../base/scrub.js';

/** The delegation token to send with each WebHDFS request. */
export function delegationToken(): string | undefined {
  return process.env.WEBHDFS_DELEGATION_TOKEN?.trim() || undefined;
}

/** The password of a gateway that asks for HTTP basic authentication. */
export function gatewayPassword(): string | undefined {
  return process.env.WEBHDFS_PASSWORD || undefined;
}

/** These must never be shown or stored. */
export function rememberStorageSecrets(): void {
  remember([delegationToken(), gatewayPassword()].flatMap((value) => (value ? { value } : [])));
}

/** For text from a server, which may repeat the request. */
export function withoutSecrets(text: string): string {
  rememberStorageSecrets();
  return scrub(text);
}
