import { assemble, plan } from '../assemble.js';
import type { Bench } from '../bench.js';
import type { Session } from '../session.js';

/** A device with all that it is joined to: the program whose port it is, that program's other ports, and their wires. */
export function joinedTo({ file }: Bench, name: string): string[] {
  const ports = Object.entries(file.devices).map(([port, { portOf = port }]) => [port, portOf]);
  const pairs = [...ports, ...Object.values(file.wires).map(({ between }) => between)];
  const joined = new Set([name]);
  for (const one of joined) for (const pair of pairs) if (pair.includes(one)) for (const end of pair) joined.add(end);
  return Object.keys(file.devices).filter((device) => joined.has(device));
}

/** Starts models outside any scenario. Nothing that they send is kept, so they can run for ever. */
export async function startModels(
  bench: Bench,
  names: string[],
  options: { realTime: boolean; seed: number; tracePath?: string },
): Promise<Session> {
  const session = await assemble(await plan(bench, names, undefined), {
    ...options,
    folder: bench.file.folder,
    tolerance: 0,
  });
  session.openWindow(Infinity);
  if (!session.timeline.failure) return session;
  await stopSession(session);
  throw session.timeline.failure;
}

export async function stopSession(session: Session): Promise<void> {
  await session.timeline.stop();
  for (const cleanUp of session.cleanUps.splice(0)) await cleanUp();
}
