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
  const secrets = [delegationToken(), gatewayPassword()].filter((secret) => secret !== undefined);
  return [...new Set([...secrets, ...secrets.map(encodeURIComponent)])];
}

/** For text from a server, which may repeat the request. */
export function withoutSecrets(text: string): string {
  return storageSecrets().reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}
