import { Application, InStream, OutStream } from './index.js';

export const SEED = { seed: 20_261_224, numRuns: 200 };

/** An application, with what it has reported as `COMPONENT CODE {details}`. */
export function application(options = {}) {
  const app = new Application({ id: 1, ...options });
  const errors = [];
  const outcomes = [];
  app.observe({
    error: ({ component, code, details }) =>
      errors.push(`${component} ${code}${details ? ` ${JSON.stringify(details)}` : ''}`),
    outcome: ({ outcome, failureCode }) => outcomes.push(failureCode ? `${outcome} ${failureCode}` : outcome),
  });
  return { app, errors, outcomes };
}

/** An OutStream on a link that keeps what it takes in `sent`, and takes nothing while `link.up` is false. */
export function outStream(app, options = {}) {
  const sent = [];
  const link = { up: true, handOver: (packet) => link.up && sent.push(packet) > 0 };
  return { stream: new OutStream(app, { name: 'out', destinations: [2], link, ...options }), link, sent };
}

/** An InStream on a link whose packets are `waiting`. `arrive` adds some, and tells the stream. */
export function inStream(app, options = {}) {
  const waiting = [];
  const link = { isWaiting: () => waiting.length > 0, collect: () => waiting.shift() };
  const stream = new InStream(app, { name: 'in', sources: [2], link, ...options });
  const arrive = (...packets) => {
    for (const fields of packets) waiting.push(app.packet({ src: stream.sources[0], dest: app.id, ...fields }));
    stream.pcktAvail();
  };
  return { stream, waiting, arrive };
}

export function drain(stream) {
  const packets = [];
  for (let packet; (packet = stream.getPckt());) packets.push(packet);
  return packets;
}

export const pluck = (packets, field) => packets.map((packet) => packet[field]);
