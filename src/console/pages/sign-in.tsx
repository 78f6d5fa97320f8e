import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, bodyOf } from '../api.js';
import { useLoad } from '../load.js';
import logo from '../logo.svg';
import { onFields } from '../parts/controls.js';
import type { Fields } from '../parts/controls.js';
import { Page } from '../parts/layout.js';
import { Failure, Loaded } from '../parts/states.js';
import { oneOf, route } from '../route.js';
import { signIn } from '../session.js';
import '../styles/desk.css';

interface Methods {
  provider: boolean;
  keys: boolean;
}

const FAILURES = {
  expired: 'That sign-in took too long, or began in another window. Try again.',
  refused: 'The sign-in was cancelled or refused.',
  no_role: 'Your account is in no group that may use Kindred. Ask for access, or use another account.',
  provider: "The sign-in service could not be reached, or did not accept Kindred. Kindred's log says why.",
  unavailable: 'Kindred could not reach its graph. Try again in a moment.',
};

async function readMethods(): Promise<Methods> {
  const ask = async (): Promise<{ data?: Methods; response: Response }> => {
    const response = await fetch('auth/methods');
    return { response, data: response.ok ? ((await response.json()) as Methods) : undefined };
  };
  return bodyOf(ask());
}

async function tryKey(field: Fields): Promise<void> {
  const key = field('key');
  if (!/^[ -~]+$/.test(key)) throw new Error('An API key has only ASCII characters.');
  const { role } = await bodyOf(api.GET('/v1/me', { headers: { authorization: `Bearer ${key}` } }));
  if (role === 'checkout')
    throw new Error('This key is for checkout. The console needs a reviewer or ops key.');
  signIn(key, field('remember') !== '');
}

function WithProvider(): VNode {
  const failed = oneOf(FAILURES, route.use().query.failed);
  const page = new URLSearchParams({ page: failed ? '' : location.hash });
  return (
    <>
      <Failure error={failed && new Error(FAILURES[failed])} />
      <button type="button" class="primary" onClick={() => location.assign(`auth/sign-in?${page}`)}>
        Sign in with your work account
      </button>
    </>
  );
}

function Form({ provider, keys }: Methods): VNode {
  const [error, setError] = useState<Error>();
  return (
    <form class="card" onSubmit={onFields((field) => void tryKey(field).catch(setError))}>
      <img src={logo} alt="" width={40} height={40} />
      <Page
        title="Sign in to Kindred"
        tab="Sign in"
        about={provider ? 'What you change is recorded under your name.' : 'Use your reviewer or ops key.'}
      />
      {provider && <WithProvider />}
      {provider && keys && <p class="or">or use a key</p>}
      {keys && (
        <>
          <label class="field">
            API key
            <input
              name="key"
              type="password"
              required
              autofocus={!provider}
              autocomplete="current-password"
            />
          </label>
          <label class="check">
            <input name="remember" type="checkbox" /> Stay signed in on this computer
          </label>
          <Failure error={error} />
          <button class={provider ? undefined : 'primary'}>Sign in</button>
        </>
      )}
    </form>
  );
}

export function SignIn(): VNode {
  const methods = useLoad(readMethods, []);
  return (
    <main class="sign-in">
      <Loaded load={methods}>{(found) => <Form {...found} />}</Loaded>
    </main>
  );
}
