import { useEffect, useState } from 'react';
import { messageOf } from '../../../support/errors.js';

interface Answer<T> {
  value?: T;
  error?: string;
  askAgain(): void;
}

/** The latest answer to `question`, which is asked again whenever one of `causes` changes. */
export function useAnswer<T>(question: () => Promise<T>, causes: unknown[]): Answer<T> {
  const [answer, setAnswer] = useState<Omit<Answer<T>, 'askAgain'>>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let isWanted = true;
    question().then(
      (value) => isWanted && setAnswer({ value }),
      (error) => isWanted && setAnswer({ error: messageOf(error) }),
    );
    return () => void (isWanted = false);
  }, [round, ...causes]);
  return { ...answer, askAgain: () => setRound((n) => n + 1) };
}
