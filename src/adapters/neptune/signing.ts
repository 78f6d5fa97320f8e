import { Sha256 } from '@aws-crypto/sha256-js';
import { SignatureV4 } from '@smithy/signature-v4';
import type { SignatureV4Init } from '@smithy/signature-v4';

/** Gives the headers that sign one GET, such as a WebSocket handshake, with a session token if the credentials have one. */
export function handshakeSigner(
  region: string,
  credentials: SignatureV4Init['credentials'],
): (url: string) => Promise<Record<string, string>> {
  const signer = new SignatureV4({
    service: 'neptune-db',
    region,
    credentials,
    sha256: Sha256,
    applyChecksum: false,
  });
  return async (url) => {
    const { host, hostname, pathname, searchParams } = new URL(url);
    const query = Object.fromEntries(searchParams);
    const request = { method: 'GET', protocol: 'https:', hostname, path: pathname, query, headers: { host } };
    return (await signer.sign(request)).headers;
  };
}
