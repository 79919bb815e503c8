import { Application, InStream } from 'hilbench/streams';
import { numberOf, packetOf, runScript } from '../cordet.js';

export default function check(vector) {
  const { hostId, groups, queueSizes, srcPairs } = vector.config;
  // One more than the queues can hold, so that the pool never runs out.
  const poolSize = queueSizes.reduce((sum, size) => sum + size, 1);
  const application = new Application({ id: hostId, layout: 'v1.2.0', groups, poolSize });
  const onLinks = [];
  const firstFrom = (sources) => onLinks.findIndex(({ src }) => sources.includes(src));

  const create = (options, sources, note) => {
    const isWaiting = (sources) => firstFrom(sources) >= 0;
    const collect = (sources) => {
      const [packet] = onLinks.splice(firstFrom(sources), 1);
      note('collected', packet.id);
      return packet;
    };
    return new InStream(application, { ...options, sources, link: { isWaiting, collect } });
  };

  runScript(vector, application, srcPairs, create, {
    make: ({ index }) => numberOf(application.inStream(String(index))),
    lookup: ({ src }) => numberOf(application.inStreamFrom(src)),
    info: (_, { sources, queueSize }) => ({ srcs: sources, queueSize, groups: application.groups }),
    arrive: ({ packet }) => void onLinks.push(packetOf(application, packet)),
    get(_, stream) {
      const packet = stream.getPckt();
      return packet ? { id: packet.id, seqCnt: packet.seq } : null;
    },
  });
}
