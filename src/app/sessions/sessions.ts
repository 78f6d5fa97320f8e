// People who have signed in. Sessions are in the graph, so any instance knows them, and signing out ends one everywhere.
import { randomBytes } from 'node:crypto';
import { auditRecord } from '../../store/audit.js';
import { digest } from '../../store/format.js';
import type { Graph } from '../../store/graph.js';
import { createRecords, deleteRecords, readRecords } from '../../store/records.js';
import { findRevised } from '../../store/revisions.js';
import type { Role, SignInSettings } from '../contract/settings.js';
import { HOUR_MS } from '../jobs/periodic.js';
import type { PeriodicTask } from '../jobs/periodic.js';

const SESSION = 'session';
const SESSIONS_PER_WRITE = 50;

/** As the provider gives them. */
export interface Person {
  subject: string;
  name: string;
  groups: string[];
}

/** The higher role wins. It is worked out at each request, so a change of settings holds at once. */
function roleOf({ roles }: SignInSettings, groups: readonly string[]): Role | undefined {
  const held = roles.filter(({ group }) => groups.includes(group)).map(({ role }) => role);
  return held.includes('ops') ? 'ops' : held[0];
}

/** Resolves to the session's token, of which the graph keeps only a hash, or to undefined if the person has no role. */
export async function startSession(
  graph: Graph,
  settings: SignInSettings,
  { subject, name, groups }: Person,
): Promise<string | undefined> {
  const role = roleOf(settings, groups);
  if (!role) return undefined;
  const token = randomBytes(32).toString('base64url');
  const body: Person = { subject, name, groups: groups.filter((group) => roleOf(settings, [group])) };
  await createRecords(graph, [
    {
      kind: SESSION,
      id: digest(token),
      at: Date.now() + settings.sessionHours * HOUR_MS,
      body,
      tags: ['all'],
    },
    auditRecord({ actor: name, action: 'person.signed_in', subject, to: role }),
  ]);
  return token;
}

export async function readSession(
  graph: Graph,
  settings: SignInSettings,
  token: string,
): Promise<(Person & { role: Role }) | undefined> {
  const [session] = await readRecords<Person>(graph, SESSION, [digest(token)]);
  if (!session || session.at <= Date.now()) return undefined;
  const role = roleOf(settings, session.body.groups);
  return role && { ...session.body, role };
}

export function endSession(graph: Graph, token: string): Promise<void> {
  return deleteRecords(graph, SESSION, [digest(token)]);
}

export const sessionExpiry: PeriodicTask = {
  name: 'session expiry',
  everyMs: HOUR_MS,
  async run({ graph }, signal) {
    for (let isLeft = true; isLeft && !signal.aborted;) {
      const ended = await findRevised(graph, SESSION, ['all'], SESSIONS_PER_WRITE, Date.now());
      await deleteRecords(
        graph,
        SESSION,
        ended.map(({ id }) => id),
      );
      isLeft = ended.length === SESSIONS_PER_WRITE;
    }
  },
};
