import { once } from 'node:events';
import { createServer } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { eventRecord } from '../../src/store/events.js';
import { createRecords } from '../../src/store/records.js';

export const secretOf = (fill) => `whsec_${Buffer.alloc(24, fill).toString('base64')}`;
export const SECRET = secretOf('a');

export const verdictFor = (customer, id?) =>
  eventRecord({ type: 'verdict.given', customer, verdict: 'fraud' }, id);
export const write = ({ context }, ...events) => createRecords(context.graph, events);

/** A shop's endpoint. `answer` gives the status, or nothing to leave the request hanging. */
export async function startReceiver(answer = () => 204) {
  const server = createServer(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    const { headers, url } = request;
    const verify = (secret) => new Webhook(secret).verify(text, headers);
    const delivery = { url, headers, verify, event: JSON.parse(text).data, time: Date.now() };
    receiver.deliveries.push(delivery);
    const status = receiver.answer(delivery);
    if (status) response.writeHead(status, { location: '/elsewhere' }).end();
  });
  const listen = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  await listen(0);
  const { port } = server.address();
  const receiver = {
    url: `http://127.0.0.1:${port}/hook`,
    answer,
    deliveries: [],
    customers: () => receiver.deliveries.map(({ event }) => event.customer),
    stop: () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections())),
    restart: () => listen(port),
  };
  return receiver;
}
