// OpenID Connect's authorization code flow, with PKCE.
import * as oidc from 'openid-client';
import type { SignInSettings } from '../contract/settings.js';
import type { Person } from './sessions.js';

/** What a browser must bring back from the provider, to show that it is the one that set out. */
export interface Attempt {
  state: string;
  nonce: string;
  verifier: string;
}

type Claims = Record<string, unknown>;

const TIMEOUT_SECONDS = 10;
const MAX_NAME_LENGTH = 200;

/** By its whole name, which may be a URL, or else by a path such as `realm_access.roles`. */
function claimOf(claims: Claims, name: string): unknown {
  return (
    claims[name] ?? name.split('.').reduce<unknown>((within, key) => (Object(within) as Claims)[key], claims)
  );
}

function nameIn(claims: Claims, name: string): string {
  const value = claimOf(claims, name);
  if (typeof value !== 'string') return '';
  const tidy = value.slice(0, MAX_NAME_LENGTH).replace(/[\p{Cc}\p{Cs}\s]+/gu, ' ');
  return tidy.trim();
}

export class Provider {
  private discovered?: Promise<oidc.Configuration>;
  private readonly callback: URL;

  constructor(private readonly settings: SignInSettings) {
    this.callback = new URL('auth/callback', settings.publicUrl);
  }

  /** Where to send the browser. `isFresh` makes the provider ask who it is, even if it remembers. */
  async begin(isFresh: boolean): Promise<{ url: URL; attempt: Attempt }> {
    const configuration = await this.configuration();
    const attempt = {
      state: oidc.randomState(),
      nonce: oidc.randomNonce(),
      verifier: oidc.randomPKCECodeVerifier(),
    };
    const hasGroups = configuration.serverMetadata().scopes_supported?.includes('groups');
    const url = oidc.buildAuthorizationUrl(configuration, {
      redirect_uri: this.callback.href,
      scope: this.settings.scopes ?? `openid profile email${hasGroups ? ' groups' : ''}`,
      state: attempt.state,
      nonce: attempt.nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(attempt.verifier),
      code_challenge_method: 'S256',
      ...(isFresh && { prompt: 'login' }),
    });
    return { url, attempt };
  }

  /** `query` is the one with which the browser came back. */
  async finish(query: string, { state, nonce, verifier }: Attempt): Promise<Person> {
    const configuration = await this.configuration();
    const tokens = await oidc.authorizationCodeGrant(configuration, new URL(query, this.callback), {
      expectedState: state,
      expectedNonce: nonce,
      pkceCodeVerifier: verifier,
    });
    const own = tokens.claims() as oidc.IDToken;
    const { groupsClaim, nameClaim } = this.settings;
    // Some providers put these in the ID token, and some give them only when asked.
    const isWhole = [groupsClaim, nameClaim].every((name) => claimOf(own, name) !== undefined);
    const claims: Claims =
      isWhole || !configuration.serverMetadata().userinfo_endpoint
        ? own
        : { ...(await oidc.fetchUserInfo(configuration, tokens.access_token, own.sub)), ...own };
    const names = [nameClaim, 'preferred_username', 'email', 'sub'].map((name) => nameIn(claims, name));
    return {
      subject: nameIn(claims, 'sub'),
      name: names.find(Boolean) ?? '',
      groups: [claimOf(claims, groupsClaim)].flat().filter((group) => typeof group === 'string'),
    };
  }

  /** Read at the first sign-in, so that a provider that is down keeps no instance from starting. */
  private configuration(): Promise<oidc.Configuration> {
    return (this.discovered ??= this.discover().catch((error: unknown) => {
      this.discovered = undefined;
      throw error;
    }));
  }

  private discover(): Promise<oidc.Configuration> {
    const { issuer, clientId, clientSecret } = this.settings;
    const authenticate: oidc.ClientAuth = (server, ...rest) => {
      const takesBasic =
        server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
      const method = takesBasic ? oidc.ClientSecretBasic : oidc.ClientSecretPost;
      (clientSecret === undefined ? oidc.None() : method(clientSecret))(server, ...rest);
    };
    return oidc.discovery(new URL(issuer), clientId, undefined, authenticate, {
      timeout: TIMEOUT_SECONDS,
      // The settings allow http on loopback only.
      execute: issuer.startsWith('http:') ? [oidc.allowInsecureRequests] : [],
    });
  }
}
