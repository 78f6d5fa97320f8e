import type { IncomingMessage } from 'node:http';
import { parseCookie } from 'cookie';
import type { Response } from 'express';
import type { SignInSettings } from '../app/contract/settings.js';

/** One of the console's cookies. No script can read it, and over HTTPS no other host can set it. */
export class Cookie {
  private readonly name: string;
  private readonly secure: boolean;

  constructor({ publicUrl }: SignInSettings, purpose: 'session' | 'attempt' | 'signed-out') {
    this.secure = publicUrl.startsWith('https:');
    this.name = `${this.secure ? '__Host-' : ''}kindred-${purpose}`;
  }

  read({ headers }: IncomingMessage): string | undefined {
    return parseCookie(headers.cookie ?? '')[this.name] || undefined;
  }

  /** Lax, since the way back from the provider starts at another site. */
  set(response: Response, value: string, lifeMs: number): void {
    response.cookie(this.name, value, {
      httpOnly: true,
      secure: this.secure,
      sameSite: 'lax',
      maxAge: lifeMs,
    });
  }

  clear(response: Response): void {
    this.set(response, '', 0);
  }
}
