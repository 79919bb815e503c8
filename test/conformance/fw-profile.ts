// What the state machine and procedure vectors share.
import { ConfigurationError, FINAL, INITIAL } from 'hilbench/machines';

export const edgeOf = ({ from, to, ...rest }) => ({
  ...rest,
  from: from === 'initial' ? INITIAL : from,
  to: to === 'final' ? FINAL : to,
});

/** These cases declare sizes, or force a transition, as only the C API can. */
export const isOptional = ({ id }) => id.includes('-capi-');

/** Makes one function for each name, which records its call and what it could see. */
export function recorder(describe) {
  let trace, seen, answers;
  const record = (text, owner) => (trace.push(text), seen.push(describe(owner)));
  const cached = (make) => {
    const functions = new Map();
    return (name) => functions.get(name) ?? functions.set(name, make(name)).get(name);
  };
  const action = cached((name) => (owner) => record(`action ${name}`, owner));
  const guard = cached((name) => (owner) => {
    const answer = answers[name] === true || (answers[name] || []).shift() === true;
    record(`guard ${name}=${answer}`, owner);
    return answer;
  });
  return {
    action,
    guard,
    behaviour(model) {
      const named = (pattern, make) =>
        Object.fromEntries([...JSON.stringify(model).matchAll(pattern)].map(([, name]) => [name, make(name)]));
      return {
        actions: named(/"(?:entry|do|exit|action)":"(.*?)"/g, action),
        guards: named(/"guard":"(.*?)"/g, guard),
      };
    },
    /** Gives the lists that the next command will fill. */
    begin(guards = {}) {
      [trace, seen, answers] = [[], [], structuredClone(guards)];
      return { trace, seen };
    },
  };
}

/** A refused change throws, besides setting the error code that the vectors look at. */
export function tryChange(change) {
  try {
    change();
  } catch (error) {
    if (!(error instanceof ConfigurationError)) throw error;
  }
}
