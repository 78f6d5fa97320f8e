import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Admin, Consumer, Producer } from '@platformatic/kafka';
import { generate } from 'selfsigned';
import { fetchJars } from '../../src/adapters/local-server/install.js';
import { findJava } from '../../src/adapters/local-server/toolchain.js';
import { until } from '../support/until.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
export const USER = { KINDRED_KAFKA_USERNAME: 'kindred', KINDRED_KAFKA_PASSWORD: 'open-sesame' };

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect').then(
    () => Boolean(socket.destroy()),
    () => false,
  );
}

/** One certificate serves as the authority, the broker's and the client's. */
async function writeCertificate(folder) {
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'broker' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const files = {
    cert: join(folder, 'cert.pem'),
    key: join(folder, 'key.pem'),
    both: join(folder, 'both.pem'),
  };
  await writeFile(files.cert, cert);
  await writeFile(files.key, key);
  await writeFile(files.both, `${key}\n${cert}`);
  return files;
}

/** A real Kafka broker on loopback, with a `plain` listener, a `sasl` one over TLS and a `mutual` TLS one. */
export async function startBroker() {
  const { command } = await findJava();
  const jars = await fetchJars('kafka', here('pom.xml'));
  const java = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx512m', '-cp', join(jars, '*')];
  const folder = await mkdtemp(join(tmpdir(), 'kindred-kafka-'));
  const pem = await writeCertificate(folder);
  const ports = await freePorts(4);
  const [plain, sasl, mutual, controller] = ports.map((port) => `127.0.0.1:${port}`);
  const listeners = `PLAINTEXT://${plain},SASL_SSL://${sasl},SSL://${mutual}`;
  const { KINDRED_KAFKA_USERNAME: name, KINDRED_KAFKA_PASSWORD: password } = USER;
  const security = 'org.apache.kafka.common.security';
  const config = join(folder, 'server.properties');
  await writeFile(
    config,
    `process.roles=broker,controller
    node.id=1
    log.dirs=${join(folder, 'data')}
    listeners=${listeners},CONTROLLER://${controller}
    advertised.listeners=${listeners}
    listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL,CONTROLLER:PLAINTEXT
    controller.listener.names=CONTROLLER
    controller.quorum.voters=1@${controller}
    auto.create.topics.enable=false
    offsets.topic.replication.factor=1
    offsets.topic.num.partitions=1
    transaction.state.log.replication.factor=1
    transaction.state.log.min.isr=1
    transaction.state.log.num.partitions=1
    group.initial.rebalance.delay.ms=0
    group.min.session.timeout.ms=1000
    log.cleaner.dedupe.buffer.size=2097152
    ssl.keystore.type=PEM
    ssl.keystore.location=${pem.both}
    ssl.truststore.type=PEM
    ssl.truststore.location=${pem.cert}
    listener.name.ssl.ssl.client.auth=required
    sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512
    listener.name.sasl_ssl.plain.sasl.jaas.config=${security}.plain.PlainLoginModule required user_${name}="${password}";
    listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=${security}.scram.ScramLoginModule required;`,
  );
  const run = (...args) => promisify(execFile)(command, [...java, ...args]);
  const scram = `SCRAM-SHA-512=[name=${name},password=${password}]`;
  await run('kafka.tools.StorageTool', 'format', '-t', 'a2luZHJlZC10ZXN0LWthZg', '-c', config, '-S', scram);

  let child, exited;
  async function start() {
    child = spawn(command, [...java, 'kafka.Kafka', config], { stdio: 'ignore' });
    exited = once(child, 'exit');
    await until(() => {
      if (child.exitCode !== null) throw new Error(`The broker ended with ${child.exitCode}.`);
      return isListening(ports[0]);
    });
  }
  const kill = (signal = 'SIGKILL') => (child.kill(signal), exited);
  await start();

  const options = {
    clientId: 'test',
    bootstrapBrokers: [plain],
    retries: 60,
    retryDelay: 250,
    timeout: 30_000,
  };
  async function using(client, use) {
    try {
      return await use(client);
    } finally {
      await client.close();
    }
  }
  const admin = (use) => using(new Admin(options), use);
  const ends = (topic) =>
    using(new Consumer({ ...options, groupId: 'test' }), async (consumer) =>
      (await consumer.listOffsets({ topics: [topic] })).get(topic).map(Number),
    );
  let topics = 0;
  return {
    plain,
    sasl,
    mutual,
    pem,
    admin,
    ends,
    start,
    kill,
    async createTopic({ partitions = 1, topic = `payments-${++topics}`, configs = [] } = {}) {
      await admin((client) => client.createTopics({ topics: [topic], partitions, configs }));
      await until(() => ends(topic).catch(() => undefined));
      return topic;
    },
    /** Each is a payment, or the bytes of a value, or `{raw}` with the fields of a Kafka message. */
    send: (topic, values) =>
      using(new Producer(options), (producer) =>
        producer.send({
          messages: values.map((value) => ({
            topic,
            ...(value.raw ?? { value: Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)) }),
          })),
        }),
      ),
    /** Each line is as Produce.java says. */
    async sendFromJava(topic, lines) {
      const file = join(folder, topic);
      const cells = ([how, ...payments]) => [how, ...payments.map((each) => JSON.stringify(each))].join('\t');
      await writeFile(file, lines.map(cells).join('\n'));
      await run(here('Produce.java'), plain, topic, file);
    },
    /** All that a topic of one partition holds, with its headers as an object. */
    async read(topic) {
      const [count] = await ends(topic);
      if (count === 0) return [];
      return using(
        new Consumer({ ...options, groupId: `read-${topic}`, maxWaitTime: 50 }),
        async (consumer) => {
          const stream = await consumer.consume({ topics: [topic], mode: 'earliest', autocommit: false });
          const messages = await stream.take(count).toArray();
          return messages.map(({ key, value, headers }) => ({
            key: key?.toString(),
            value,
            ...Object.fromEntries([...headers].map((header) => header.map(String))),
          }));
        },
      );
    },
    /** The group's offset in each partition. */
    committed: (topic, group) =>
      admin(async (client) => {
        const [{ topics: found }] = await client.listConsumerGroupOffsets({ groups: [group] });
        const { partitions = [] } = found.find(({ name }) => name === topic) ?? {};
        return partitions
          .sort((a, b) => a.partitionIndex - b.partitionIndex)
          .map(({ committedOffset }) => Number(committedOffset));
      }),
    async stop() {
      await kill();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
