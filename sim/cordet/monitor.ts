import type { CommandKind, InCommand, OutKind } from 'hilbench/streams';
import { DISABLE, ENABLE, IDS, SET_LIMIT, TOO_HOT, type Role } from './demo.js';

const NORMAL_CELSIUS = 10;

/** A slave's job. Once it is enabled, it tells Master of each cycle in which it is hotter than its limit. */
export function monitorTemperature(peak: { celsius: number; everyCycles: number }): Pick<Role, 'commands' | 'logic'> {
  let enabled = false;
  let limit = 0;
  const on = ({ type, subType }: OutKind, act: (command: InCommand) => unknown): CommandKind => ({
    type,
    subType,
    progress: (command) => void act(command),
  });
  return {
    commands: [
      on(ENABLE, () => (enabled = true)),
      on(DISABLE, () => (enabled = false)),
      on(SET_LIMIT, ({ packet }) => ([limit] = new Int8Array(packet.parameters))),
    ],
    logic(cycle, outgoing) {
      const celsius = cycle % peak.everyCycles === 0 ? peak.celsius : NORMAL_CELSIUS;
      if (enabled && celsius > limit) outgoing.load(TOO_HOT, { dest: IDS.Master, parameters: [celsius] });
    },
  };
}
