import { Application, OutStream } from 'hilbench/streams';
import { numberOf, packetOf, runScript } from '../cordet.js';

function ccitt(bytes) {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

export default function check(vector) {
  const { hostId, groups, poolSize, destPairs, dts, outKinds, crc, wire } = vector.config;
  const application = new Application({
    id: hostId,
    layout: 'v1.2.0',
    groups,
    poolSize,
    dts: dts?.map(([dest, type, subType]) => ({ dest, type, subType })),
    outgoing: outKinds?.map(([type, subType]) => ({ type, subType })),
    crc: crc === 'ccitt' ? ccitt : undefined,
  });
  const { typeCounters } = application;
  /** How many more packets each stream's link takes. */
  const room = {};

  const create = (options, destinations, note) => {
    room[options.name] = Infinity;
    const handOver = ({ id, seq: seqCnt, typeCounter: typeCnt, crc, bytes }) => {
      const taken = room[options.name]-- > 0;
      if (taken) note('handed', { id, seqCnt, typeCnt, crc, ...(wire && { hex: Buffer.from(bytes).toString('hex') }) });
      else note('refused');
      return taken;
    };
    return new OutStream(application, { ...options, destinations, link: { handOver } });
  };

  runScript(vector, application, destPairs, create, {
    make: ({ index }) => numberOf(application.outStream(String(index))),
    lookup: ({ dest }) => numberOf(application.outStreamTo(dest)),
    info: (_, { destinations, queueSize }) => ({
      dests: destinations,
      queueSize,
      groups: application.groups,
      typeCounters: typeCounters.size,
    }),
    link: ({ accept }, { name }) => void (room[name] = accept === 'all' ? Infinity : accept),
    send: ({ packet }, stream) => stream.send(packetOf(application, packet)),
    typeCnt: (dts) => ({ inSet: typeCounters.has(dts), next: typeCounters.get(dts) }),
  });
}
