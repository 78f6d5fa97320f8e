import { forgetLabels } from './labels.js';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { operations } from '../client/schema.js';
import { announce } from './parts/notice.js';
import { signal } from './signal.js';
import type { Signal } from './signal.js';

const STORED = 'kindred.key';

export type Caller = operations['getCaller']['responses'][200]['content']['application/json'];

export const CallerContext = createContext<Caller | undefined>(undefined);
export const useIsOps = (): boolean => useContext(CallerContext)?.role === 'ops';

/** A browser may refuse storage. The key then lasts as long as the page. */
function withStorage<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export const apiKey = signal(
  withStorage(() => sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED)) ?? undefined,
);

const searches: { set: (value: undefined) => void }[] = [];

/** For what was searched for. It is personal data, so it stays out of the address, and goes at sign-out. */
export function privateSignal<Value>(): Signal<Value | undefined> {
  const search = signal<Value | undefined>(undefined);
  searches.push(search);
  return search;
}

export function signIn(key: string, remember: boolean): void {
  withStorage(() => (remember ? localStorage : sessionStorage).setItem(STORED, key));
  apiKey.set(key);
}

/** Counts the times that a key or a session has ended, after which the service is asked again who is calling. */
export const signOuts = signal(0);

export const isSignedIn = ({ person }: Caller): boolean => person === true || apiKey.get() !== undefined;

export function forgetCaller(): void {
  withStorage(() => [sessionStorage, localStorage].forEach((storage) => storage.removeItem(STORED)));
  for (const each of [apiKey, ...searches]) each.set(undefined);
  forgetLabels();
  signOuts.set(signOuts.get() + 1);
}

// Signing out in one tab signs out of every tab that shares the session, or the remembered key.
const otherTabs = new BroadcastChannel('kindred.signed-out');
otherTabs.onmessage = () => apiKey.get() === undefined && forgetCaller();
addEventListener('storage', ({ key, newValue }) => {
  if (key === STORED && newValue === null) forgetCaller();
});

export async function signOut(): Promise<void> {
  if (apiKey.get() === undefined) {
    const reply = await fetch('auth/sign-out', { method: 'POST' }).catch(() => undefined);
    if (!reply?.ok) return announce('You are still signed in, since Kindred did not answer. Try again.');
    otherTabs.postMessage(null);
  }
  forgetCaller();
}
