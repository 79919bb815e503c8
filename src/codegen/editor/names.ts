import { FINAL, INITIAL } from '../../machines/model.js';
import { machineSlots, slotsOf, transitionsOf, type Machine } from './model.js';

export const isIdentifier = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/** `wanted`, or the first of `wanted_2`, `wanted_3` and so on that is free. The result becomes taken. */
export function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let n = 2; taken.has(name); n++) name = `${wanted}_${n}`;
  taken.add(name);
  return name;
}

/** Keeps choices apart from each other, from states and from the engine's two ends; the editor lets them share a name. */
export function nameChoices({ states, choices }: Machine): void {
  const taken = new Set([INITIAL, FINAL, ...states.map(({ name }) => name)]);
  for (const choice of choices) choice.name = claimName(choice.name || 'CHOICE', taken);
}

/** Names the slots that have no function name after their places. */
export function nameSlots(machines: Machine[], kind: 'stateMachine' | 'procedure'): void {
  const taken = new Set(machines.flatMap(machineSlots).map(({ func }) => func));
  for (const machine of machines) {
    for (const owner of [...machine.states, ...transitionsOf(machine)]) {
      const place = 'from' in owner ? `${owner.from.name}_to_${owner.to.name}` : owner.name;
      for (const slot of slotsOf(owner)) {
        const role = kind === 'procedure' && slot.key === 'entry' ? 'action' : slot.key;
        slot.name ||= claimName(`${place}_${role}`.replace(/\W|^(?=\d)/g, '_'), taken);
      }
    }
  }
}
