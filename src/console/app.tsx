import type { VNode } from 'preact';
import { api, ApiError, bodyOf } from './api.js';
import { useLoad } from './load.js';
import { SignIn } from './pages/sign-in.js';
import { Loaded } from './parts/states.js';
import { apiKey, CallerContext, signOuts } from './session.js';
import { Shell } from './shell.js';

export function App(): VNode {
  const key = apiKey.use();
  // Null when the service wants a key or a sign-in.
  const caller = useLoad(
    () =>
      bodyOf(api.GET('/v1/me')).catch((error: unknown) => {
        if (error instanceof ApiError && error.status === 401) return null;
        throw error;
      }),
    [key, signOuts.use()],
  );
  return (
    <Loaded load={caller}>
      {(found) =>
        found ? (
          <CallerContext.Provider value={found}>
            <Shell caller={found} />
          </CallerContext.Provider>
        ) : (
          <SignIn />
        )
      }
    </Loaded>
  );
}
