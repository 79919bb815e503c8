// What the OutStream and InStream vectors share.
import { compare } from './compare.js';

/** Runs a case's script. `create` makes a stream from its options, and `operations` has the rest of the script. */
export function runScript(vector, application, pairs, create, operations) {
  let step, seen;
  const failing = (kind) => (standard) => step.fail !== kind && standard();
  const [check, action] = [failing('check'), failing('action')];
  const hooks = { initCheck: check, initAction: action, configCheck: check, configAction: action };
  /** Adds to a list, or to a count, of what this step did. */
  const note = (key, item) => (seen[key] = item === undefined ? (seen[key] ?? 0) + 1 : [...(seen[key] ?? []), item]);

  const streams = vector.config.queueSizes.map((queueSize, index) => {
    const peers = pairs.filter(([, stream]) => stream === index).map(([peer]) => peer);
    return create({ name: String(index), queueSize, hooks }, peers, note);
  });
  application.observe({ error: ({ code, details }) => note('errors', { code, ...details }) });

  for (const [index, next] of vector.script.entries()) {
    [step, seen] = [next, {}];
    application.error = undefined;
    const stream = streams[step.stream];
    if (step.op === 'setSeqCnt') streams[0].setSequenceCounter(step.group, step.value);
    else if (step.op in operations) seen.result = operations[step.op](step, stream);
    else stream[step.op]();
    const seq = Array.from({ length: application.groups }, (_, group) => streams[0].sequenceCounter(group));
    compare(
      { ...seen, seq, state: stream?.state, pending: stream?.pending, appError: application.error },
      vector,
      index,
    );
  }
}

export const numberOf = (stream) => (stream ? Number(stream.name) : null);

export function packetOf(application, { kind, ack = [], data = '', seqCnt, typeCnt, ...numbers }) {
  const [accept, start, progress, terminate] = ack;
  return application.packet({
    src: 0,
    ...numbers,
    kind: [undefined, 'command', 'report'][kind],
    ack: { accept, start, progress, terminate },
    seq: seqCnt,
    typeCounter: typeCnt,
    parameters: Buffer.from(data, 'hex'),
  });
}
