import { ms, type Clock, type Port } from 'hilbench';
import { OutStream, type Application, type Packet } from 'hilbench/streams';

export const GROUND = 1;
/** The step of on-board time, which counts from the boot. */
export const TICK = ms(100);
const STORED_PACKETS = 32;

/** Telemetry on its way out. While the link is down it is stored, and it is numbered only as it leaves. */
export class Downlink {
  private readonly stream: OutStream;
  private readonly bootTime: number;

  constructor(
    private readonly application: Application,
    private readonly clock: Clock,
    port: Port,
  ) {
    const handOver = ({ type, subType, timeStamp, parameters }: Packet): boolean => {
      if (port.up)
        port.send('TM', { service: type, subtype: subType, time: (timeStamp * TICK) / 1e6, data: parameters });
      return port.up;
    };
    this.bootTime = clock.now;
    this.stream = new OutStream(application, {
      name: 'downlink',
      destinations: [GROUND],
      queueSize: STORED_PACKETS,
      link: { handOver },
    });
    port.onLink((up) => up && this.stream.connectionAvail());
  }

  send(service: number, subtype: number, parameters: number[] = []): void {
    const timeStamp = Math.floor((this.clock.now - this.bootTime) / TICK);
    this.stream.send(
      this.application.packet({ kind: 'report', dest: GROUND, type: service, subType: subtype, timeStamp, parameters }),
    );
  }
}
