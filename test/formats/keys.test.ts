import { candidateKeysV1 } from '../../src/domain/identity/v1/derive.js';
import { DIRECTORY, readDirectory } from '../../src/store/directory.js';
import { __, add, TextP } from '../../src/store/gremlin.js';
import { startService } from '../support/service.js';

const HOME = { address: '58 Quillow Street', postcode: '44408' };
const person = (last_name, more = {}) => ({ first_name: 'Marguerite', last_name, ...HOME, ...more });
/** Only a key of one name and the house finds these. */
const relative = (last_name, more) => person(last_name, { first_name: 'Tobin', postcode: '44418', ...more });

test("customers with an earlier release's candidate keys are found before the upgrade, and after it", async () => {
  const api = await startService();
  const { graph, policy } = api.context;
  const elsewhere = { address: '7 Harrowgate Road' };
  for (const [id, details] of [
    ['US_1', person('Vandersloot')],
    ['US_2', person('Okonkwo', elsewhere)],
  ]) {
    await api.signUp(id, details);
    const isKey = __.value().is(TextP.startingWith('candidate/'));
    await graph.write('test', (g) => g.V(id).properties('lookup').where(isKey).drop());
    for (const key of candidateKeysV1(policy, id, details))
      await graph.write('test', (g) => add(g.V(id), 'lookup', key).id());
  }
  await graph.write('test', (g) => g.V(DIRECTORY).properties('search_version').drop());
  await readDirectory(graph);

  expect((await api.signUp('US_3', relative('Vandersloot'))).decision).toBe('duplicate');
  await api.runJob('/v1/upgrades');
  expect(graph.learnt.isFiled).toBe(true);
  expect((await api.signUp('US_4', relative('Okonkwo', elsewhere))).decision).toBe('duplicate');
  await api.stop();
});
