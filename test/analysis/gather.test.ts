import { Workbench } from '../../src/adapters/duckdb/workbench.js';

const script = (pieces) => `
  CREATE TABLE pieces AS SELECT n // 3 AS owner, repeat(md5(n::VARCHAR), 4) AS piece FROM range(${pieces}) AS each(n);
  SELECT owner, list(piece) AS gathered FROM pieces GROUP BY owner`;

const small = (work) => Workbench.use({ memoryMb: 100 }, work);

test('lists that do not fit in memory together fail in one query', async () => {
  const atOnce = small(async (bench) =>
    bench.run(`CREATE TABLE lists AS ${await bench.lastQuery(script(900_000))}`),
  );
  await expect(atOnce).rejects.toThrow('needs more than its 100 MB');
});

test.each([0, 30, 900_000])('%i pieces are gathered, with each owner once and whole', async (pieces) => {
  const [found] = await small(async (bench) => {
    await bench.gather('lists', 'owner', script(pieces));
    return bench.rows(`
      SELECT count(*) AS lists, count(DISTINCT owner) AS owners, count(*) FILTER (len(gathered) = 3) AS whole,
        (SELECT list(table_name) FROM duckdb_tables()) AS tables
      FROM lists`);
  });
  expect(found).toEqual({ lists: pieces / 3, owners: pieces / 3, whole: pieces / 3, tables: ['lists'] });
});
