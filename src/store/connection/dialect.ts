// Neptune supports clients of its own TinkerPop line only. Kindred's steps and values are written alike by the drivers
// of both lines, as a test checks. The one thing that differs is how a traversal carries its timeout.
import gremlin from 'gremlin';
import { isEngineFrom } from '../../adapters/neptune/engine.js';

/** Gives the source instruction that sets a traversal's timeout, in GraphSON. */
export type Dialect = (timeoutMs: number) => string;

const TIMEOUT = 'evaluationTimeout';
const FIRST_ENGINE_ON_3_8 = '1.5';

function spokenBy({ structure }: typeof gremlin): Dialect {
  const writer = new structure.io.GraphSONWriter();
  return (timeoutMs) => {
    const { bytecode } = new structure.Graph().traversal().with_(TIMEOUT, timeoutMs) as unknown as {
      bytecode: unknown;
    };
    const { '@value': written } = writer.adaptObject(bytecode) as { '@value': { source: unknown[] } };
    return JSON.stringify(written.source[0]);
  };
}

/** For an engine that does not say its version: the servers of both lines read this, though no driver writes it. */
const COMMON: Dialect = (timeoutMs) => JSON.stringify(['with', TIMEOUT, timeoutMs]);

export async function dialectOf(engineVersion?: string): Promise<Dialect> {
  if (engineVersion === undefined) return COMMON;
  return spokenBy(
    isEngineFrom(engineVersion, FIRST_ENGINE_ON_3_8) ? (await import('gremlin38')).default : gremlin,
  );
}
